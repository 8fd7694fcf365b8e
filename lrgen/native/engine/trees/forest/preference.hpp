// The tree that the default preferences rank first. The twin of trees/forest/preference.py.
#pragma once

#include <optional>
#include <tuple>

#include "../arena.hpp"

namespace lrgen {

// Of a record with its best children. The lower score is preferred.
struct Score {
    double cost;
    double losses;  // readings that %dprec outranks
    double size;    // empty rules can make a tree exponentially larger than its input
    Int last_start, rule, split;
    Node record;

    auto key() const { return std::tie(cost, losses, size, last_start, rule, split, record); }
};

class BestScores {
public:
    // `dprecs` has a number for each rule, or is empty.
    BestScores(Slice records, Node root, Slice dprecs, Weights costs)
        : records_(records), dprecs_(dprecs), costs_(costs), index_(records, kNone) {
        auto [nodes, cyclic] = postorder(records, root);
        if (!cyclic) {
            improve(nodes);
            return;
        }
        auto width = [&](Node node) { return end_of(records, node) - start_of(records, node); };
        auto narrower = [&](Node a, Node b) { return width(a) < width(b); };
        std::stable_sort(nodes.begin(), nodes.end(), narrower);  // a cycle keeps its width
        for (const Int *from = nodes.data(), *end = from + nodes.size(); from != end;) {
            const Slice group(from, std::upper_bound(from, end, *from, narrower));
            while (improve(group)) {
            }
            from = group.end();
        }
    }

    const Score& operator[](Node node) const { return best_[index_[node]]; }

    // Nothing while a child has no score yet.
    std::optional<Score> score(Node record, bool outranked) const {
        const Slice children = children_of(records_, record);
        const Int rule = records_[record + kRule];
        double cost = costs_.of(records_, record), losses = outranked, size = rule >= 0;
        for (Node child : children) {
            if (child >= 0 && index_[child] == kNone) return std::nullopt;
            size += child >= 0 ? (*this)[child].size : 1;
            cost += child >= 0 ? (*this)[child].cost : 0;
            losses += child >= 0 ? (*this)[child].losses : 0;
        }
        const Node last = children.empty() ? record : children[children.size() - 1];
        const Int split = start_of(records_, last);
        const bool is_split = !children.empty() && is_intermediate(records_, last);
        const Int last_start = is_split ? (*this)[last].last_start : split;
        return Score{cost, losses, size, last_start, rule, split, record};
    }

private:
    Int dprec(Node record) const {
        const Int rule = records_[record + kRule];
        return rule < 0 || dprecs_.empty() ? 0 : dprecs_[rule];
    }

    Int highest_dprec(Node node) const {
        Int highest = 0;
        if (dprecs_.empty()) return highest;
        for (Node record = node; record != kNoNode; record = next_of(records_, record))
            highest = std::max(highest, dprec(record));
        return highest;
    }

    bool improve(Slice nodes) {
        bool improved = false;
        for (Node node : nodes) {
            const Int highest = highest_dprec(node);
            for (Node record = node; record != kNoNode; record = next_of(records_, record)) {
                poller_.step();
                const bool outranked = 0 < dprec(record) && dprec(record) < highest;
                const std::optional<Score> found = score(record, outranked);
                if (!found) continue;
                if (index_[node] == kNone) {
                    index_[node] = count_of(best_);
                    best_.push_back(*found);
                } else if (found->key() < (*this)[node].key()) {
                    best_[index_[node]] = *found;
                } else {
                    continue;
                }
                improved = true;
            }
        }
        return improved;
    }

    Slice records_, dprecs_;
    Weights costs_;
    InterruptPoller poller_;
    ByNode<Int> index_;
    std::vector<Score> best_;
};

// Copies one tree of a forest into `tree`, without intermediate nodes, and gives its root.
// `choose(node, pick, picks)` gives the record to take, and may add a pick for each of its
// children.
template <class Pick, class Choose>
Node extract(Column& tree, Slice records, Node root, Pick root_pick, Choose choose) {
    Ints built;
    std::vector<Pick> picks;
    // A node, its pick, and where its children begin in `built`.
    std::vector<std::tuple<Node, Pick, Int>> todo{{root, root_pick, kNone}};
    for (InterruptPoller poller; !todo.empty(); poller.step()) {
        const auto [node, pick, first_child] = todo.back();
        todo.pop_back();
        if (first_child != kNone) {
            const Slice children(built.data() + first_child, built.data() + built.size());
            const Node made = add_packed_node(tree, records[node + kRule], records[node + kStart],
                                              records[node + kStop], children);
            built.resize(first_child);
            built.push_back(made);
        } else if (node < 0) {
            built.push_back(node);
        } else {
            picks.clear();
            const Node record = choose(node, pick, picks);
            if (!is_intermediate(records, record)) todo.push_back({record, pick, count_of(built)});
            const Slice children = children_of(records, record);
            for (Int i = children.size(); i-- > 0;)
                todo.push_back({children[i], picks.empty() ? pick : picks[i], kNone});
        }
    }
    return built[0];
}

inline Node append_preferred_tree(Column& tree, Slice records, Node root, Slice dprecs,
                                  Weights costs = {}) {
    const BestScores best(records, root, dprecs, costs);
    return extract(tree, records, root, 0,
                   [&](Node node, int, auto&) { return best[node].record; });
}

}  // namespace lrgen
