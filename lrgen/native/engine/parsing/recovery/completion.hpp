// What is left when the search gives up: skipping tokens, and completing the open phrases. The
// twin of parsing/recovery/completion.py.
#pragma once

#include "search.hpp"

namespace lrgen {

class Completer {
public:
    explicit Completer(Stream& stream)
        : recogniser_(stream.recogniser), stream_(stream), table_(recogniser_.table()) {}

    // Skips to a token that fits here, or once some of the nearest phrases are completed. At the
    // end of input, completes them all. Nothing if the table forbids that.
    std::optional<Repair> resume(Heads heads, Bookmark bookmark) {
        Ints nearby = completion(heads, kNearbySteps), stops{heads};
        nearby.resize(std::min(nearby.size(), kNearbyTokens));
        for (SymbolId terminal : nearby) stops.push_back(recogniser_.feed(stops.back(), terminal));
        std::vector<RepairEdit> edits;
        for (StreamToken token; !(token = stream_.token(bookmark)).is_end(); poller_.step()) {
            for (Int length = 0; length < count_of(stops) && stops[length]; ++length) {
                auto [after, taken] = stream_.offer(stops[length], bookmark);
                if (!after) continue;
                for (Int i = 0; i < length; ++i) {
                    taken.after = stream_.inserted(taken.after, nearby[i]);
                    edits.push_back(insertion(nearby[i]));
                }
                edits.push_back({RepairEdit::kShift, taken});
                return Repair{after, taken.after, std::move(edits)};
            }
            edits.push_back({RepairEdit::kDelete, token});
            bookmark = stream_.deleted(bookmark, token);
        }
        for (SymbolId terminal : completion(heads, kNoLimit)) {
            if (stream_.ending(heads) != kNone) break;
            heads = recogniser_.feed(heads, terminal);
            edits.push_back(insertion(terminal));
        }
        if (stream_.ending(heads) == kNone) return std::nullopt;
        return Repair{heads, bookmark, std::move(edits)};
    }

private:
    static constexpr Int kLongest = 2000 * 20, kNearbySteps = 64;
    static constexpr std::size_t kNearbyTokens = 8;

    // A state on a node, reached by making up the rest of an item after the goal `from`.
    struct Goal {
        StateId state;
        Int below;
        Item item;
        Int from;
    };

    // The shortest way to acceptance, or else to the lowest stack node that the steps reach.
    Ints completion(Heads heads, Int most_steps) {
        const Items& items = table_.items();
        using Entry = std::pair<std::int64_t, Int>;  // a cost and a goal
        std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
        goals_.clear();
        const auto add = [&](std::int64_t cost, Goal goal) {
            queue.emplace(cost, count_of(goals_));
            goals_.push_back(goal);
        };
        for (Int head : recogniser_.nodes(heads))
            for (Int below : recogniser_.below(head))
                add(0, {recogniser_.state(head), below, kNone, kNone});
        if (queue.empty()) return add(0, {0, kNone, 0, kNone}), spelt(0);
        TripleMap seen;
        Int lowest = kNone, least_depth = kNoLimit;
        for (Int steps = 0; !queue.empty() && steps < most_steps; poller_.step()) {
            const auto [cost, number] = queue.top();
            const Goal goal = goals_[number];
            queue.pop();
            if (!seen.find_or_add(goal.state, goal.below, 0).second) continue;
            ++steps;
            if (goal.state == table_.automaton().accept_state) return spelt(number);
            if (const Int depth = recogniser_.depth(goal.below); depth < least_depth)
                least_depth = depth, lowest = number;
            for (Item item : table_.automaton().kernels[goal.state]) {
                Ints cells{goal.below};
                for (Int pops = items.dot(item); pops > 1; --pops) cells = under(cells);
                std::int64_t total = cost;
                for (Item rest = item; items.after[rest] != kComplete; ++rest)
                    total += stream_.data.costs[items.after[rest]];
                const SymbolId lhs = items.lhs[items.rule[item]];
                for (Int cell : cells)
                    if (const StateId to = table_.go(recogniser_.state(cell), lhs); to != kNone)
                        add(total, {to, cell, item, number});
            }
        }
        return spelt(lowest);
    }

    Ints under(const Ints& cells) {
        Ints found;
        met_.clear();
        for (Int cell : cells)
            for (Int below : recogniser_.below(cell))
                if (met_.find_or_add(below, 0, 0).second) found.push_back(below);
        return found;
    }

    // The terminals, as far as the first phrase that is too long to make up.
    Ints spelt(Int goal) const {
        const Items& items = table_.items();
        Ints todo, terminals;
        const auto push_rest = [&](Item item) {
            for (Item at = items.last(items.rule[item]); at-- > item;)
                todo.push_back(items.after[at]);
        };
        for (; goal != kNone && goals_[goal].item != kNone; goal = goals_[goal].from)
            push_rest(goals_[goal].item);
        while (!todo.empty() && stream_.data.costs[todo.back()] < kLongest) {
            const SymbolId symbol = todo.back();
            todo.pop_back();
            if (symbol < items.terminals)
                terminals.push_back(symbol);
            else
                push_rest(items.first[stream_.data.ways[symbol]]);
        }
        return terminals;
    }

    Recogniser& recogniser_;
    Stream& stream_;
    const Table& table_;
    std::vector<Goal> goals_;
    TripleMap met_;
    InterruptPoller poller_;
};

}  // namespace lrgen
