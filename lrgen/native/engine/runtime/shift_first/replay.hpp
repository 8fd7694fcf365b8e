// Checking a finished tree against a table. The twin of runtime/shift_first/replay.py.
#pragma once

#include "../../lr/table.hpp"
#include "../../trees/arena.hpp"

namespace lrgen {

// Whether the table has every shift and reduction that builds this tree on a state.
inline bool table_allows(const Table& table, Slice records, Node root, Slice terminals,
                         StateId start) {
    Ints states{start};
    Options options;
    std::vector<std::pair<Node, bool>> todo{{root, false}};
    for (InterruptPoller poller; !todo.empty(); poller.step()) {
        const auto [node, children_done] = todo.back();
        todo.pop_back();
        if (node >= 0 && !children_done) {
            todo.push_back({node, true});
            const Slice children = children_of(records, node);
            for (Int i = children.size(); i-- > 0;) todo.push_back({children[i], false});
            continue;
        }
        if (node >= 0) {
            table.options(states.back(), terminals[end_of(records, node)], options);
            if (!options.has(records[node + kRule])) return false;
            states.resize(states.size() - size_of(records, node));
        }
        const SymbolId symbol =
            node < 0 ? terminals[~node] : table.items().lhs[records[node + kRule]];
        states.push_back(table.transition(states.back(), symbol));
        if (states.back() == kNone) return false;
    }
    return true;
}

}  // namespace lrgen
