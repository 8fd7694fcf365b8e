// The input as the runtimes read it. The twin of TokenList in trees/tokens.py.
#pragma once

#include "rows.hpp"

namespace lrgen {

struct Tokens {
    Slice kinds;  // a terminal, or ~i for the categories in row i; the end of input is last
    Rows category_sets;

    Slice categories(Int position) const {
        const Int* kind = kinds.begin() + position;
        return *kind >= 0 ? Slice(kind, kind + 1) : category_sets[~*kind];
    }
};

}  // namespace lrgen
