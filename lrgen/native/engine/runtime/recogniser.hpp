// A resumable recogniser: the stacks that some tokens lead to, without trees. The twin of
// runtime/recogniser.py, which explains it.
#pragma once

#include "lr.hpp"
#include "quota.hpp"

namespace lrgen {

using Heads = Int;  // the number of a row of a recogniser's nodes; 0 is that of none

class Recogniser {
public:
    static constexpr Heads kStart = 1;

    std::int64_t steps = 0;  // the work asked for so far, for recovery's budget

    Recogniser(const Table& table, bool general, Quota quota)
        : table_(table), items_(table.items()), general_(general), quota_(quota) {
        nodes_.push_back({0, kNone, 0, true});
        heads_.number({});
        heads_.number(Ints{0});
    }

    const Table& table() const { return table_; }
    bool general() const { return general_; }

    Heads feed(Heads heads, SymbolId terminal) {
        return feed_any(heads, {&terminal, &terminal + 1});
    }

    // The stacks after a token that can be any of the terminals.
    Heads feed_any(Heads heads, Slice terminals) {
        Ints usable;
        if (terminals.size() > 1 && !general_) {
            usable = usable_categories(table_, state(nodes(heads)[0]), terminals);
            usable.resize(!usable.empty());
            terminals = usable;
        }
        const Int kind = terminals.size() == 1 ? terminals[0] : ~categories_.number(terminals);
        if (const Int* known = cache_.find(heads, kind, kFed)) {
            const Int* extra = cache_.find(heads, kind, kExtraSteps);
            steps += 1 + (extra ? *extra : 0);
            return *known;
        }
        tasks_done_ = 0;
        const Heads after = shift(heads, terminals);
        const Int extra = Int(std::min<std::int64_t>(tasks_done_ / kTasksPerStep, kNoLimit));
        if (extra) *cache_.find_or_add(heads, kind, kExtraSteps).first = extra;
        steps += 1 + std::int64_t(extra);
        return *cache_.find_or_add(heads, kind, kFed).first = after;
    }

    // How many tokens the longest prefix that is a sentence has; kNone if none is.
    Int longest_sentence(const Tokens& tokens) {
        Int longest = kNone;
        Heads heads = kStart;
        for (Int position = 0; heads && position < count_of(tokens.kinds); ++position) {
            if (can_shift(heads, kEnd)) longest = position;
            if (tokens.kinds[position] == kEnd) break;
            heads = feed_any(heads, tokens.categories(position));
        }
        return longest;
    }

    // The terminals that have an action. Not all of them lead to a shift.
    Ints candidates(Heads heads) const {
        Ints terminals;
        for (SymbolId terminal = 0; terminal < items_.terminals; ++terminal) {
            const auto acts = [&](Int head) { return table_.action(state(head), terminal); };
            if (std::any_of(nodes(heads).begin(), nodes(heads).end(), acts))
                terminals.push_back(terminal);
        }
        return terminals;
    }

    Ints expected(Heads heads) {
        Ints terminals;
        for (SymbolId terminal : candidates(heads))
            if (can_shift(heads, terminal)) terminals.push_back(terminal);
        return terminals;
    }

    // The answer is cached for each goto on the way down, so a deep stack is searched once.
    bool can_shift(Heads heads, SymbolId terminal) {
        ++steps;
        std::vector<Goto> reached;
        for (Int head : heads_.rows[heads])
            if (table_.action(nodes_[head].state, terminal) != kError)
                reached.push_back({head, kEnd, kNone});
        TripleMap& seen = gotos_seen_;
        seen.clear();
        for (Int next = 0; next < count_of(reached); ++next) {
            const Goto current = reached[next];
            if (!seen.find_or_add(current.node, current.lhs, 0).second) continue;
            const Int* viable = cache_.find(current.node, terminal, current.lhs);
            const std::size_t known = reached.size();
            if (viable ? *viable : shifts_above(current, terminal, reached)) {
                for (Int at = next; at != kNone; at = reached[at].from)
                    *cache_.find_or_add(reached[at].node, terminal, reached[at].lhs).first = true;
                return true;
            }
            for (std::size_t i = known; i < reached.size(); ++i) reached[i].from = next;
        }
        for (const Goto& failed : reached) cache_.find_or_add(failed.node, terminal, failed.lhs);
        return false;
    }

