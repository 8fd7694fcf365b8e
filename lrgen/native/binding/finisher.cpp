// The finisher's charts: the plain one, and that of latent grammars.
#include "../engine/nlp/finisher/latent/decoding.hpp"
#include "../engine/nlp/finisher/viterbi.hpp"
#include "convert.hpp"

namespace lrgen::binding {
namespace {

using namespace latent;
using RealBuffer = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

Reals to_reals(const RealBuffer& buffer) { return {buffer.data(), buffer.data() + buffer.size()}; }

nb::bytes real_bytes(const Reals& values) {
    return nb::bytes(static_cast<const void*>(values.data()), values.size() * sizeof(double));
}

nb::tuple expectations(const Buffer& forest, const Buffer& rules, const Buffer& states,
                       const RealBuffer& weights, bool with_scores) {
    const StateGrammar grammar(to_slice(rules), to_slice(states), to_reals(weights));
    Hyperedges edges;
    const Slice flat = to_slice(forest);
    edges.reserve(flat.size() / 6);
    for (Int at = 0; at + 5 < flat.size(); at += 6)
        edges.push_back({flat[at], flat[at + 1], flat[at + 2], flat[at + 3], flat[at + 4], kNone});
    InsideOutside sums = without_gil([&] { return InsideOutside(grammar, edges, true); });
    if (!with_scores) sums.inside.clear(), sums.outside.clear();
    return nb::make_tuple(sums.log_likelihood, real_bytes(sums.counts), real_bytes(sums.inside),
                          real_bytes(sums.outside));
}

}  // namespace

void bind_finisher(nb::module_& module) {
    nb::class_<viterbi::ViterbiRules>(module, "ViterbiRules")
        .def(nb::init<const Ints&, Ints, Ints>())
        .def("parse", [](const viterbi::ViterbiRules& rules, const Ints& edges, const Ints& cuts,
                         int longest, int beam) {
            return without_gil(
                [&] { return viterbi::ViterbiChart(rules, cuts, longest, beam).parse(edges); });
        });
    module.def("expectations", &expectations);
    nb::class_<ProductParser>(module, "ProductParser")
        .def("__init__",
             [](ProductParser* self, const Ints& rules, const Ints& classes,
                const std::vector<Ints>& states, const std::vector<RealBuffer>& weights) {
                 std::vector<StateGrammar> fine;
                 for (std::size_t at = 1; at < states.size(); ++at)
                     fine.emplace_back(rules, states[at], to_reals(weights.at(at)));
                 new (self) ProductParser(CoarseGrammar(rules, to_reals(weights.at(0)), classes),
                                          std::move(fine));
             })
        .def("parse", [](const ProductParser& parser, Ints words, Ints begins, Ints ends, Int nodes,
                         Int longest, std::pair<double, double> thresholds) {
            const WeighedLattice lattice{std::move(words), std::move(begins), std::move(ends),
                                         nodes, longest};
            return without_gil([&] { return parser.parse(lattice, thresholds); });
        });
}

}  // namespace lrgen::binding
