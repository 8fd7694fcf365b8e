// LALR(1) lookaheads after DeRemer and Pennello. The twin of lr/lalr.py, which explains it.
#pragma once

#include "automaton.hpp"
#include "digraph.hpp"

namespace lrgen {

// For each state, the terminals that can be shifted next, after any empty phrases.
inline Ints read_sets(const Automaton& automaton, Sets& sets) {
    Ints read;
    Rows reads;
    Bits shifts(sets.width());
    for (StateId state = 0; state < automaton.size(); ++state) {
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

// A symbol that opens rules of a nonterminal: one such rule's first item, and whether in some
// such rule all the rest can be empty.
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

// The terminals that can follow each nonterminal transition and each kernel item.
class Follows {
public:
    Follows(const Automaton& automaton, Sets& sets)
        : automaton_(automaton),
          items_(*automaton.items),
          target_of_(items_.symbols(), kNone),
          node_of_(items_.symbols(), kNone) {
        number_nodes(sets);
        const auto openings = rule_openings(items_);
        for (StateId state = 0; state < automaton.size(); ++state) relate(state, openings);
        digraph(includes_.take_rows(count_of(set_of_)), set_of_, sets);
    }

    // The LALR(1) lookaheads of any item of a state.
    SetId of_item(StateId state, Item item) const {
        if (item == 0 || items_.dot(item) > 0) return set_of_[kernel_node(state, item)];
        const Slice targets = automaton_.goto_targets(state);
        const StateId target = automaton_.go(state, items_.lhs[items_.rule[item]]);
        const Int* at = std::find(targets.begin(), targets.end(), target);
        return set_of_[first_goto_node_[state] + (at - targets.begin())];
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
            const Int first_node = count_of(set_of_);
            for (Item item : automaton_.kernels[state]) {
                Int own = kNone;
                Int& node = items_.dot(item) == 1 ? shared[items_.lhs[items_.rule[item]]] : own;
                if (node < first_node) {
                    node = count_of(set_of_);
                    set_of_.push_back(Sets::kEmpty);
                }
                kernel_nodes_.push_back(node);
            }
            first_goto_node_.push_back(count_of(set_of_));
            for (StateId target : automaton_.goto_targets(state)) set_of_.push_back(read[target]);
        }
        Bits end(sets.width());
        end.add(kEnd);
        set_of_[0] = sets.number(end);
    }

    void relate(StateId state, const std::vector<std::vector<Opening>>& openings) {
        const Slice gotos = automaton_.goto_targets(state);
        const Ints& access = automaton_.access;
        for (StateId target : automaton_.successors[state]) target_of_[access[target]] = target;
        for (Int i = 0; i < gotos.size(); ++i)
            node_of_[access[gotos[i]]] = first_goto_node_[state] + i;
        auto pass_on = [&](Int source, SymbolId symbol, Item item, bool ends) {
            includes_.add(kernel_node(target_of_[symbol], item + 1), source);
            if (ends && symbol >= items_.terminals) includes_.add(node_of_[symbol], source);
        };
        for (Item item : automaton_.kernels[state])
            if (items_.after[item] != kComplete)
                pass_on(kernel_node(state, item), items_.after[item], item,
                        items_.nullable_from[item + 1]);
        for (StateId target : gotos)
            for (const Opening& opening : openings[access[target]])
                pass_on(node_of_[access[target]], opening.symbol, opening.item, opening.ends);
    }

    const Automaton& automaton_;
    const Items& items_;
    Ints kernel_nodes_;     // parallel to the kernels' items
    Ints first_goto_node_;  // by state
    Ints set_of_;           // by node
    Relation includes_;
    Ints target_of_, node_of_;  // by symbol, for the state in hand
};

// The automaton must still have all its transitions: precedence comes afterwards.
inline Lookaheads lalr_lookaheads(const Automaton& automaton) {
    const Items& items = *automaton.items;
    Sets sets(items.terminals);
    const Follows follows(automaton, sets);
    Lookaheads lookaheads{{}, Sets(items.terminals)};  // only the sets that are used
    Bits bits(items.terminals);
    for (StateId state = 0; state < automaton.size(); ++state) {
        for (RuleId rule : automaton.reductions[state]) {
            bits.clear();
            bits.add_all(sets[follows.of_item(state, items.first[rule] + items.length(rule))]);
            lookaheads.set_of.push_back(lookaheads.sets.number(bits));
        }
    }
    return lookaheads;
}

}  // namespace lrgen
