// The LR(0) automaton, with closures shared between states. The twin of lr/methods/lr0.py.
#pragma once

#include <deque>

#include "../../base/hashing.hpp"
#include "../automaton.hpp"
#include "budget.hpp"

namespace lrgen {

// What a set of items can do: the items that each symbol leads to, and the finished rules.
struct Moves {
    Ints symbols;  // in rising order
    Rows advanced;
    Ints targets;
    Ints complete;

    Moves(const Items& items, Slice members) {
        std::vector<std::pair<SymbolId, Item>> moves;
        for (Item item : members) {
            if (items.after[item] != kComplete)
                moves.push_back({items.after[item], item + 1});
            else if (items.rule[item] != 0)
                complete.push_back(items.rule[item]);
        }
        std::sort(moves.begin(), moves.end());
        for (std::size_t i = 0; i < moves.size(); ++i) {
            advanced.values.push_back(moves[i].second);
            if (i + 1 == moves.size() || moves[i + 1].first != moves[i].first) {
                symbols.push_back(moves[i].first);
                advanced.end_row();
            }
        }
        targets.assign(symbols.size(), kNone);
    }

    Int index_from(SymbolId symbol) const {
        return Int(std::lower_bound(symbols.begin(), symbols.end(), symbol) - symbols.begin());
    }
};

// The moves of closures, shared between the states that have the same one.
class Predictions {
public:
    explicit Predictions(const Items& items) : items_(items) {}

    Moves& of(const Moves& own) {
        const Int* symbols = own.symbols.data();
        const Slice wanted(symbols + own.index_from(items_.terminals),
                           symbols + own.symbols.size());
        const Int number = wanted_.number(wanted);
        if (number == Int(closure_of_.size())) {
            const Ints predicted = items_.predicted(wanted);
            closure_of_.push_back(predicted_.number(predicted));
            if (closure_of_.back() == Int(closures_.size())) {
                Ints members;
                for (SymbolId symbol : predicted)
                    for (Item item : items_.starting[symbol]) members.push_back(item);
                closures_.emplace_back(items_, members);
            }
        }
        return closures_[closure_of_[number]];
    }

private:
    const Items& items_;
    Interner wanted_, predicted_;
    Ints closure_of_;
    std::deque<Moves> closures_;
};

// Appends the successors on the symbols from `low` up to `high`, numbering those that are new.
inline void add_successors(const Moves& own, Moves& shared, SymbolId low, SymbolId high,
                           Interner& kernels, Ints& row) {
    Int i = own.index_from(low), j = shared.index_from(low);
    const Int own_end = own.index_from(high), shared_end = shared.index_from(high);
    Ints kernel;
    while (i < own_end || j < shared_end) {
        if (i == own_end || (j < shared_end && shared.symbols[j] < own.symbols[i])) {
            if (shared.targets[j] == kNone) shared.targets[j] = kernels.number(shared.advanced[j]);
            row.push_back(shared.targets[j++]);
            continue;
        }
        const bool both = j < shared_end && shared.symbols[j] == own.symbols[i];
        const Slice mine = own.advanced[i++], theirs = both ? shared.advanced[j++] : Slice();
        kernel.resize(mine.size() + theirs.size());
        std::merge(mine.begin(), mine.end(), theirs.begin(), theirs.end(), kernel.begin());
        row.push_back(kernels.number(kernel));
    }
}

inline Automaton build_lr0(std::shared_ptr<const Items> items, const Budget& budget) {
    Interner kernels;
    kernels.number(Ints{0});
    Predictions predictions(*items);
    Rows successors, reductions;
    Ints gotos;
    for (StateId state = 0; state < kernels.rows.size(); ++state) {
        Moves own(*items, kernels.rows[state]);
        Moves& shared = predictions.of(own);
        gotos.clear();  // numbered first, as in the textbooks, but stored last
        add_successors(own, shared, items->terminals, items->symbols(), kernels, gotos);
        add_successors(own, shared, 0, items->terminals, kernels, successors.values);
        successors.append(gotos);
        budget.check_states(kernels.rows.size());
        own.complete.insert(own.complete.end(), shared.complete.begin(), shared.complete.end());
        std::sort(own.complete.begin(), own.complete.end());
        reductions.append(own.complete);
    }
    return {std::move(items), std::move(kernels.rows), std::move(successors),
            std::move(reductions)};
}

}  // namespace lrgen
