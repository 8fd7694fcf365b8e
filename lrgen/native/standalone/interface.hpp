// The interface of the parser.
#pragma once

#include "results.hpp"

namespace generated {

struct Node : PlainNode {};

// The tree of a UTF-8 text; of several, the preferred one. Any number of threads may call this.
// Throws ParseError, or std::length_error if the text or its forest outgrows 32-bit indices.
Tree parse(std::string_view text);

struct Recovered {
    Tree tree;  // with an `error` node for what was deleted, and a `missing` one for each insertion
    std::vector<ParseError> errors;
};

// The same, but it repairs each syntax error and goes on. It throws only if there can be no tree.
Recovered recover(std::string_view text);

}  // namespace generated
