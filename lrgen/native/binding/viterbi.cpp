// The finisher's chart.
#include "../engine/nlp/finisher/viterbi.hpp"

#include "convert.hpp"

namespace lrgen::binding {

void bind_viterbi(nb::module_& module) {
    nb::class_<viterbi::Rules>(module, "ViterbiRules")
        .def(nb::init<const Ints&, Ints, Ints>())
        .def("parse", [](const viterbi::Rules& rules, const Ints& edges, const Ints& cuts,
                         int longest, int beam) {
            return without_gil(
                [&] { return viterbi::Chart(rules, cuts, longest, beam).parse(edges); });
        });
}

}  // namespace lrgen::binding
