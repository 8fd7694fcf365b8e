// The three runtimes, the recogniser and recovery.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/unique_ptr.h>

#include "../engine/parsing/recovery/grafting.hpp"
#include "../engine/parsing/recovery/repairer.hpp"
#include "../engine/runtime/glr_ordered.hpp"
#include "../engine/runtime/glr_scanning.hpp"
#include "../engine/runtime/recogniser.hpp"
#include "../engine/runtime/shift_first/handover.hpp"
#include "callback.hpp"
#include "convert.hpp"
#include "outcome.hpp"

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace lrgen::binding {

namespace {

using Budget = std::tuple<std::int64_t, std::int64_t, std::int64_t, Int>;
using SearchLimits = std::tuple<std::int64_t, std::int64_t, std::int64_t>;

struct RecoveryRows {
    Rows rows;
};

Ints to_list(Slice values) { return {values.begin(), values.end()}; }

nb::tuple from_token(const Tokens& tokens, const StreamToken& token) {
    const nb::tuple categories(nb::cast(to_list(tokens.categories_of(token.kind))));
    return nb::make_tuple(token.start, token.end, categories, nb::none(), token.fault);
}

nb::list incidents(Repairer& repairer) {
    const Tokens& tokens = repairer.draft.slots;
    nb::list all;
    for (const Incident& found : repairer.incidents) {
        nb::list edits;
        for (const RepairEdit& edit : found.edits)
            edits.append(nb::make_tuple(Int(edit.kind), from_token(tokens, edit.token)));
        all.append(nb::make_tuple(from_token(tokens, found.token), found.expected,
                                  repairer.draft.position_of(found.slot), edits, found.by_rule,
                                  found.searched));
    }
    return all;
}

nb::tuple from_grafted(Grafted grafted) {
    std::vector<Ints> rules;
    for (Int i = 0; i < grafted.rules.size(); ++i) rules.push_back(to_list(grafted.rules[i]));
    return nb::make_tuple(std::make_unique<Tokens>(std::move(grafted.words)),
                          to_memoryview(std::move(grafted.records)), grafted.root, rules);
}

// Without records, it takes over those of the repairer's own run.
nb::tuple graft(Repairer& repairer, const Table& table, const std::optional<Buffer>& records,
                Node root) {
    return from_grafted(without_gil([&] {
        Column own = std::move(repairer.outcome().records);
        if (records) own = to_slice(*records);
        Grafter grafter(table.items(), repairer.draft);
        if (root == kNoNode) return std::move(grafter).error_tree();
        return std::move(grafter).forest(std::move(own), root);
    }));
}

auto parse_in_order(const Table& table, Tokens& tokens, const Buffer& decisions, bool first_only,
                    bool stops_early, nb::handle holds, bool tally, std::int64_t nodes) {
    OrderedOptions options{first_only, stops_early, {}};
    if (!holds.is_none())
        options.holds = [holds](RuleId rule, Int position) {
            return with_gil([&] { return bool(nb::bool_(holds(rule, position))); });
        };
    return from_outcome(without_gil([&] {
        return OrderedGlrRun(table, tokens, to_slice(decisions), options, tally, Quota(nodes))
            .parse();
    }));
}

void bind_recovery(nb::module_& module) {
    nb::class_<RecoveryRows>(module, "RecoveryRows")
        .def("__init__", [](RecoveryRows* self, const RowBuffers& rows) {
            new (self) RecoveryRows{to_rows(rows)};
        });
    nb::class_<Repairer>(module, "Repairer")
        .def(
            "__init__",
            [](Repairer* self, const Table& table, const RecoveryRows& data, Tokens& tokens,
               const std::optional<Offsets>& offsets, bool general, Budget budget,
               std::int64_t nodes) {
                if (offsets) {
                    tokens.starts = to_slice(offsets->first);
                    tokens.ends = to_slice(offsets->second);
                }
                const auto [per_error, per_input, per_token_read, count] = budget;
                new (self) Repairer(table, data.rows, tokens, general,
                                    {per_error, per_input, per_token_read, count}, Quota(nodes));
            },
            nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(),
            nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>(), nb::keep_alive<1, 4>())
        .def("fill",
             [](Repairer& self, const Buffer& kinds, const Buffer& starts, const Buffer& ends) {
                 self.stream().fill(to_slice(kinds), to_slice(starts), to_slice(ends));
             })
        .def("repair", [](Repairer& self) { return without_gil([&] { return self.repair(); }); })
        .def("incidents", &incidents)
        .def_ro("has_forks", &Repairer::has_forks)
        .def_prop_ro("root", [](Repairer& self) { return self.outcome().root; })
        .def_prop_ro("met_conflicts",
                     [](Repairer& self) { return !self.outcome().conflicts.empty(); })
        .def("missing", [](Repairer& self) { return self.draft.missing_tokens(); })
        .def("tokens", [](Repairer& self) { return std::make_unique<Tokens>(self.draft.tokens()); })
        .def("take_records",
             [](Repairer& self) { return to_memoryview(std::move(self.outcome().records)); })
        .def("graft", &graft, nb::arg(), nb::arg().none(), nb::arg());
}

}  // namespace

void bind_runtimes(nb::module_& module) {
#ifdef MADV_HUGEPAGE
    // Faults on fresh small pages cost as much as the parsing that fills them.
    on_large_block = [](void* block, std::size_t bytes) {
        const std::size_t lead = reinterpret_cast<std::uintptr_t>(block) % sysconf(_SC_PAGESIZE);
        madvise(static_cast<char*>(block) - lead, lead + bytes, MADV_HUGEPAGE);
    };
#endif
    module.def("parse_lr", [](const Table& table, Tokens& tokens) {
        return from_outcome(without_gil([&] { return parse_lr(table, tokens); }));
    });
    module.def(
        "parse_glr",
        [](const Table& table, Tokens& tokens, bool every, bool tally, std::int64_t nodes,
           bool dynamic) {
            return from_outcome(without_gil([&] {
                return parse_any_by_glr(table, tokens, every, tally, Quota(nodes), dynamic);
            }));
        },
        nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg("dynamic") = false);
    module.def("parse_in_order", &parse_in_order, nb::arg(), nb::arg(), nb::arg(), nb::arg(),
               nb::arg(), nb::arg().none(), nb::arg(), nb::arg());
    module.def("parse_shift_first", [](const Table& table, Tokens& tokens, nb::handle rank,
                                       SearchLimits limits, bool tally, std::int64_t nodes) {
        Low low;
        High high;
        Callback callback(rank);
        // The built-in rankers come as a bool: whether it is `high`.
        Ranker& built_in = rank.is(Py_True) ? static_cast<Ranker&>(high) : low;
        Ranker& ranker = nb::isinstance<nb::bool_>(rank) ? built_in : callback;
        const SearchBudget budget{std::get<0>(limits), std::get<1>(limits), std::get<2>(limits)};
        Outcome outcome = without_gil(
            [&] { return parse_shift_first(table, tokens, ranker, budget, tally, Quota(nodes)); });
        nb::list overruled;
        for (const auto& [rule, start, end] : outcome.overruled)
            overruled.append(nb::make_tuple(rule, start, end));
        return nb::make_tuple(from_outcome(std::move(outcome)), overruled);
    });
    bind_recovery(module);
    // Copies of a push parser share it, so it keeps the GIL and runs no signal handler.
    nb::class_<Recogniser>(module, "Recogniser")
        .def(
            "__init__",
            [](Recogniser* self, const Table& table, bool general, std::int64_t nodes) {
                new (self) Recogniser(table, general, Quota(nodes));
            },
            nb::keep_alive<1, 2>())
        .def_prop_ro("start", [](const Recogniser&) { return Recogniser::kStart; })
        .def("feed", &Recogniser::feed, nb::call_guard<Uninterrupted>())
        .def("can_shift", &Recogniser::can_shift, nb::call_guard<Uninterrupted>())
        .def("longest_sentence", &Recogniser::longest_sentence)
        .def("expected", &Recogniser::expected, nb::call_guard<Uninterrupted>());
}

}  // namespace lrgen::binding
