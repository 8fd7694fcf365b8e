// Canonical LR(1), as LR(0) cores with lookaheads for their kernels. The twin of lr/methods/lr1.py.
#pragma once

#include "budget.hpp"
#include "isocores.hpp"

namespace lrgen {

inline std::pair<Automaton, Lookaheads> build_lr1(const Automaton& lr0, const Budget& budget) {
    Sets sets(lr0.items->terminals);
    const FollowGraph graph(lr0, sets);
    Sources sources(graph, sets);
    Interner states;  // the core, then a set for each slot
    states.number(Ints{0, sets.singleton(kEnd)});
    Rows successors;
    Ints cores, masks, key, lookaheads;
    for (StateId state = 0; state < states.rows.size(); ++state) {
        const StateId core = states.rows[state][0];
        cores.push_back(core);
        masks.assign(states.rows[state].begin() + 1, states.rows[state].end());
        Ints row = numbering_row(lr0, core);
        for (StateId& target : row) {
            key.assign(1, target);
            sources.propagate(core, masks, target, key);
            target = states.number(key);
        }
        budget.check_states(states.rows.size());
        store_row(lr0, core, row, successors);
        for (RuleId rule : lr0.reductions[core])
            lookaheads.push_back(sources.lookaheads(core, masks, lr0.items->last(rule)));
    }
    return {copy_cores(lr0, cores, std::move(successors)), used_sets(lookaheads, sets)};
}

}  // namespace lrgen
