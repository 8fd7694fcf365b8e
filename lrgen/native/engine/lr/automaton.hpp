// The states of an LR automaton, before any lookahead. The twin of lr/automaton.py.
#pragma once

#include <memory>

#include "../base/sets.hpp"
#include "items.hpp"

namespace lrgen {

struct Automaton {
    std::shared_ptr<const Items> items;
    Rows kernels;
    Rows successors;  // in the order of their access symbols
    Rows reductions;
    Ints access;  // by state: the symbol on which it is entered
    StateId accept_state;

    Automaton(std::shared_ptr<const Items> grammar, Rows kernel_rows, Rows successor_rows,
              Rows reduction_rows)
        : items(std::move(grammar)),
          kernels(std::move(kernel_rows)),
          successors(std::move(successor_rows)),
          reductions(std::move(reduction_rows)),
          access{kNone} {
        for (StateId state = 1; state < size(); ++state)
            access.push_back(items->after[kernels[state][0] - 1]);
        accept_state = go(0, items->start());
    }

    Int size() const { return kernels.size(); }

    // `goto` in the twin.
    StateId go(StateId state, SymbolId symbol) const {
        const Int* found = search(state, symbol);
        return found != successors[state].end() && access[*found] == symbol ? *found : kNone;
    }
    Slice shift_targets(StateId state) const {
        return {successors[state].begin(), search(state, items->terminals)};
    }
    Slice goto_targets(StateId state) const {
        return {search(state, items->terminals), successors[state].end()};
    }

private:
    const Int* search(StateId state, SymbolId symbol) const {
        const Slice row = successors[state];
        return std::partition_point(row.begin(), row.end(),
                                    [&](StateId target) { return access[target] < symbol; });
    }
};

struct Lookaheads {
    Ints set_of;  // for each entry of the automaton's reductions
    Sets sets;
};

}  // namespace lrgen
