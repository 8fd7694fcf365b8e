// Parsing in phases. The twin of nlp/phases/parsing.py, which explains it.
#pragma once

#include "../../chart/chart.hpp"

namespace lrgen {

constexpr ChartMode kSegmentMode{false, true, false};

// The words, and each phrase of the chart as a word whose token is ~rule, in the order of starts.
inline std::vector<InputEdge> words_for_next_phase(const Chart& chart,
                                                   const std::vector<InputEdge>& words) {
    const Items& items = chart.index.items;
    std::vector<InputEdge> handed;
    auto word = words.begin();
    for (Int start = chart.first; start < chart.last; ++start) {
        poll_host();
        for (; word != words.end() && word->start == start; ++word)
            if (word->token >= 0) handed.push_back(*word);
        for (SymbolId symbol = items.terminals; symbol < items.symbols(); ++symbol)
            chart.ends.for_each(symbol, start, 0, [&](Int end, Int) {
                chart.rules.for_each(symbol, start, end, [&](RuleId rule, Int) {
                    handed.push_back({start, end, symbol, ~rule});
                });
            });
    }
    return handed;
}

}  // namespace lrgen
