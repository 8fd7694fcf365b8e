// The finisher's chart.
#include "../engine/nlp/finisher/viterbi.hpp"

#include "convert.hpp"

namespace lrgen::binding {

void bind_viterbi(nb::module_& module) {
    nb::class_<viterbi::ViterbiRules>(module, "ViterbiRules")
        .def(nb::init<const Ints&, Ints, Ints>())
        .def("parse", [](const viterbi::ViterbiRules& rules, const Ints& edges, const Ints& cuts,
                         int longest, int beam) {
            return without_gil(
                [&] { return viterbi::ViterbiChart(rules, cuts, longest, beam).parse(edges); });
        });
}

}  // namespace lrgen::binding
