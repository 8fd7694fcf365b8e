// The three runtimes, and the choice of a forest's preferred tree.
#include "../engine/shift_first.hpp"
#include "callback.hpp"
#include "convert.hpp"

namespace lrgen::binding {
namespace {

// The fields of runtime.outcome.Outcome, in their order.
nb::tuple from_outcome(Outcome outcome) {
    const Stats& s = outcome.stats;
    nb::list conflicts;
    for (const Encounter& met : outcome.conflicts)
        conflicts.append(nb::make_tuple(met.state, met.terminal, met.position, met.times));
    return nb::make_tuple(
        to_memoryview(std::move(outcome.records)), outcome.root, outcome.packed, outcome.position,
        outcome.expected, outcome.endless,
        nb::make_tuple(s.shifts, s.reductions, s.nodes, s.delta_shifts, s.pseudo_shifts, s.splits,
                       s.decisions, s.backups, s.handovers),
        conflicts);
}

}  // namespace

void bind_runtimes(nb::module_& module) {
    module.def("parse_lr", [](const Table& table, Tokens& tokens) {
        return from_outcome(without_gil([&] { return parse_lr(table, tokens); }));
    });
    module.def("parse_glr", [](const Table& table, Tokens& tokens, bool tally) {
        return from_outcome(without_gil([&] { return parse_glr(table, tokens, tally); }));
    });
    module.def("parse_shift_first", [](const Table& table, Tokens& tokens, nb::handle rank,
                                       std::int64_t budget, bool tally) {
        Low low;
        High high;
        Callback callback(rank);
        // The built-in rankers come as a bool: whether it is `high`.
        Ranker& built_in = rank.is(Py_True) ? static_cast<Ranker&>(high) : low;
        Ranker& ranker = nb::isinstance<nb::bool_>(rank) ? built_in : callback;
        return from_outcome(
            without_gil([&] { return parse_shift_first(table, tokens, ranker, budget, tally); }));
    });
    module.def("preferred_tree", [](const Buffer& records, Node root, const Ints& dprecs) {
        Ints tree;
        const Node top = without_gil(
            [&] { return append_preferred_tree(tree, to_slice(records), root, dprecs); });
        return nb::make_tuple(to_memoryview(std::move(tree)), top);
    });
}

}  // namespace lrgen::binding
