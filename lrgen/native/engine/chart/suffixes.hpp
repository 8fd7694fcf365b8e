// A weighted grammar arranged for best-first parsing. The twin of chart/suffixes.py.
#pragma once

#include "../base/sets.hpp"

namespace lrgen {

struct Suffixes {
    Int symbols;
    SymbolId start;
    Ints lhs, empty_rules;
    Rows longer;     // by state: pairs of a symbol and the state with it in front
    Rows completes;  // by state: the rules whose right side it is
    std::vector<double> costs, estimates;
    Ints neighbour_set;  // by state: the terminals that can stand before it, then after it
    Sets neighbours;
};

}  // namespace lrgen
