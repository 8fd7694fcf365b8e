// Counting the trees of a forest, and finding the n-th through the counts. The twin of
// trees/forest/ranking.py, which explains layers.
#pragma once

#include <map>
#include <string>

#include "../../engine/trees/forest/preference.hpp"

namespace lrgen {

// A whole number of any size. Its digits are in base 10^9, the lowest first.
class Natural {
public:
    explicit Natural(bool one = false) : digits_(one, 1) {}

    friend void add_product(Natural& total, const Natural& a, const Natural& b) {
        auto& digits = total.digits_;
        digits.resize(std::max(digits.size(), a.digits_.size() + b.digits_.size()) + 1);
        for (std::size_t i = 0; i < a.digits_.size(); ++i) {
            std::uint64_t carry = 0;
            for (std::size_t j = 0; j < b.digits_.size() || carry; ++j, carry /= kBase) {
                if (j < b.digits_.size()) carry += std::uint64_t(a.digits_[i]) * b.digits_[j];
                carry += digits[i + j];
                digits[i + j] = std::uint32_t(carry % kBase);
            }
        }
        while (!digits.empty() && !digits.back()) digits.pop_back();
    }

    std::string text() const {
        std::string written = digits_.empty() ? "0" : "";
        for (std::size_t i = digits_.size(); i-- > 0;)
            written += written.empty() ? std::to_string(digits_[i])
                                       : std::to_string(kBase + digits_[i]).substr(1);
        return written;
    }

private:
    static constexpr std::uint32_t kBase = 1000000000;
    std::vector<std::uint32_t> digits_;
};

// A count that saturates at kMany. That is enough to find any tree with a lower index.
using Ways = std::uint64_t;
constexpr Ways kMany = std::numeric_limits<Ways>::max();

inline Ways plus(Ways a, Ways b) { return a > kMany - b ? kMany : a + b; }
inline Ways times(Ways a, Ways b) { return (a | b) >> 32 && b && a > kMany / b ? kMany : a * b; }
inline void add_product(Ways& total, Ways a, Ways b) { total = plus(total, times(a, b)); }

// The number of trees of each node of an acyclic forest, which `order` lists children first.
// A packed node must have at most two children, as those of FeaturePacker do.
template <class Number>
ByNode<Number> inside(Slice records, Slice order) {
    const Number one(1);
    ByNode<Number> totals(records, Number(0));
    for (Node node : order)
        for (Node record = node; record != kNoNode; record = next_of(records, record)) {
            const Slice children = children_of(records, record);
            const auto factor = [&](Int i) -> const Number& {
                return i < children.size() && children[i] >= 0 ? totals[children[i]] : one;
            };
            add_product(totals[node], factor(0), factor(1));
        }
    return totals;
}

// In decimal digits, or "inf".
inline std::string count_trees(Slice records, Node root) {
    const Postorder order = postorder(records, root);
    if (order.cyclic) return "inf";
    const Ways ways = inside<Ways>(records, order.nodes)[root];
    return ways < kMany ? std::to_string(ways) : inside<Natural>(records, order.nodes)[root].text();
}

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
            layers_.push_back(inside<Ways>(records, order_.nodes));
    }

    bool has(Ways index) const { return index < (order_.cyclic ? kMany : layers_[0][root_]); }

    // Copies the tree with this index into `tree`, and gives its root.
    Node append_tree(Column& tree, Ways index) {
        return extract(
            tree, records_, root_, locate(index),
            [&](Node node, LayerIndex pick, auto& picks) { return choose(node, pick, picks); });
    }

private:
    struct LayerIndex {
        Int layer;
        Ways index;
    };

    LayerIndex locate(Ways index) {
        for (Int layer = 0;; index -= layers_[layer++][root_]) {
            if (layer == count_of(layers_)) add_layer();
            if (index < layers_[layer][root_]) return {layer, index};
        }
    }

    // A node's packed nodes by preference, each with the lowest layer that it has trees in.
    const std::vector<std::pair<Node, Int>>& alternatives(Node node) {
        auto& sorted = sorted_[node];
        if (!sorted.empty()) return sorted;
        std::vector<Score> scores;
        for (Node record = node; record != kNoNode; record = next_of(records_, record))
            scores.push_back(*best_.score(record, false));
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
    // It must already have been called with each smaller `extra`.
    const std::vector<Ways>& suffix_ways(Node record, Int extra) {
        std::vector<Ways>& ways = ways_[{record, extra}];
        if (!ways.empty()) return ways;
        const Slice children = children_of(records_, record);
        ways.resize(children.size() + 1);
        ways.back() = extra == 0;
        for (Int i = children.size(); i-- > 0;)
            for (Int layer = i + 1 == children.size() ? extra : 0; layer <= extra; ++layer) {
                const Ways rest = ways_.at({record, extra - layer})[i + 1];
                add_product(ways[i], count(children[i], layer), rest);
            }
        return ways;
    }

    // The packed node that has the tree. `picks` gets the layer and index of each subtree.
    Node choose(Node node, LayerIndex pick, std::vector<LayerIndex>& picks) {
        for (const auto& [record, lowest] : alternatives(node)) {
            const Ways ways = lowest > pick.layer ? 0 : suffix_ways(record, pick.layer - lowest)[0];
            if (pick.index < ways) {
                share_out(record, pick.layer - lowest, pick.index, picks);
                return record;
            }
            pick.index -= ways;
        }
        throw std::logic_error("the index is below the node's count");
    }

    void share_out(Node record, Int extra, Ways index, std::vector<LayerIndex>& picks) const {
        const Slice children = children_of(records_, record);
        for (Int i = 0; i < children.size(); ++i)
            for (Int layer = i + 1 == children.size() ? extra : 0; layer <= extra; ++layer) {
                const Ways rest = ways_.at({record, extra - layer})[i + 1];
                const Ways ways = times(count(children[i], layer), rest);
                if (index < ways) {
                    picks.push_back({layer, index / rest});
                    extra -= layer;
                    index %= rest;
                    break;
                }
                index -= ways;
            }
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
