// Finding the n-th tree through the counts. The twin of trees/forest/ranking.py, which explains
// layers.
#pragma once

#include <map>

#include "../../engine/trees/forest/preference.hpp"
#include "counting.hpp"

namespace lrgen {

class Ranking {
public:
    Ranking(Slice records, Node root)
        : records_(records),
          root_(root),
          best_(records, root, {}, {}),
          order_(postorder(records, root)),
          sorted_(records, {}) {
        if (order_.cyclic)
            std::stable_sort(order_.nodes.begin(), order_.nodes.end(),
                             [&](Node a, Node b) { return best_[a].size < best_[b].size; });
        else
            layers_.push_back(count_ways(records, order_.nodes));
    }

    bool has(Ways index) const { return index < (order_.cyclic ? kMany : layers_[0][root_]); }

    // Copies a tree into `tree`, splicing its tails in, and gives its root.
    Node append_tree(Column& tree, Ways index) {
        struct Step {
            Node node;
            Place place;
            Int first_child;
        };
        Ints built;
        for (std::vector<Step> todo{{root_, locate(index), kNone}}; !todo.empty();) {
            auto [node, place, first_child] = todo.back();
            todo.pop_back();
            if (first_child != kNone) {
                const Slice children(built.data() + first_child, built.data() + built.size());
                const Node made = add_record(tree, records_[node + kRule], records_[node + kStart],
                                             records_[node + kStop], children);
                built.resize(first_child);
                built.push_back(made);
            } else if (node < 0) {
                built.push_back(node);
            } else {
                const Node record = choose(node, place);
                if (!is_tail(records_, record)) todo.push_back({record, {}, count_of(built)});
                const std::vector<Place> places = share_out(record, place);
                for (Int i = count_of(places); i-- > 0;)
                    todo.push_back({children_of(records_, record)[i], places[i], kNone});
            }
        }
        return built[0];
    }

private:
    struct Place {
        Int layer;
        Ways index;
    };

    Place locate(Ways index) {
        for (Int layer = 0;; index -= layers_[layer++][root_]) {
            if (layer == count_of(layers_)) add_layer();
            if (index < layers_[layer][root_]) return {layer, index};
        }
    }

    // The score of a record with its best children.
    Score score(Node record) const {
        const Slice children = children_of(records_, record);
        const Int rule = records_[record + kRule];
        double size = rule >= 0;
        for (Node child : children) size += child >= 0 ? best_[child].size : 1;
        const Node last = children.empty() ? record : children[children.size() - 1];
        const Int split = start_of(records_, last);
        const bool in_tail = !children.empty() && is_tail(records_, last);
        return {0, 0, size, in_tail ? best_[last].last_start : split, rule, split, record};
    }

    // A node's records by preference, each with the lowest layer that it has trees in.
    const std::vector<std::pair<Node, Int>>& alternatives(Node node) {
        auto& sorted = sorted_[node];
        if (!sorted.empty()) return sorted;
        std::vector<Score> scores;
        for (Node record = node; record != kNoNode; record = next_of(records_, record))
            scores.push_back(score(record));
        std::sort(scores.begin(), scores.end(),
                  [](const Score& a, const Score& b) { return a.key() < b.key(); });
        for (const Score& found : scores) {
            const double lowest = order_.cyclic ? found.size - best_[node].size : 0;
            sorted.push_back({found.record, Int(std::min(lowest, 1e9))});
        }
        return sorted;
    }

    void add_layer() {
        const Int layer = count_of(layers_);
        ByNode<Ways>& counts = layers_.emplace_back(records_, 0);
        for (Node node : order_.nodes)
            for (const auto& [record, lowest] : alternatives(node))
                if (lowest <= layer)
                    counts[node] = plus(counts[node], suffix_ways(record, layer - lowest)[0]);
    }

    Ways count(Node node, Int layer) const { return node >= 0 ? layers_[layer][node] : layer == 0; }

    // For each i, in how many ways the children from i on take `extra` layers among them.
    // Those for less than `extra` have been asked for.
    const std::vector<Ways>& suffix_ways(Node record, Int extra) {
        std::vector<Ways>& ways = ways_[{record, extra}];
        if (!ways.empty()) return ways;
        const Slice children = children_of(records_, record);
        ways.resize(children.size() + 1);
        ways.back() = extra == 0;
        for (Int i = children.size(); i-- > 0;)
            for (Int layer = i + 1 == children.size() ? extra : 0; layer <= extra; ++layer) {
                const Ways rest = ways_.at({record, extra - layer})[i + 1];
                ways[i] = plus(ways[i], times(count(children[i], layer), rest));
            }
        return ways;
    }

    // The record that has the tree. The place becomes one among that record's trees.
    Node choose(Node node, Place& place) {
        for (const auto& [record, lowest] : alternatives(node)) {
            const Ways ways =
                lowest > place.layer ? 0 : suffix_ways(record, place.layer - lowest)[0];
            if (place.index < ways) {
                place.layer -= lowest;
                return record;
            }
            place.index -= ways;
        }
        throw std::logic_error("the index is below the node's count");
    }

    std::vector<Place> share_out(Node record, Place whole) const {
        auto [extra, index] = whole;
        const Slice children = children_of(records_, record);
        std::vector<Place> places;
        for (Int i = 0; i < children.size(); ++i)
            for (Int layer = i + 1 == children.size() ? extra : 0; layer <= extra; ++layer) {
                const Ways rest = ways_.at({record, extra - layer})[i + 1];
                const Ways ways = times(count(children[i], layer), rest);
                if (index < ways) {
                    places.push_back({layer, index / rest});
                    extra -= layer;
                    index %= rest;
                    break;
                }
                index -= ways;
            }
        return places;
    }

    Slice records_;
    Node root_;
    BestScores best_;
    Postorder order_;
    ByNode<std::vector<std::pair<Node, Int>>> sorted_;
    std::map<std::pair<Node, Int>, std::vector<Ways>> ways_;
    std::vector<ByNode<Ways>> layers_;
};

}  // namespace lrgen
