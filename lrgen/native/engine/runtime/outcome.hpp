// What a run of any strategy hands back. The twin of runtime/outcome.py.
#pragma once

#include <array>

#include "../base/hashing.hpp"
#include "../trees/arena.hpp"

namespace lrgen {

struct Stats {
    std::int64_t shifts = 0, reductions = 0, nodes = 0, delta_shifts = 0, pseudo_shifts = 0,
                 splits = 0, decisions = 0, backups = 0, handovers = 0;

    // Adds steps that each pushed one entry.
    void count(std::int64_t more_shifts, std::int64_t more_reductions) {
        shifts += more_shifts;
        reductions += more_reductions;
        nodes += more_shifts + more_reductions;
    }
    std::int64_t steps() const { return shifts + reductions + splits + decisions + backups; }
};

struct Encounter {
    StateId state;
    SymbolId terminal;  // for a shift/shift conflict, ~terminal of the first usable category
    Int position;
    std::int64_t times;
};

class Outcome {
public:
    Column records;
    Node root = kNoNode;
    bool packed = false;
    Int position = 0;
    Ints expected;
    bool endless = false, unsure = false;
    Stats stats;
    std::vector<Encounter> conflicts;
    std::vector<std::array<Int, 3>> overruled;  // what shift-first tried in spite of a veto

    // Without `tally`, `conflicts` stays empty.
    explicit Outcome(bool tally) : tally_(tally) {}

    bool accepted() const { return root != kNoNode; }

    void meet(StateId state, SymbolId terminal, Int at) {
        if (!tally_) return;
        const auto [index, added] = conflict_index_.find_or_add(state, terminal, 0);
        if (added) {
            *index = count_of(conflicts);
            conflicts.push_back({state, terminal, at, 0});
        }
        ++conflicts[*index].times;
    }

private:
    bool tally_;
    TripleMap conflict_index_;
};

}  // namespace lrgen
