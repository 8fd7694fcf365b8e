// What an automaton says of its loops. The twin of lr/loops.py.
#pragma once

#include <unordered_map>

#include "../base/hashing.hpp"
#include "../grammar/origin.hpp"
#include "automaton.hpp"

namespace lrgen {

class LoopSteps {
public:
    LoopSteps(const Automaton& automaton, Slice decisions)
        : kernels_(automaton.kernels), items_(*automaton.items), decisions_(decisions) {}

    bool has_steps(StateId state) const {
        const Slice kernel = kernels_[state];
        return std::any_of(kernel.begin(), kernel.end(), [&](Item i) { return starts_step(i); });
    }

    // The symbols that can start a step of a loop.
    const std::vector<bool>& continuations(SymbolId loop) {
        std::vector<bool>& found = continuations_[loop];
        if (found.empty()) found = left_corners(steps_of(loop));
        return found;
    }

    // Whether the terminal can only start steps here that `inner` has too, and is greedy in.
    bool yields(StateId state, SymbolId terminal, SymbolId inner) {
        const auto [known, is_new] = yields_.find_or_add(state, terminal, inner);
        if (!is_new) return *known;
        Ints greedy, others;
        for (Item step : steps_of(inner))
            if (!(decisions_[items_.rule[step]] & RuleDecision::kLazy)) greedy.push_back(step);
        *known = false;
        if (greedy.empty()) return false;
        for (Item item : kernels_[state]) {
            const auto is_alike = [&](Item step) { return has_same_rest(item, step); };
            if (!starts_step(item) || std::none_of(greedy.begin(), greedy.end(), is_alike))
                others.push_back(item);
        }
        *known = !left_corners(std::move(others))[terminal];
        return *known;
    }

private:
    bool starts_step(Item item) const {
        return items_.dot(item) == 1 && decisions_[items_.rule[item]] & RuleDecision::kStep;
    }

    Ints steps_of(SymbolId loop) const {
        Ints steps;
        for (Item item : items_.starting[loop])
            if (items_.after[item] == loop) steps.push_back(item + 1);
        return steps;
    }

    bool has_same_rest(Item one, Item other) const {
        for (; items_.after[one] == items_.after[other]; ++one, ++other)
            if (items_.after[one] < 0) return true;
        return false;
    }

    // The symbols that can come first after the dots, or after empty phrases there.
    std::vector<bool> left_corners(Ints todo) const {
        std::vector<bool> found(items_.symbols());
        while (!todo.empty()) {
            const Item item = todo.back();
            todo.pop_back();
            const SymbolId symbol = items_.after[item];
            if (symbol < 0) continue;
            if (items_.nullable[symbol]) todo.push_back(item + 1);
            if (found[symbol]) continue;
            found[symbol] = true;
            for (Item first : items_.starting[symbol]) todo.push_back(first);
        }
        return found;
    }

    const Rows& kernels_;
    const Items& items_;
    Slice decisions_;
    std::unordered_map<SymbolId, std::vector<bool>> continuations_;
    TripleMap yields_;
};

}  // namespace lrgen
