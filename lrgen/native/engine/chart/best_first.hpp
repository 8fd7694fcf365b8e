// The most probable tree, by an agenda. The twin of chart/best_first.py, which explains it.
#pragma once

#include <queue>
#include <tuple>

#include "../runtime/quota.hpp"
#include "../trees/arena.hpp"
#include "suffixes.hpp"

namespace lrgen {

class BestFirst {
public:
    std::int64_t arcs = 0, constituents = 0;

    // Each word is a start, an end, a terminal and a token.
    BestFirst(const Suffixes& suffixes, Slice words, const double* costs, Int first, Int last,
              Quota quota)
        : suffixes_(suffixes),
          first_(first),
          last_(last),
          toll_(std::min((last - first) / kWordsPerToll, kMostToll)),
          quota_(quota),
          beside_(2 * (last + 1)) {
        beside_[2 * first].push_back(kEnd);
        beside_[2 * last + 1].push_back(kEnd);
        for (const Int* word = words.begin(); word != words.end(); word += 4) {
            beside_[2 * word[0] + 1].push_back(word[2]);
            beside_[2 * word[1]].push_back(word[2]);
        }
        for (const Int* word = words.begin(); word != words.end(); word += 4)
            offer({*costs++, 1, word[0], word[3], word[2], word[0], word[1], kNone, ~word[3]});
        for (Int at = first; at <= last; ++at)
            for (RuleId rule : suffixes.empty_rules)
                offer({suffixes.costs[rule], 1, at, rule, suffixes.lhs[rule], at, at, kNone,
                       kNoNode});
    }

    // Adds the best tree to `records` and returns its root, or kNoNode.
    Node search(Column& records) {
        for (InterruptPoller poller; !agenda_.empty(); poller.step()) {
            const Int number = std::get<2>(agenda_.top());
            agenda_.pop();
            if (std::exchange(entries_[number].finished, true)) continue;
            const AgendaEntry entry = entries_[number];
            ++(is_symbol(entry) ? constituents : arcs);
            if (entry.state == suffixes_.start && entry.start == first_ && entry.end == last_)
                return extract(records, number);
            finish(number, entry);
        }
        return kNoNode;
    }

private:
    static constexpr Int kWordsPerToll = 128, kMostToll = 31, kTollsPerEntry = 2;

    struct AgendaEntry {
        double cost, size;
        Int last_start, choice, state, start, end, left, right;
        bool finished = false;

        auto key() const { return std::tie(cost, size, last_start, choice); }
    };
    // The entries that meet at a symbol and a position: those that end there, and those that wait.
    struct Junction {
        Ints ending;
        std::vector<std::pair<Int, Int>> waiting;
    };
    using Priority = std::tuple<double, double, Int>;

    bool is_symbol(const AgendaEntry& entry) const { return entry.state < suffixes_.symbols; }
    Int last_start(const AgendaEntry& entry) const {
        return is_symbol(entry) ? entry.start : entry.last_start;
    }

    bool fits(Int state, Int position, Int side) const {
        const Int set = suffixes_.neighbour_set[2 * state + side];
        for (SymbolId terminal : beside_[2 * position + side])
            if (suffixes_.neighbours.contains(set, terminal)) return true;
        return false;
    }

    void offer(const AgendaEntry& entry) {
        quota_.step();
        if (!fits(entry.state, entry.start, 0) || !fits(entry.state, entry.end, 1)) return;
        const auto [number, added] = numbers_.find_or_add(entry.state, entry.start, entry.end);
        quota_.step(added ? kTollsPerEntry * toll_ : toll_);
        if (added) {
            quota_.node();
            *number = count_of(entries_);
            entries_.push_back(entry);
        } else if (!entries_[*number].finished && entry.key() < entries_[*number].key()) {
            entries_[*number] = entry;
        } else {
            return;
        }
        agenda_.push({entry.cost + suffixes_.estimates[entry.state], entry.size, *number});
    }

    Junction& junction(SymbolId symbol, Int position) {
        const auto [number, added] = junction_numbers_.find_or_add(symbol, position, 0);
        if (added) {
            *number = count_of(junctions_);
            junctions_.emplace_back();
        }
        return junctions_[*number];
    }

    void finish(Int number, const AgendaEntry& entry) {
        if (is_symbol(entry)) {
            Junction& here = junction(entry.state, entry.end);
            here.ending.push_back(number);
            for (const auto& [right, state] : here.waiting) join(number, right, state);
        }
        const Slice longer = suffixes_.longer[entry.state];
        for (const Int* pair = longer.begin(); pair != longer.end(); pair += 2) {
            Junction& here = junction(pair[0], entry.start);
            here.waiting.push_back({number, pair[1]});
            for (Int left : here.ending) join(left, number, pair[1]);
        }
        for (RuleId rule : suffixes_.completes[entry.state])
            offer({entry.cost + suffixes_.costs[rule], entry.size + 1, last_start(entry), rule,
                   suffixes_.lhs[rule], entry.start, entry.end, kNone, number});
    }

    void join(Int left, Int right, Int state) {
        const AgendaEntry &a = entries_[left], &b = entries_[right];
        offer({a.cost + b.cost, a.size + b.size, last_start(b), b.start, state, a.start, b.end,
               left, right});
    }

    Node extract(Column& records, Int root) const {
        Ints built;
        std::vector<std::pair<Int, Int>> todo{{root, kNone}};  // with its first child in `built`
        while (!todo.empty()) {
            const auto [number, first_child] = todo.back();
            const AgendaEntry& entry = entries_[number];
            todo.pop_back();
            if (first_child != kNone) {
                const Slice children(built.data() + first_child, built.data() + built.size());
                const Node made =
                    add_packed_node(records, entry.choice, entry.start, entry.end, children);
                built.resize(first_child);
                built.push_back(made);
            } else if (entry.right < 0 && entry.right != kNoNode) {
                built.push_back(entry.right);
            } else {
                if (is_symbol(entry)) todo.push_back({number, count_of(built)});
                for (Int part : {entry.right, entry.left})
                    if (part >= 0) todo.push_back({part, kNone});
            }
        }
        return built[0];
    }

    const Suffixes& suffixes_;
    const Int first_, last_, toll_;
    Quota quota_;
    std::vector<Ints> beside_;  // by position: the terminals that end there, then that start there
    std::vector<AgendaEntry> entries_;
    std::vector<Junction> junctions_;
    TripleMap numbers_, junction_numbers_;
    std::priority_queue<Priority, std::vector<Priority>, std::greater<>> agenda_;
};

}  // namespace lrgen
