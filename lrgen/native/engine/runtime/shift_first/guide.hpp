// Which stacks can be completed: the canonical LR(1) automaton of a forest. The twin of
// runtime/shift_first/guide.py, which explains it.
#pragma once

#include <array>
#include <tuple>

#include "../../base/hashing.hpp"
#include "../../lr/table.hpp"
#include "../../trees/arena.hpp"
#include "../../trees/tokens.hpp"

namespace lrgen {

constexpr Int kNotViable = -1;  // the state of a stack that cannot be completed

// A rule, or ~symbol for a word or phrase of that symbol; then the start and the end.
using Constituent = std::array<Int, 3>;
using Constituents = std::vector<Constituent>;

inline bool contains(const Constituents& all, const Constituent& one) {
    return std::find(all.begin(), all.end(), one) != all.end();
}

class Guide {
public:
    // `root` is a record of rule 0. No tree of the guide has a `banned` constituent.
    Guide(const Items& items, const Tokens& tokens, Slice records, Node root,
          const Constituents& banned)
        : items_(items),
          kinds_(tokens.kinds),
          records_(records),
          banned_(banned),
          marks_(records, 0) {
        settle_all(root);
        if (marks_[root] & kSettled) state(Ints{root, 0, kEnd});
    }

    bool has_tree() const { return !states_.empty(); }

    Int go(Int from, SymbolId symbol, Int end) {
        if (from == kNotViable) return kNotViable;
        kernel_.clear();
        for (const Move* move = seek(from, symbol, end); move->is(symbol, end); ++move)
            kernel_.insert(kernel_.end(),
                           {move->item.record, move->item.index, move->item.lookahead});
        return kernel_.empty() ? kNotViable : state(kernel_);
    }

    bool reduces(Int from, RuleId rule, SymbolId terminal) const {
        return from != kNotViable && seek(from, ~terminal, rule)->is(~terminal, rule);
    }

    bool acts_on(Int from, SymbolId terminal) const {
        return from != kNotViable && (seek(from, terminal, 0)->symbol == terminal ||
                                      seek(from, ~terminal, 0)->symbol == ~terminal);
    }

    bool has_categories(Int position) const { return kinds_[position] < 0; }

private:
    enum Mark : char { kKept = 1, kSettled = 2 };  // of a record, and of a node

    struct ForestItem {
        Node record;
        Int index;  // of the next child
        SymbolId lookahead;
    };
    // An item of the successor on a symbol and its end. A reduction has ~lookahead and the rule.
    struct Move {
        SymbolId symbol;
        Int end;
        ForestItem item;

        bool is(SymbolId wanted, Int at) const { return symbol == wanted && end == at; }
        bool operator<(const Move& other) const {
            return std::tie(symbol, end, item.record, item.lookahead) <
                   std::tie(other.symbol, other.end, other.item.record, other.item.lookahead);
        }
    };

    // Each state's moves are sorted, and end with one that no search passes.
    const Move* seek(Int from, SymbolId symbol, Int end) const {
        const std::vector<Move>& moves = states_[from];
        return &*std::lower_bound(moves.begin(), moves.end(), Move{symbol, end, {kNoNode, 0, 0}});
    }

    void settle_all(Node root) {
        const Postorder order = postorder(records_, root);
        Ints waiting, left;
        for (Node node : order.nodes) {
            bool progress = settle(node);
            if (order.cyclic && !progress) waiting.push_back(node);
            while (progress && !waiting.empty()) {
                left.clear();
                for (Node other : waiting)
                    if (!settle(other)) left.push_back(other);
                progress = left.size() < waiting.size();
                waiting.swap(left);
            }
        }
    }

    // Keeps the records whose children are settled, and says whether there is one.
    bool settle(Node node) {
        const bool is_open = has_categories(start_of(records_, node));
        bool kept_any = false;
        Ints firsts;
        for (Node record = node; record != kNoNode; record = next_of(records_, record)) {
            poller_.step();
            if (!is_usable(record)) continue;
            marks_[record] |= kKept;
            kept_any = true;
            if (is_open)
                for (SymbolId terminal : first(record, 0)) firsts.push_back(terminal);
        }
        if (!kept_any) return false;
        marks_[node] |= kSettled;
        if (!is_open) return true;
        sort_unique(firsts);
        *first_rows_.find_or_add(node, 0, 0).first = firsts_.number(firsts);
        return true;
    }