    // The nodes of the stacks. A slice is valid until more heads are made.
    Slice nodes(Heads heads) const { return heads_.rows[heads]; }
    Heads heads_of(Slice tops) { return heads_.number(tops); }
    Ints states(Heads heads) const {
        Ints found;
        for (Int head : nodes(heads)) found.push_back(state(head));
        return found;
    }
    StateId state(Int node) const { return nodes_[node].state; }
    Int depth(Int node) const { return nodes_[node].depth; }
    // Whether there is just one stack under a node.
    bool is_plain(Int node) const { return nodes_[node].is_plain; }
    // The oldest is first.
    Ints below(Int node) const {
        Ints found;
        for (Int edge = nodes_[node].edge; edge != kNone; edge = edges_[edge].next)
            found.push_back(edges_[edge].value);
        std::reverse(found.begin(), found.end());
        return found;
    }
    Int plain_node(StateId state, Int below) {
        if (const Int* known = cache_.find(state, below, kShared)) return *known;
        const Int node = add_node(state, below);
        nodes_[node].is_plain = nodes_[below].is_plain;
        return *cache_.find_or_add(state, below, kShared).first = node;
    }

private:
    // The third key of `cache_`, unless a symbol is.
    enum Key : Int { kFed = -1, kShared = -2, kExtraSteps = -3 };
    static constexpr Int kTasksPerStep = 64;

    struct StackNode {
        StateId state;
        Int edge;  // the newest of its list in `edges_`
        Int depth;
        bool is_plain;
    };
    struct Link {
        Int value, next;
    };
    // A reduction under way: the node that it has reached, its left side, and how many to pop yet.
    struct Task {
        Int node;
        SymbolId lhs;
        Int left;
    };
    // A node with a nonterminal pushed on it; or with kEnd, the node as it is.
    struct Goto {
        Int node;
        SymbolId lhs;
        Int from;
    };

    // Whether the terminal is shifted without popping the goto's node. The gotos that reductions
    // lead to further down are added to `lower`.
    bool shifts_above(Goto start, SymbolId terminal, std::vector<Goto>& lower) {
        std::vector<Task> tasks;
        if (start.lhs != kEnd)
            tasks.push_back({start.node, start.lhs, 0});
        else if (begin(start.node, terminal, tasks) != kNone)
            return true;
        const Int first_node = count_of(nodes_), first_edge = count_of(edges_);
        const bool shifts = !reduce(tasks, terminal, start.node, lower).empty();
        nodes_.resize(first_node);
        edges_.resize(first_edge);
        return shifts;
    }

    Heads shift(Heads heads, Slice terminals) {
        std::vector<std::pair<StateId, Int>> sources;
        for (SymbolId terminal : terminals) {
            std::vector<Task> tasks;
            for (Int head : heads_.rows[heads])
                if (const StateId target = begin(head, terminal, tasks); target != kNone)
                    sources.emplace_back(target, head);
            std::vector<Goto> unused;
            const Int first = count_of(nodes_);
            const auto pushed = reduce(tasks, terminal, kNone, unused);
            const Int last = count_of(nodes_);
            for (const auto& [target, node] : pushed)
                sources.emplace_back(target, shared(node, first, last));
        }
        if (sources.size() > 1)
            std::stable_sort(sources.begin(), sources.end(),
                             [](auto a, auto b) { return a.first < b.first; });
        Ints tops;
        for (std::size_t i = 0; i < sources.size(); ++i) {
            const auto [state, below] = sources[i];
            if (i > 0 && sources[i - 1].first == state)
                link(tops.back(), below);
            else if (i + 1 < sources.size() && sources[i + 1].first == state)
                tops.push_back(add_node(state, below));
            else
                tops.push_back(plain_node(state, below));
        }
        return heads_.number(tops);
    }

