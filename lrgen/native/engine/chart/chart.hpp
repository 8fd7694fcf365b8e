// Filtered chart parsing and Earley's algorithm. The twin of chart/chart.py, which explains them.
#pragma once

#include "../runtime/quota.hpp"
#include "index.hpp"

namespace lrgen {

struct ChartMode {
    bool left_corner, look_ahead, predicts;
};

// A word of the input: a terminal between two positions, with the index of its token.
struct InputEdge {
    Int start, end;
    SymbolId terminal;
    Int token;
};

// Lists of integer pairs, each under a key of three integers, newest first.
class ListMap {
public:
    static constexpr int kEntryBytes = 12, kListBytes = 16;
    std::int64_t bytes = 0;  // without spare capacity

    // Returns whether the list is new.
    bool add(Int a, Int b, Int c, Int first, Int second = 0) {
        const auto [head, added] = heads_.find_or_add(a, b, c);
        entries_.push_back({first, second, added ? kNone : *head});
        *head = count_of(entries_) - 1;
        bytes += kEntryBytes + added * kListBytes;
        return added;
    }
    bool has(Int a, Int b, Int c) const { return heads_.find(a, b, c) != nullptr; }

    template <class Visit>
    void for_each(Int a, Int b, Int c, Visit visit) const {
        const Int* head = heads_.find(a, b, c);
        for (Int at = head ? *head : kNone; at != kNone; at = entries_[at].next)
            visit(Int(entries_[at].first), Int(entries_[at].second));
    }

private:
    struct ListEntry {
        Int first, second, next;
    };
    TripleMap heads_;
    std::vector<ListEntry> entries_;
};

class Chart {
public:
    const ChartIndex& index;
    const Int first, last;
    std::int64_t arcs = 0, constituents = 0;
    ListMap rules;  // by symbol, start and end: the rules that derive it, or ~token for a word
    ListMap ends;   // by symbol and start

    // The words are in the order of their starts.
    Chart(const ChartIndex& grammar, ChartMode mode, const std::vector<InputEdge>& words, Int from,
          Int to, Quota quota)
        : index(grammar),
          first(from),
          last(to),
          items_(grammar.items),
          mode_(mode),
          quota_(quota),
          awaited_at_(items_.symbols(), kNone),
          wanted_(items_.symbols()),
          now_wanted_(items_.symbols()) {
        std::vector<InputEdge> arriving = words;
        std::stable_sort(arriving.begin(), arriving.end(),
                         [](const InputEdge& a, const InputEdge& b) { return a.end < b.end; });
        auto arrives = arriving.cbegin(), leaves = words.cbegin();
        for (position_ = first; position_ <= last; ++position_) {
            lookahead_.clear();
            for (; leaves != words.end() && leaves->start == position_; ++leaves)
                if (leaves->token >= 0) lookahead_.push_back(leaves->terminal);
            if (position_ == first) want(items_.start());
            for (; arrives != arriving.end() && arrives->end == position_; ++arrives)
                add_constituent(arrives->terminal, arrives->start, ~arrives->token);
            fill();
        }
    }

    bool accepts() const { return is_sentence(last); }
    std::int64_t memory() const { return rules.bytes + ends.bytes + waiting_.bytes; }

    // The end of the longest prefix of a sentence, and the terminals that can follow it.
    // The answer is exact only with the left-corner filter and without look-ahead.
    std::pair<Int, Ints> furthest() const {
        Int position = last;
        while (wanted_set_[position - first] == Sets::kEmpty && !is_sentence(position)) --position;
        Ints expected;
        for (SymbolId t = 0; t < items_.terminals; ++t)
            if (t == kEnd ? is_sentence(position) : is_wanted(position, t)) expected.push_back(t);
        return {position, expected};
    }

private:
    bool is_sentence(Int end) const {
        return end == first ? items_.nullable[items_.start()] != 0
                            : rules.has(items_.start(), first, end);
    }
    bool is_wanted(Int position, SymbolId symbol) const {
        return wanted_.contains(wanted_set_[position - first], symbol);
    }

    void fill() {
        while (!agenda_.empty() || !todo_.empty()) {
            auto& list = todo_.empty() ? agenda_ : todo_;
            const auto [what, start] = list.back();
            list.pop_back();
            if (&list == &todo_)
                add_arc(what, start);
            else
                arcs_over(what, start);
        }
        wanted_set_.push_back(mode_.left_corner ? wanted_.number(now_wanted_) : Sets::kEmpty);
        if (mode_.left_corner) now_wanted_.clear();
        seen_.clear();
    }

    void arcs_over(SymbolId symbol, Int start) {
        waiting_.for_each(symbol, start, 0,
                          [&](Item item, Int origin) { add_arc(item + 1, origin); });
        if (mode_.predicts) return;
        for (Item item : index.opens[symbol])
            if (!mode_.left_corner || is_wanted(start, items_.lhs[items_.rule[item]]))
                add_arc(item + 1, start);
    }

    bool is_filtered(SymbolId symbol) const {
        if (!mode_.look_ahead || symbol == kComplete) return false;
        for (SymbolId terminal : lookahead_)
            if (index.corners.contains(index.corner_set[symbol], terminal)) return false;
        return true;
    }

    void add_arc(Item item, Int start) {
        quota_.step();
        const SymbolId symbol = items_.after[item];
        const bool filtered = is_filtered(symbol);
        if ((filtered && !items_.nullable[symbol]) || !seen_.find_or_add(item, start, 0).second)
            return;
        if (symbol == kComplete) {
            if (start < position_)
                add_constituent(items_.lhs[items_.rule[item]], start, items_.rule[item]);
            return;
        }
        if (!filtered) {
            ++arcs;
            quota_.node();
            want(symbol);
            waiting_.add(symbol, position_, 0, item, start);
        }
        if (items_.nullable[symbol]) todo_.push_back({item + 1, start});
    }

    void want(SymbolId symbol) {
        if (std::exchange(awaited_at_[symbol], position_) == position_) return;
        if (mode_.left_corner) now_wanted_.add_all(index.corners[index.corner_set[symbol]]);
        if (mode_.predicts)
            for (Item item : items_.starting[symbol]) todo_.push_back({item, position_});
    }

    void add_constituent(SymbolId symbol, Int start, RuleId rule) {
        if (!rules.add(symbol, start, position_, rule)) return;
        ++constituents;
        quota_.node();
        ends.add(symbol, start, 0, position_);
        agenda_.push_back({symbol, start});
    }

    const Items& items_;
    const ChartMode mode_;
    Quota quota_;
    ListMap waiting_;  // by symbol and position: items and their starts
    Ints awaited_at_;  // by symbol
    Sets wanted_;      // the left corners of what is waited for
    Ints wanted_set_;  // by position

    // For the current position.
    Int position_ = 0;
    Ints lookahead_;
    Bits now_wanted_;
    TripleMap seen_;
    std::vector<std::pair<Int, Int>> agenda_, todo_;  // constituents and arcs, with their starts
};

}  // namespace lrgen
