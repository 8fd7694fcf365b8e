// The three runtimes, and the choice of a forest's preferred tree.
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
    module.def("parse_glr", [](const Table& table, Tokens& tokens, bool tally, std::int64_t nodes) {
        return from_outcome(
            without_gil([&] { return parse_glr(table, tokens, tally, Quota(nodes)); }));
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
    module.def("preferred_tree", [](const Buffer& records, Node root, const Ints& dprecs) {
        Column tree;
        const Node top = without_gil(
            [&] { return append_preferred_tree(tree, to_slice(records), root, dprecs); });
        return nb::make_tuple(to_memoryview(std::move(tree)), top);
    });
}

}  // namespace lrgen::binding
