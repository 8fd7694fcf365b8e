// The three runtimes and the recogniser.
#include "../engine/runtime/glr_scanning.hpp"
#include "../engine/runtime/recogniser.hpp"
#include "../engine/runtime/shift_first/parser.hpp"
#include "callback.hpp"
#include "convert.hpp"
#include "outcome.hpp"

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace lrgen::binding {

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
    module.def("parse_glr",
               [](const Table& table, Tokens& tokens, bool every, bool tally, std::int64_t nodes) {
                   return from_outcome(without_gil([&] {
                       return parse_any_by_glr(table, tokens, every, tally, Quota(nodes));
                   }));
               });
    module.def("parse_shift_first", [](const Table& table, Tokens& tokens, nb::handle rank,
                                       std::int64_t budget, bool tally, std::int64_t nodes) {
        Low low;
        High high;
        Callback callback(rank);
        // The built-in rankers come as a bool: whether it is `high`.
        Ranker& built_in = rank.is(Py_True) ? static_cast<Ranker&>(high) : low;
        Ranker& ranker = nb::isinstance<nb::bool_>(rank) ? built_in : callback;
        return from_outcome(without_gil(
            [&] { return parse_shift_first(table, tokens, ranker, budget, tally, Quota(nodes)); }));
    });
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
