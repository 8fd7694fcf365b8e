// The interface of the parser.
#pragma once

#include "results.hpp"

namespace generated {

struct Node : PlainNode {};

// The tree of a UTF-8 text; of several, the preferred one. Any number of threads may call this.
// Throws ParseError, or std::length_error if the text or its forest outgrows 32-bit indices.
Tree parse(std::string_view text);

}  // namespace generated
