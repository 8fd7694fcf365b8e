// The inside probability of a forest, in log space. The twin of trees/forest/inside.py, which
// explains it.
#pragma once

#include <cmath>
#include <map>

#include "../arena.hpp"

namespace lrgen {

constexpr double kLogZero = -std::numeric_limits<double>::infinity();

inline double log_add(double a, double b) {
    if (a < b) std::swap(a, b);
    return b == kLogZero ? a : a + std::log1p(std::exp(b - a));
}

class Inside {
public:
    Inside(Slice records, Weights logs)
        : records_(records), logs_(logs), total_(records, kLogZero), place_(records, kNone) {}

    // The logarithm of the root's sum, or else a node whose sum does not converge.
    std::pair<double, Node> of(Node root) {
        auto [nodes, cyclic] = postorder(records_, root);
        if (!cyclic) {
            for (Node node : nodes) total_[node] = sum(node);
            return {total_[root], kNoNode};
        }
        auto width = [&](Node node) { return end_of(records_, node) - start_of(records_, node); };
        auto narrower = [&](Node a, Node b) { return width(a) < width(b); };
        std::stable_sort(nodes.begin(), nodes.end(), narrower);
        for (const Int *from = nodes.data(), *end = from + nodes.size(); from != end;) {
            const Slice group(from, std::upper_bound(from, end, *from, narrower));
            if (const Node endless = newton(group); endless != kNoNode) return {0, endless};
            from = group.end();
        }
        return {total_[root], kNoNode};
    }

private:
    using Row = std::map<Int, double>;
    static constexpr double kExact = -32, kClose = -14, kNearlyOne = -1e-12;
    static constexpr Int kSpareRounds = 100;

    double sum(Node node) const {
        double total = kLogZero;
        for (Node record = node; record != kNoNode; record = next_of(records_, record)) {
            poller_.step();
            double product = logs_.of(records_, record);
            for (Node child : children_of(records_, record))
                if (child >= 0) product += total_[child];
            total = log_add(total, product);
        }
        return total;
    }

    Node newton(Slice group) {
        std::vector<double> steps;
        for (Int i = 0; i < group.size(); ++i) {
            place_[group[i]] = i;
            steps.push_back(sum(group[i]));
        }
        Node endless = kNoNode;
        double change = 0;
        for (Int round = 0; round < group.size() + kSpareRounds && change > kExact; ++round) {
            if (*std::max_element(steps.begin(), steps.end()) == kLogZero) {
                change = kLogZero;
                break;
            }
            if ((endless = solve(group, steps)) != kNoNode) break;
            std::vector<double> rests;
            for (Node node : group) rests.push_back(rest(node, steps));
            change = kLogZero;
            for (Int i = 0; i < group.size(); ++i) {
                total_[group[i]] = log_add(total_[group[i]], steps[i]);
                if (steps[i] > kLogZero) change = std::max(change, steps[i] - total_[group[i]]);
            }
            steps = std::move(rests);
        }
        for (Node node : group) place_[node] = kNone;
        return change < kClose ? kNoNode : endless != kNoNode ? endless : group[0];
    }

    static void add_to(Row& row, Int column, double value) {
        if (value == kLogZero) return;
        const auto [entry, added] = row.emplace(column, value);
        if (!added) entry->second = log_add(entry->second, value);
    }

    Row slopes(Node node) const {
        Row row;
        for (Node record = node; record != kNoNode; record = next_of(records_, record)) {
            poller_.step();
            const Slice children = children_of(records_, record);
            for (Int i = 0; i < children.size(); ++i) {
                if (children[i] < 0 || place_[children[i]] == kNone) continue;
                double product = logs_.of(records_, record);
                for (Int j = 0; j < children.size(); ++j)
                    if (j != i && children[j] >= 0) product += total_[children[j]];
                add_to(row, place_[children[i]], product);
            }
        }
        return row;
    }

    Node solve(Slice group, std::vector<double>& steps) const {
        std::vector<Row> rows;
        for (Int i = 0; i < group.size(); ++i) {
            Row row = slopes(group[i]);
            while (!row.empty() && row.begin()->first < i) {
                const auto [earlier, slope] = *row.begin();
                poller_.step(1 + int(rows[earlier].size()));
                row.erase(row.begin());
                steps[i] = log_add(steps[i], slope + steps[earlier]);
                for (const auto& [later, other] : rows[earlier]) add_to(row, later, slope + other);
            }
            if (!row.empty() && row.begin()->first == i) {
                if (row.begin()->second > kNearlyOne) return group[i];
                const double star = -std::log(-std::expm1(row.begin()->second));
                row.erase(row.begin());
                steps[i] += star;
                for (auto& entry : row) entry.second += star;
            }
            rows.push_back(std::move(row));
        }
        for (Int i = group.size(); i-- > 0;)
            for (const auto& [later, slope] : rows[i])
                steps[i] = log_add(steps[i], slope + steps[later]);
        return kNoNode;
    }

    double rest(Node node, const std::vector<double>& steps) const {
        double total = kLogZero;
        for (Node record = node; record != kNoNode; record = next_of(records_, record)) {
            poller_.step();
            double none = logs_.of(records_, record), one = kLogZero, more = kLogZero;
            for (Node child : children_of(records_, record)) {
                if (child < 0) continue;
                const double old = total_[child];
                const double step = place_[child] == kNone ? kLogZero : steps[place_[child]];
                more = log_add(more + log_add(old, step), one + step);
                one = log_add(one + old, none + step);
                none += old;
            }
            total = log_add(total, more);
        }
        return total;
    }

    Slice records_;
    Weights logs_;
    mutable InterruptPoller poller_;
    ByNode<double> total_;
    ByNode<Int> place_;  // in the group in hand
};

}  // namespace lrgen
