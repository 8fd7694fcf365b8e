// What a run hands back to Python. runtime/engine.py is the other end.
#pragma once

#include "../engine/runtime/outcome.hpp"
#include "convert.hpp"

namespace lrgen::binding {

// The fields of runtime.outcome.Outcome, in their order.
inline nb::tuple from_outcome(Outcome outcome) {
    const Stats& s = outcome.stats;
    nb::list conflicts;
    for (const Encounter& met : outcome.conflicts)
        conflicts.append(nb::make_tuple(met.state, met.terminal, met.position, met.times));
    return nb::make_tuple(
        to_memoryview(std::move(outcome.records)), outcome.root, outcome.packed, outcome.position,
        outcome.expected, outcome.endless,
        nb::make_tuple(s.shifts, s.reductions, s.nodes, s.delta_shifts, s.pseudo_shifts, s.splits,
                       s.decisions, s.backups, s.handovers),
        conflicts, outcome.unsure);
}

}  // namespace lrgen::binding
