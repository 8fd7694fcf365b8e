// Copies of LR(0) states that differ in lookaheads. The twin of lr/methods/isocores.py, which
// explains it.
#pragma once

#include "lalr.hpp"

namespace lrgen {

using Slot = Int;

// Where, within its state, an item gets its lookaheads from.
class Sources {
public:
    struct ItemSource {
        SetId always;
        Slice slots;
    };

    Sources(const FollowGraph& graph, Sets& sets)
        : graph_(graph),
          sets_(sets),
          bits_(sets.width()),
          always_(graph.initial),
          slots_of_(always_.size(), Sets::kEmpty) {
        Int width = 0;
        for (StateId state = 0; state < graph.leaders.size(); ++state)
            width = std::max(width, graph.leaders[state].size());
        Sets slot_sets(width);
        Ints alone;  // by slot: the set of just that slot
        for (Slot slot = 0; slot < width; ++slot) alone.push_back(slot_sets.singleton(slot));
        for (StateId state = 0; state < graph.leaders.size(); ++state) {
            for (Slot slot = 0; slot < graph.leaders[state].size(); ++slot) {
                const Int node = graph.node(state, graph.leaders[state][slot]);
                always_[node] = Sets::kEmpty;
                slots_of_[node] = alone[slot];
            }
        }
        const Rows includes = graph.includes(Rows());
        digraph(includes, always_, sets);
        digraph(includes, slots_of_, slot_sets);
        for (SetId set = 0; set < slot_sets.size(); ++set) {
            poll_host();
            for (Slot slot = 0; slot < width; ++slot)
                if (slot_sets.contains(set, slot)) slots_.values.push_back(slot);
            slots_.end_row();
        }
    }

    ItemSource of_item(StateId core, Item item) const {
        const Int node = graph_.node(core, item);
        return {always_[node], slots_[slots_of_[node]]};
    }

    // `masks` has a set for each slot of the core.
    SetId lookaheads(StateId core, Slice masks, Item item) {
        const auto [always, slots] = of_item(core, item);
        if (slots.empty()) return always;
        if (always == Sets::kEmpty && slots.size() == 1) return masks[slots[0]];
        bits_.assign(sets_[always]);
        for (Slot slot : slots) bits_.add_all(sets_[masks[slot]]);
        return sets_.number(bits_);
    }

    // Appends to `passed` the lookaheads that a copy of a core passes to one of its successors.
    void propagate(StateId core, Slice masks, StateId target, Ints& passed) {
        for (Item item : graph_.leaders[target])
            passed.push_back(lookaheads(core, masks, item - 1));
    }

private:
    const FollowGraph& graph_;
    Sets& sets_;
    Bits bits_;
    Ints always_, slots_of_;  // by node
    Rows slots_;
};

// The successors of a core in the order that numbers them: those on nonterminals first.
inline Ints numbering_row(const Automaton& lr0, StateId core) {
    Ints row(lr0.successors[core].begin(), lr0.successors[core].end());
    std::rotate(row.begin(), row.begin() + lr0.shift_targets(core).size(), row.end());
    return row;
}

// Stores a row that is in the order of `numbering_row`.
inline void store_row(const Automaton& lr0, StateId core, Ints& row, Rows& successors) {
    std::rotate(row.begin(), row.begin() + lr0.goto_targets(core).size(), row.end());
    successors.append(row);
}

inline Automaton copy_cores(const Automaton& lr0, const Ints& cores, Rows successors) {
    Rows kernels, reductions;
    InterruptPoller poller;
    for (StateId core : cores) {
        poller.step(lr0.kernels[core].size());
        kernels.append(lr0.kernels[core]);
        reductions.append(lr0.reductions[core]);
    }
    return {lr0.items, std::move(kernels), std::move(successors), std::move(reductions)};
}

}  // namespace lrgen
