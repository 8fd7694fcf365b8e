// LALR(1) lookaheads after DeRemer and Pennello. The twin of lr/methods/lalr.py, which explains it.
#pragma once

#include "../../grammar/digraph.hpp"
#include "../automaton.hpp"

namespace lrgen {

// For each state, the terminals that can be shifted next, after any nullable nonterminals.
inline Ints read_sets(const Automaton& automaton, Sets& sets) {
    Ints read;
    Rows reads;
    Bits shifts(sets.width());
    for (StateId state = 0; state < automaton.size(); ++state) {
        poll_host();
        shifts.clear();
        for (StateId target : automaton.shift_targets(state)) shifts.add(automaton.access[target]);
        if (state == automaton.accept_state) shifts.add(kEnd);
        read.push_back(sets.number(shifts));
        for (StateId target : automaton.goto_targets(state))
            if (automaton.items->nullable[automaton.access[target]]) reads.values.push_back(target);
        reads.end_row();
    }
    digraph(reads, read, sets);
    return read;
}

// A symbol X with rules A -> X rest: the first item of one, and whether any has a nullable rest.
struct Opening {
    SymbolId symbol;
    Item item;
    bool ends;
};

inline std::vector<std::vector<Opening>> rule_openings(const Items& items) {
    std::vector<std::vector<Opening>> openings(items.symbols());
    Ints index(items.symbols(), kNone);
    for (SymbolId lhs = items.terminals; lhs < items.symbols(); ++lhs) {
        std::vector<Opening>& found = openings[lhs];
        for (Item item : items.starting[lhs]) {
            const SymbolId symbol = items.after[item];
            if (symbol == kComplete) continue;
            if (index[symbol] == kNone) {
                index[symbol] = Int(found.size());
                found.push_back({symbol, item, false});
            }
            found[index[symbol]].ends |= items.nullable_from[item + 1] != 0;
        }
        for (const Opening& opening : found) index[opening.symbol] = kNone;
    }
    return openings;
}

// A node for each nonterminal transition and each kernel item, and what includes what.
class FollowGraph {
public:
    Rows leaders;  // by state: the first kernel item of each of its kernel nodes
    Ints initial;  // by node: the terminals that it has before any are included

    FollowGraph(const Automaton& automaton, Sets& sets)
        : automaton_(automaton), items_(*automaton.items) {
        number_nodes(sets);
    }

    Int node(StateId state, Item item) const {
        if (item == 0 || items_.dot(item) > 0) return kernel_node(state, item);
        const Slice row = automaton_.successors[state];
        const Int gotos = first_node_[state + 1] - first_node_[state] - leaders[state].size();
        const SymbolId lhs = items_.lhs[items_.rule[item]];
        const Int* at = std::partition_point(row.end() - gotos, row.end(), [&](StateId target) {
            return automaton_.access[target] < lhs;
        });
        return first_node_[state + 1] - Int(row.end() - at);
    }
    Int slot_node(StateId state, Int slot) const { return first_node_[state] + slot; }

    // The includes relation, by node. Lookaheads pass from a state only to the successors in its
    // row of `taken`, and to none if it has no row.
    Rows includes(const Rows& taken) const {
        Relation includes;
        const auto openings = rule_openings(items_);
        const Ints& access = automaton_.access;
        Ints target_of(items_.symbols(), kNone), node_of(items_.symbols());  // in this state
        auto pass_on = [&](Int source, SymbolId symbol, Item item, bool ends) {
            if (target_of[symbol] != kNone)
                includes.add(kernel_node(target_of[symbol], item + 1), source);
            if (ends && symbol >= items_.terminals) includes.add(node_of[symbol], source);
        };
        for (StateId state = 0; state < automaton_.size(); ++state) {
            poll_host();
            const Slice gotos = automaton_.goto_targets(state);
            const Slice row = state < taken.size() ? taken[state] : Slice();
            for (StateId target : row) target_of[access[target]] = target;
            for (Int i = 0; i < gotos.size(); ++i)
                node_of[access[gotos[i]]] = first_node_[state + 1] - gotos.size() + i;
            for (Item item : automaton_.kernels[state])
                if (items_.after[item] != kComplete)
                    pass_on(kernel_node(state, item), items_.after[item], item,
                            items_.nullable_from[item + 1]);
            for (StateId target : gotos)
                for (const Opening& opening : openings[access[target]])
                    pass_on(node_of[access[target]], opening.symbol, opening.item, opening.ends);
            for (StateId target : row) target_of[access[target]] = kNone;
        }
        return includes.take_rows(count_of(initial));
    }

private:
    Int kernel_node(StateId state, Item item) const {
        const Slice kernel = automaton_.kernels[state];
        const Int* at = std::lower_bound(kernel.begin(), kernel.end(), item);
        return kernel_nodes_[at - automaton_.kernels.values.data()];
    }

    void number_nodes(Sets& sets) {
        const Ints read = read_sets(automaton_, sets);
        Ints shared(items_.symbols(), kNone);
        for (StateId state = 0; state < automaton_.size(); ++state) {
            poll_host();
            for (Item item : automaton_.kernels[state]) {
                Int own = kNone;
                Int& node = items_.dot(item) == 1 ? shared[items_.lhs[items_.rule[item]]] : own;
                if (node < first_node_[state]) {
                    node = count_of(initial);
                    initial.push_back(Sets::kEmpty);
                    leaders.values.push_back(item);
                }
                kernel_nodes_.push_back(node);
            }
            leaders.end_row();
            for (StateId target : automaton_.goto_targets(state)) initial.push_back(read[target]);
            first_node_.push_back(count_of(initial));
        }
        initial[0] = sets.singleton(kEnd);
    }

    const Automaton& automaton_;
    const Items& items_;
    Ints kernel_nodes_;   // parallel to the kernels' items
    Ints first_node_{0};  // by state, and one more; a state's kernel nodes come first
};

// The terminals that can follow each nonterminal transition and each kernel item.
class Follows {
public:
    const FollowGraph graph;

    Follows(const Automaton& automaton, const Rows& taken, Sets& sets)
        : graph(automaton, sets), set_of_(graph.initial) {
        digraph(graph.includes(taken), set_of_, sets);
    }

    // The LALR(1) lookaheads of any item of a state.
    SetId of_item(StateId state, Item item) const { return set_of_[graph.node(state, item)]; }
    SetId of_slot(StateId state, Int slot) const { return set_of_[graph.slot_node(state, slot)]; }

private:
    Ints set_of_;  // by node
};

// The lookaheads with only the sets that they use.
inline Lookaheads used_sets(const Ints& set_of, const Sets& sets) {
    Lookaheads lookaheads{{}, Sets(sets.width())};
    Bits bits(sets.width());
    for (SetId set : set_of) {
        bits.assign(sets[set]);
        lookaheads.set_of.push_back(lookaheads.sets.number(bits));
    }
    return lookaheads;
}

// The automaton must still have all its transitions: precedence comes afterwards.
inline Lookaheads lalr_lookaheads(const Automaton& automaton, const Rows& taken) {
    Sets sets(automaton.items->terminals);
    const Follows follows(automaton, taken, sets);
    Ints set_of;
    for (StateId state = 0; state < automaton.size(); ++state)
        for (RuleId rule : automaton.reductions[state])
            set_of.push_back(follows.of_item(state, automaton.items->last(rule)));
    return used_sets(set_of, sets);
}

}  // namespace lrgen