    // Makes the reductions, and gives the shifts from the nodes that they push. A reduction that
    // passes such a node waits there for new edges. One that ends under `floor` goes to `lower`.
    std::vector<std::pair<StateId, Int>> reduce(std::vector<Task>& tasks, SymbolId terminal,
                                                Int floor, std::vector<Goto>& lower) {
        enum : Int { kLevel = -1 };
        const Int first = count_of(nodes_);
        std::vector<std::pair<StateId, Int>> shifts;
        if (tasks.empty()) return shifts;
        TripleMap& known = tasks_seen_;  // and the node of each state
        known.clear();
        waiting_.clear();
        last_waiting_.clear();
        for (; !tasks.empty(); ++tasks_done_) {
            const auto [node, lhs, left] = tasks.back();
            tasks.pop_back();
            const std::size_t older = tasks.size();
            if (!known.find_or_add(node, lhs, left).second) {
                quota_.node();  // GLR would pack a second derivation here
            } else if (left) {
                if (node >= first)
                    waiting_.push_back(
                        {std::exchange(last_waiting_[node - first], count_of(waiting_)), lhs,
                         left - 1});
                for (Int edge = nodes_[node].edge; edge != kNone; edge = edges_[edge].next)
                    tasks.push_back({edges_[edge].value, lhs, left - 1});
                std::reverse(tasks.begin() + older, tasks.end());
            } else if (floor != kNone && node != floor && node < first) {
                lower.push_back({node, lhs, kNone});
            } else {
                const StateId state = table_.go(nodes_[node].state, lhs);
                const auto [top, is_new] = known.find_or_add(state, 0, kLevel);
                if (is_new) {
                    *top = add_node(state, node);
                    last_waiting_.push_back(kNone);
                    if (const StateId target = begin(*top, terminal, tasks); target != kNone)
                        shifts.emplace_back(target, *top);
                } else {
                    link(*top, node);
                    for (Int at = last_waiting_[*top - first]; at != kNone; at = waiting_[at].node)
                        tasks.push_back({node, waiting_[at].lhs, waiting_[at].left});
                    std::reverse(tasks.begin() + older, tasks.end());
                }
            }
        }
        return shifts;
    }

    // Starts a node's reductions, and gives the state that it shifts to, or kNone.
    StateId begin(Int node, SymbolId terminal, std::vector<Task>& tasks) {
        table_.options(nodes_[node].state, terminal, options_);
        if (!general_ && options_.count() > 1) options_.rules.resize(options_.target == kNone);
        for (RuleId rule : options_.rules)
            tasks.push_back({node, items_.lhs[rule], items_.length(rule)});
        return options_.target;
    }

    void link(Int node, Int below) {
        edges_.push_back({below, nodes_[node].edge});
        nodes_[node].edge = count_of(edges_) - 1;
    }
    Int add_node(StateId state, Int below) {
        nodes_.push_back({state, kNone, nodes_[below].depth + 1, false});
        link(count_of(nodes_) - 1, below);
        return count_of(nodes_) - 1;
    }

    // The one node for a stack, as far down as it is plain. The level's nodes are `first..last`.
    Int shared(Int node, Int first, Int last) {
        Ints states;
        for (; node >= first && node < last && edges_[nodes_[node].edge].next == kNone;
             node = edges_[nodes_[node].edge].value)
            states.push_back(nodes_[node].state);
        for (; !states.empty(); states.pop_back()) node = plain_node(states.back(), node);
        return node;
    }

    const Table& table_;
    const Items& items_;
    const bool general_;
    Quota quota_;
    std::vector<StackNode> nodes_;
    std::vector<Link> edges_;
    Interner heads_, categories_;
    TripleMap cache_, gotos_seen_, tasks_seen_;
    std::vector<Task> waiting_;  // in lists: `node` is the one before
    Ints last_waiting_;          // for each node of the level
    std::int64_t tasks_done_ = 0;
    Options options_;
};

}  // namespace lrgen
