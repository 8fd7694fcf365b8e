// Best trees, inside probabilities and best-first parsing.
#include "../engine/chart/best_first.hpp"
#include "../engine/trees/forest/inside.hpp"
#include "../engine/trees/forest/order.hpp"
#include "convert.hpp"

namespace lrgen::binding {
namespace {

using Reals = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using WeightBuffers = std::pair<Reals, Reals>;

Weights to_weights(const WeightBuffers& given) {
    return {given.first.size() ? given.first.data() : nullptr,
            given.second.size() ? given.second.data() : nullptr};
}

std::vector<double> to_reals(const Reals& reals) {
    return {reals.data(), reals.data() + reals.size()};
}

auto cheapest_tree(const Buffer& records, Node root, const Ints& dprecs, WeightBuffers costs) {
    Column tree;
    const Node top = without_gil([&] {
        return append_preferred_tree(tree, to_slice(records), root, dprecs, to_weights(costs));
    });
    return std::pair(to_memoryview(std::move(tree)), top);
}

auto first_tree(const Buffer& records, Node root, const Buffer& decisions) {
    Column tree;
    const Node top = without_gil([&] {
        return DerivationOrder(to_slice(decisions))
            .append_first_tree(tree, to_slice(records), root);
    });
    return std::pair(to_memoryview(std::move(tree)), top);
}

// Three doubles at `node / kChildren * 3`: the cost, the size and the record of its best tree.
nb::bytes best_scores(const Buffer& buffer, Node root, const Ints& dprecs, WeightBuffers costs) {
    const Slice records = to_slice(buffer);
    std::vector<double> flat((std::size_t(records.size()) / kChildren + 1) * 3);
    without_gil([&] {
        const BestScores best(records, root, dprecs, to_weights(costs));
        for (Node node : postorder(records, root).nodes) {
            double* at = flat.data() + std::size_t(node / kChildren) * 3;
            at[0] = best[node].cost, at[1] = best[node].size, at[2] = best[node].record;
        }
    });
    return nb::bytes(static_cast<const void*>(flat.data()), flat.size() * sizeof(double));
}

// The records, the root, the arcs and the phrases.
nb::tuple parse_best_first(const Suffixes& suffixes, const Buffer& words, const Reals& costs,
                           Int first, Int last, std::int64_t nodes) {
    Column records;
    const auto [root, arcs, phrases] = without_gil([&] {
        BestFirst agenda(suffixes, to_slice(words), costs.data(), first, last, Quota(nodes));
        const Node found = agenda.search(records);
        return std::tuple(found, agenda.arcs, agenda.constituents);
    });
    return nb::make_tuple(to_memoryview(std::move(records)), root, arcs, phrases);
}

}  // namespace

void bind_weights(nb::module_& module) {
    nb::class_<Suffixes>(module, "Suffixes")
        .def("__init__", [](Suffixes* self, Int terminals, Int symbols, SymbolId start, Ints lhs,
                            Ints empty_rules, const RowBuffers& longer, const RowBuffers& completes,
                            const Reals& costs, const Reals& estimates, const Buffer& indices,
                            const std::vector<nb::bytes>& sets) {
            auto [set_of, neighbours] = to_lookaheads(indices, sets, terminals);
            new (self) Suffixes{symbols,           start,
                                std::move(lhs),    std::move(empty_rules),
                                to_rows(longer),   to_rows(completes),
                                to_reals(costs),   to_reals(estimates),
                                std::move(set_of), std::move(neighbours)};
        });
    module.def("parse_best_first", &parse_best_first);
    module.def("cheapest_tree", &cheapest_tree);
    module.def("first_tree", &first_tree);
    module.def("best_scores", &best_scores);
    module.def("log_inside", [](const Buffer& records, Node root, WeightBuffers logs) {
        return without_gil([&] { return Inside(to_slice(records), to_weights(logs)).of(root); });
    });
}

}  // namespace lrgen::binding
