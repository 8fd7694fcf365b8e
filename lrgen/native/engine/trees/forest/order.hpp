// ANTLR's order of derivations. The twin of trees/forest/order.py, which explains it.
#pragma once

#include "../../base/hashing.hpp"
#include "../../grammar/origin.hpp"
#include "preference.hpp"

namespace lrgen {

// The forest may grow, but a node must have all its records before it is asked about.
class DerivationOrder {
public:
    enum Verdict : Int { kByDecision = 1, kByExit = 2 };

    explicit DerivationOrder(Slice decisions) : decisions_(decisions) {}

    // Negative if the first node comes first. They have the same symbol and start.
    Int compare(Slice records, Node one, Node other) {
        settle(records, one);
        settle(records, other);
        return cyclic_ ? 0 : compare_records(best(one), best(other));
    }

    // That of the node's best record, or kNoNode.
    Node last_child(Slice records, Node node) {
        settle(records, node);
        if (cyclic_) return kNoNode;
        fill_row(row_, best(node));
        return row_.empty() ? kNoNode : row_.back();
    }

    // With a cycle no derivation is first, so the default preferences choose.
    Node append_first_tree(Column& tree, Slice records, Node root) {
        settle(records, root);
        if (cyclic_) return append_preferred_tree(tree, records, root, {});
        return extract(tree, records, root, 0, [&](Node node, int, auto&) { return best(node); });
    }

private:
    static constexpr Node kUnseen = -1;
    static constexpr Int kRemembered = 12;

    // Two nodes that are being compared, and the size of `todo_` without what is under them.
    struct Descent {
        Node one, other;
        std::size_t height;
    };

    Node& best(Node node) { return best_[node / kChildren]; }

    // Finds the best record of each node under the root, children first.
    void settle(Slice records, Node root) {
        records_ = records;
        best_.resize(records.size() / kChildren + 1, kUnseen);
        for (unsettled_.assign(1, root); !unsettled_.empty() && !cyclic_; poller_.step()) {
            const Node node = unsettled_.back();
            unsettled_.pop_back();
            if (node < 0) {
                Node first = ~node;
                for (Node record = first; (record = next_of(records, record)) != kNoNode;)
                    if (compare_records(record, first) < 0) first = record;
                best(~node) = first;
            } else if (best(node) == kUnseen) {
                best(node) = kNoNode;
                unsettled_.push_back(~node);
                for (Node record = node; record != kNoNode; record = next_of(records, record))
                    for (Node child : children_of(records, record))
                        if (child >= 0 && best(child) < 0) unsettled_.push_back(child);
            } else if (best(node) == kNoNode) {
                cyclic_ = true;
            }
        }
    }

    Int compare_records(Node first, Node second) {
        todo_.clear();
        path_.clear();
        for (push_differences(first, second, kByExit); !todo_.empty(); poller_.step()) {
            const auto [one, other] = todo_.back();
            todo_.pop_back();
            while (!path_.empty() && path_.back().height > todo_.size()) path_.pop_back();
            if (one == kNoNode) return remembered(other);
            if (one == other || one < 0) continue;
            if (has_verdicts_ && count_of(path_) < kRemembered)
                if (const Int* verdict = verdicts_.find(one, other, 0)) return remembered(*verdict, 0);
            path_.push_back({one, other, todo_.size()});
            push_differences(best(one), best(other), kByDecision);
        }
        return 0;
    }

    // Phrases that nest on the right differ only far down. So the verdict of a long descent is kept
    // for its first pairs, which the next larger phrases will come to.
    Int remembered(Int verdict, Int least_depth = 2 * kRemembered) {
        if (count_of(path_) < least_depth) return verdict;
        has_verdicts_ = true;
        for (Int i = std::min(count_of(path_), kRemembered); i-- > 0;)
            *verdicts_.find_or_add(path_[i].one, path_[i].other, 0).first = verdict;
        return verdict;
    }

    // Stacks up what can tell two records apart, with the earliest in preorder on top.
    void push_differences(Node one, Node other, Int by_exit) {
        Int verdict = 0;
        while (const Int lead = step_start(one) - step_start(other)) {
            poller_.step();
            Node& step = lead > 0 ? one : other;
            const bool is_lazy = decisions_[records_[step + kRule]] & RuleDecision::kLazy;
            verdict = (lead > 0) == is_lazy ? by_exit : -by_exit;
            step = best(records_[step + kChildren]);
        }
        if (verdict) todo_.push_back({kNoNode, verdict});
        if (one == other) return;
        const Int rule = records_[one + kRule], rival = records_[other + kRule];
        Int shared = std::numeric_limits<Int>::max();
        if (rule != rival) {
            todo_.push_back({kNoNode, rule > rival ? kByDecision : -kByDecision});
            shared = fork(std::min(rule, rival), std::max(rule, rival));
        }
        if (shared == 0) return;
        fill_row(row_, one);
        fill_row(other_row_, other);
        for (Int i = std::min({shared, count_of(row_), count_of(other_row_)}); i-- > 0;)
            todo_.push_back({row_[i], other_row_[i]});
    }

    // Where the last step of a loop starts, or -1 if the record is no step.
    Int step_start(Node record) const {
        const Int rule = records_[record + kRule];
        const bool is_step = rule >= 0 && decisions_[rule] & RuleDecision::kStep;
        return is_step ? end_of(records_, records_[record + kChildren]) : -1;
    }

    // How many symbols two rules share before a decision tells them apart.
    Int fork(Int earlier, Int later) const {
        const Int least = decisions_[later] & RuleDecision::kStep;
        Int shared = decisions_[later] / RuleDecision::kFork;
        while (shared > least && --later > earlier)
            shared = std::min(shared, decisions_[later] / RuleDecision::kFork);
        return shared;
    }

    // The children, with the best of each intermediate node spliced in.
    void fill_row(Ints& row, Node record) {
        for (row.clear();; row.pop_back()) {
            for (Node child : children_of(records_, record)) row.push_back(child);
            if (row.empty() || !is_intermediate(records_, row.back())) return;
            record = best(row.back());
        }
    }

    Slice decisions_, records_;
    Ints best_;  // kNoNode while the nodes under it are being settled
    bool cyclic_ = false, has_verdicts_ = false;
    std::vector<Descent> path_;
    TripleMap verdicts_;
    InterruptPoller poller_;
    Ints unsettled_, row_, other_row_;
    std::vector<std::pair<Node, Node>> todo_;  // two nodes; or kNoNode and a verdict
};

}  // namespace lrgen
