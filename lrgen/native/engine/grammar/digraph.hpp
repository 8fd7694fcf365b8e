// DeRemer and Pennello's closure of sets over a relation. The twin of grammar/digraph.py.
#pragma once

#include "../base/sets.hpp"

namespace lrgen {

// Collects the pairs of a relation in any order, and gives them as a row for each node.
class Relation {
public:
    void add(Int from, Int to) { pairs_.push_back({from, to}); }

    Rows take_rows(Int nodes) {
        Rows rows;
        rows.offsets.assign(std::size_t(nodes) + 1, 0);
        rows.values.resize(count_of(pairs_));
        for (auto [from, to] : pairs_) ++rows.offsets[from];
        for (Int node = 0; node < nodes; ++node) rows.offsets[node + 1] += rows.offsets[node];
        InterruptPoller poller;
        for (auto [from, to] : pairs_) {
            poller.step();
            rows.values[--rows.offsets[from]] = to;
        }
        pairs_ = {};
        return rows;
    }

private:
    std::vector<std::pair<Int, Int>> pairs_;
};

// Calls `visit` on each strongly connected component, after all those that it reaches.
template <class Visit>
void components(const Rows& edges, Visit visit) {
    struct DfsFrame {
        Int node, depth, edge;
    };
    const Int done = edges.size() + 1;
    Ints low(edges.size(), 0), open;
    std::vector<DfsFrame> path;
    InterruptPoller poller;
    auto enter = [&](Int node) {
        poller.step(1 + edges[node].size());
        open.push_back(node);
        low[node] = Int(open.size());
        path.push_back({node, low[node], edges.offsets[node]});
    };
    for (Int root = 0; root < edges.size(); ++root) {
        if (!low[root]) enter(root);
        while (!path.empty()) {
            DfsFrame& step = path.back();
            if (step.edge < edges.offsets[step.node + 1]) {
                const Int successor = edges.values[step.edge];
                if (!low[successor]) {
                    enter(successor);
                } else {
                    low[step.node] = std::min(low[step.node], low[successor]);
                    ++step.edge;
                }
                continue;
            }
            if (low[step.node] == step.depth) {
                const Slice component(open.data() + step.depth - 1, open.data() + open.size());
                for (Int member : component) low[member] = done;
                visit(component);
                open.resize(step.depth - 1);
            }
            path.pop_back();
        }
    }
}

// Replaces each node's set by the union of the sets of all the nodes that it reaches.
inline void digraph(const Rows& edges, Ints& set_of, Sets& sets) {
    Bits united(sets.width());
    Ints distinct, seen_by;
    components(edges, [&](Slice component) {
        seen_by.resize(sets.size(), kNone);
        distinct.clear();
        auto include = [&](SetId set) {
            if (set != Sets::kEmpty && std::exchange(seen_by[set], component[0]) != component[0])
                distinct.push_back(set);
        };
        for (Int node : component) {
            include(set_of[node]);
            for (Int successor : edges[node]) include(set_of[successor]);
        }
        SetId result = distinct.empty() ? Sets::kEmpty : distinct[0];
        if (distinct.size() > 1) {
            united.clear();
            for (SetId set : distinct) united.add_all(sets[set]);
            result = sets.number(united);
        }
        for (Int node : component) set_of[node] = result;
    });
}

}  // namespace lrgen
