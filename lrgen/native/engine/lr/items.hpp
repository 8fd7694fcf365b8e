// A grammar as its LR(0) items: moving the dot is adding one. The twin of lr/items.py.
#pragma once

#include <algorithm>
#include <utility>

#include "../base/rows.hpp"

namespace lrgen {

constexpr SymbolId kComplete = -1;

struct Items {
    Int terminals;
    Ints lhs;                         // by rule
    Ints after;                       // by item: the symbol after the dot, or kComplete
    Rows starting;                    // by symbol: the first items of its useful rules
    Ints nullable;                    // by symbol
    Ints first{0};                    // by rule, and one more: its first item
    Ints rule;                        // by item
    std::vector<char> nullable_from;  // by item: whether all that follows the dot can be empty

    Items(Int terminal_count, Ints rule_lhs, Ints symbol_after, Rows first_items, Ints can_be_empty)
        : terminals(terminal_count),
          lhs(std::move(rule_lhs)),
          after(std::move(symbol_after)),
          starting(std::move(first_items)),
          nullable(std::move(can_be_empty)),
          nullable_from(after.size(), true) {
        for (Item item = 0; item < count_of(after); ++item) {
            rule.push_back(Int(first.size()) - 1);
            if (after[item] == kComplete) first.push_back(item + 1);
        }
        for (Item item = count_of(after) - 1; item >= 0; --item)
            if (after[item] != kComplete)
                nullable_from[item] = nullable[after[item]] && nullable_from[item + 1];
    }

    Int symbols() const { return starting.size(); }
    SymbolId start() const { return after[0]; }
    Int length(RuleId number) const { return first[number + 1] - first[number] - 1; }
    Item last(RuleId number) const { return first[number + 1] - 1; }
    Int dot(Item item) const { return item - first[rule[item]]; }

    // The nonterminals whose rules are in the closure of items that want these nonterminals.
    Ints predicted(Slice wanted) const {
        std::vector<char> seen(symbols());
        Ints found(wanted.begin(), wanted.end());
        for (SymbolId symbol : found) seen[symbol] = true;
        for (std::size_t next = 0; next < found.size(); ++next)
            for (Item item : starting[found[next]])
                if (after[item] >= terminals && !std::exchange(seen[after[item]], char(true)))
                    found.push_back(after[item]);
        std::sort(found.begin(), found.end());
        return found;
    }
};

}  // namespace lrgen
