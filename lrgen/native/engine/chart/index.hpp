// A grammar arranged for chart parsing. The twin of chart/index.py.
#pragma once

#include "../base/sets.hpp"
#include "../lr/items.hpp"

namespace lrgen {

struct ChartIndex {
    Items items;
    Rows opens;  // by symbol: the items that have it after the dot and only nullable ones before
    Ints corner_set;  // by symbol: its left corners, in `corners`
    Sets corners;
};

}  // namespace lrgen
