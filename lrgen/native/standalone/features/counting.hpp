// The exact number of trees in a forest. The twin of `count_trees` in trees/forest/ranking.py.
#pragma once

#include <string>

#include "../../engine/trees/arena.hpp"

namespace lrgen {

// A whole number of any size. Its digits are in base 10^9, the lowest first.
class Natural {
public:
    explicit Natural(bool one = false) : digits_(one, 1) {}

    void add_product(const Natural& a, const Natural& b) {
        digits_.resize(std::max(digits_.size(), a.digits_.size() + b.digits_.size()) + 1);
        for (std::size_t i = 0; i < a.digits_.size(); ++i) {
            std::uint64_t carry = 0;
            for (std::size_t j = 0; j < b.digits_.size() || carry; ++j, carry /= kBase) {
                if (j < b.digits_.size()) carry += std::uint64_t(a.digits_[i]) * b.digits_[j];
                carry += digits_[i + j];
                digits_[i + j] = std::uint32_t(carry % kBase);
            }
        }
        while (!digits_.empty() && !digits_.back()) digits_.pop_back();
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

// A count that stops growing at kMany. That is enough to find the trees with a lower number.
using Ways = std::uint64_t;
constexpr Ways kMany = std::numeric_limits<Ways>::max();

inline Ways plus(Ways a, Ways b) { return a > kMany - b ? kMany : a + b; }
inline Ways times(Ways a, Ways b) { return (a | b) >> 32 && b && a > kMany / b ? kMany : a * b; }

// For each node of an acyclic forest, which `order` lists children first.
inline ByNode<Ways> count_ways(Slice records, Slice order) {
    ByNode<Ways> ways(records, 0);
    for (Node node : order)
        for (Node record = node; record != kNoNode; record = next_of(records, record)) {
            Ways product = 1;
            for (Node child : children_of(records, record))
                if (child >= 0) product = times(product, ways[child]);
            ways[node] = plus(ways[node], product);
        }
    return ways;
}

// In decimal digits, or "inf".
inline std::string count_trees(Slice records, Node root) {
    const Postorder order = postorder(records, root);
    if (order.cyclic) return "inf";
    if (const Ways ways = count_ways(records, order.nodes)[root]; ways < kMany)
        return std::to_string(ways);
    const Natural one(true);
    ByNode<Natural> totals(records, Natural());
    for (Node node : order.nodes)
        for (Node record = node; record != kNoNode; record = next_of(records, record)) {
            Natural product;
            const Natural *before = &one, *last = &one;
            for (Node child : children_of(records, record)) {
                if (child < 0) continue;
                if (before == &one) {
                    before = last;
                } else {
                    Natural next;
                    next.add_product(*before, *last);
                    product = std::move(next);
                    before = &product;
                }
                last = &totals[child];
            }
            totals[node].add_product(*before, *last);
        }
    return totals[root].text();
}

}  // namespace lrgen