    bool is_usable(Node record) const {
        const Slice children = children_of(records_, record);
        for (Int index = 0; index < children.size(); ++index) {
            const Node child = children[index];
            if (child >= 0 ? !(marks_[child] & kSettled)
                           : !banned_.empty() &&
                                 contains(banned_, {~terminal(record, index), ~child, ~child + 1}))
                return false;
        }
        const Int rule = records_[record + kRule];
        if (banned_.empty() || rule < 0) return true;
        const Int start = start_of(records_, record), end = end_of(records_, record);
        return !contains(banned_, {rule, start, end}) &&
               !contains(banned_, {~items_.lhs[rule], start, end});
    }

    RuleId rule_of(Node record) const {
        const Int rule = records_[record + kRule];
        return rule < 0 ? ~rule : rule;
    }

    // The category of a child that is a token. Its place is counted from the rule's end.
    const SymbolId& terminal(Node record, Int index) const {
        Slice children = children_of(records_, record);
        if (const Int& kind = kinds_.begin()[~children[index]]; kind >= 0) return kind;
        Int from_end = children.size() - index;
        while (is_intermediate(records_, children[children.size() - 1])) {
            children = children_of(records_, children[children.size() - 1]);
            from_end += children.size() - 1;
        }
        return items_.after[items_.last(rule_of(record)) - from_end];
    }

    // The terminals that can begin the children from `index` on; none if those are empty.
    Slice first(Node record, Int index) const {
        const auto only = [](const SymbolId& one) { return Slice(&one, &one + 1); };
        for (const Slice children = children_of(records_, record); index < children.size();
             ++index) {
            const Node child = children[index];
            if (child < 0) return only(terminal(record, index));
            if (const Int start = start_of(records_, child); start < end_of(records_, child))
                return kinds_[start] >= 0 ? only(kinds_.begin()[start])
                                          : firsts_.rows[*first_rows_.find(child, 0, 0)];
        }
        return {};
    }

    Int state(Slice kernel) {
        const Int number = numbers_.number(kernel);
        if (number == count_of(states_)) states_.push_back(closure(kernel));
        return number;
    }

    std::vector<Move> closure(Slice kernel) {
        todo_.clear();
        moves_.clear();
        predicted_.clear();
        for (Int i = 0; i < kernel.size(); i += 3)
            todo_.push_back({kernel[i], kernel[i + 1], kernel[i + 2]});
        for (; !todo_.empty(); poller_.step()) {
            const auto [record, index, lookahead] = todo_.back();
            todo_.pop_back();
            const Slice children = children_of(records_, record);
            if (index == children.size()) {
                moves_.push_back({~lookahead, rule_of(record), {}});
                continue;
            }
            const Node child = children[index];
            if (child >= 0) {
                const Slice followers = first(record, index + 1);
                if (followers.empty()) predict(child, lookahead);
                for (SymbolId follower : followers) predict(child, follower);
                if (is_intermediate(records_, child)) continue;
            }
            const SymbolId symbol =
                child < 0 ? terminal(record, index) : items_.lhs[rule_of(child)];
            moves_.push_back({symbol, end_of(records_, child), {record, index + 1, lookahead}});
        }
        std::sort(moves_.begin(), moves_.end());
        moves_.push_back({items_.symbols(), 0, {}});
        return moves_;
    }

    void predict(Node node, SymbolId lookahead) {
        if (!predicted_.find_or_add(node, lookahead, 0).second) return;
        for (Node record = node; record != kNoNode; record = next_of(records_, record))
            if (marks_[record] & kKept) todo_.push_back({record, 0, lookahead});
    }

    const Items& items_;
    const Slice kinds_, records_;
    const Constituents& banned_;
    ByNode<char> marks_;
    TripleMap first_rows_;  // by node, its row of `firsts_`, where the first word has categories
    Interner firsts_, numbers_;
    std::vector<std::vector<Move>> states_;
    InterruptPoller poller_;

    Ints kernel_;
    std::vector<ForestItem> todo_;
    std::vector<Move> moves_;
    TripleMap predicted_;
};

}  // namespace lrgen
