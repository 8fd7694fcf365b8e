// IELR(1) after Denny and Malloy. The twin of lr/methods/ielr.py, which explains it.
#pragma once

#include <deque>

#include "annotations.hpp"

namespace lrgen {

// For each slot of a core, the terminals that its annotations ask about.
inline Ints lookahead_filter(const Annotations& annotations, StateId core, Int slots, Sets& sets) {
    std::vector<Bits> masks(slots, Bits(sets.width()));
    for (Int number : annotations.of_state(core)) {
        const Annotation annotation = annotations[number];
        for (Int i = 0; i < annotation.size(); ++i)
            if (annotation.slot(i) != kAlways)
                masks[annotation.slot(i)].add(annotation.inadequacy.terminal);
    }
    Ints filter;
    for (const Bits& mask : masks) filter.push_back(sets.number(mask));
    return filter;
}

inline bool is_compatible(const Ints& ours, const Ints& theirs) {
    return std::equal(ours.begin(), ours.end(), theirs.begin(), [](Dominant a, Dominant b) {
        return a == b || a == kNoAction || b == kNoAction;
    });
}

struct Isocore {
    StateId core;
    Ints masks;
    Ints dominants;  // one for each annotation of the core
    Ints targets;    // in the order of `numbering_row`
    bool waiting;
};

class Splitter {
public:
    Splitter(const Automaton& lr0, Sources& sources, const Annotations& annotations,
             const Rows& filters, Sets& sets, Budget& budget)
        : lr0_(lr0),
          sources_(sources),
          annotations_(annotations),
          filters_(filters),
          sets_(sets),
          budget_(budget),
          bits_(sets.width()),
          copies_(lr0.size()) {}

    std::vector<Isocore> split_states() {
        place(0, Ints{intersection(filters_[0][0], sets_.singleton(kEnd))});
        for (; !todo_.empty(); todo_.pop_front()) {
            Isocore& state = states_[todo_.front()];  // valid until the first `successor`
            state.waiting = false;
            const StateId core = state.core;
            const Ints masks = state.masks;
            budget_.spend(state.targets.size());
            Ints targets = numbering_row(lr0_, core);
            for (StateId& target : targets) target = successor(core, masks, target);
            states_[todo_.front()].targets = std::move(targets);
        }
        return std::move(states_);
    }

private:
    StateId successor(StateId core, Slice masks, StateId target) {
        const Slice filter = filters_[target];
        if (annotations_.of_state(target).empty())
            return copies_[target].empty() ? place(target, filter) : copies_[target][0];
        key_.clear();
        sources_.propagate(core, masks, target, key_);
        budget_.spend(key_.size());
        for (Slot slot = 0; slot < filter.size(); ++slot)
            key_[slot] = intersection(key_[slot], filter[slot]);
        key_.push_back(target);
        const Int number = keys_.number(key_);
        key_.pop_back();
        if (number == Int(placed_.size())) placed_.push_back(place(target, key_));
        return placed_[number];
    }

    // The state that takes these lookaheads: the first compatible copy, or a new one.
    StateId place(StateId core, Slice masks) {
        Ints dominants;
        for (Int number : annotations_.of_state(core))
            dominants.push_back(annotations_[number].dominant(masks, sets_, present_));
        budget_.spend(dominants.size() * (1 + copies_[core].size()));
        for (StateId number : copies_[core]) {
            if (is_compatible(states_[number].dominants, dominants)) {
                merge(number, masks, dominants);
                return number;
            }
        }
        const StateId number = count_of(states_);
        budget_.check_states(number + 1);
        states_.push_back({core, Ints(masks.begin(), masks.end()), std::move(dominants), {}, true});
        copies_[core].push_back(number);
        todo_.push_back(number);
        return number;
    }

    // A state that gains lookaheads must pass them on, perhaps to other successors.
    void merge(StateId number, Slice masks, const Ints& dominants) {
        Isocore& state = states_[number];
        bool grown = false;
        for (Slot slot = 0; slot < masks.size(); ++slot) {
            bits_.assign(sets_[state.masks[slot]]);
            bits_.add_all(sets_[masks[slot]]);
            const SetId merged = sets_.number(bits_);
            grown |= std::exchange(state.masks[slot], merged) != merged;
        }
        if (!grown) return;
        for (std::size_t i = 0; i < dominants.size(); ++i)
            state.dominants[i] = std::max(state.dominants[i], dominants[i]);
        if (!std::exchange(state.waiting, true)) todo_.push_back(number);
    }

    SetId intersection(SetId a, SetId b) {
        if (a == Sets::kEmpty || b == Sets::kEmpty) return Sets::kEmpty;
        bits_.assign(sets_[a]);
        bits_.keep_only(sets_[b]);
        return sets_.number(bits_);
    }

    const Automaton& lr0_;
    Sources& sources_;
    const Annotations& annotations_;
    const Rows& filters_;
    Sets& sets_;
    Budget& budget_;
    Bits bits_;
    std::vector<Isocore> states_;
    std::vector<Ints> copies_;  // by core
    Interner keys_;             // a set for each slot, then the core
    Ints placed_;               // by key: the state that took it
    std::deque<StateId> todo_;
    Ints key_, present_;
};

// Drops the states that lost all their predecessors, and numbers the rest as LR(0) does.
inline Automaton reachable(const Automaton& lr0, std::vector<Isocore> states) {
    Ints order{0}, numbers(states.size(), kNone), cores;
    numbers[0] = 0;
    Rows successors;
    for (std::size_t next = 0; next < order.size(); ++next) {
        Isocore& state = states[order[next]];
        for (StateId& target : state.targets) {
            if (numbers[target] == kNone) {
                numbers[target] = Int(order.size());
                order.push_back(target);
            }
            target = numbers[target];
        }
        store_row(lr0, state.core, state.targets, successors);
        cores.push_back(state.core);
    }
    return copy_cores(lr0, cores, std::move(successors));
}

inline Automaton build_ielr(const Automaton& lr0, const Winners& winners, Budget budget) {
    Sets sets(lr0.items->terminals);
    const Follows follows(lr0, lr0.successors, sets);
    Sources sources(follows.graph, sets);
    const Annotations annotations(lr0, follows, sources, sets, winners, budget);
    Rows filters;
    for (StateId core = 0; core < lr0.size(); ++core)
        filters.append(
            lookahead_filter(annotations, core, follows.graph.leaders[core].size(), sets));
    return reachable(lr0,
                     Splitter(lr0, sources, annotations, filters, sets, budget).split_states());
}

}  // namespace lrgen
