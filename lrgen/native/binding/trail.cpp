// The replay behind the hint of a syntax error.
#include "../engine/runtime/trail.hpp"

#include "convert.hpp"

namespace lrgen::binding {

// The errors of an input share it, so it keeps the GIL and runs no signal handler.
void bind_trail(nb::module_& module) {
    nb::class_<Trail>(module, "Trail")
        .def(
            "__init__",
            [](Trail* self, const Table& table, const Tokens& tokens, Buffer frames,
               std::int64_t nodes) {
                new (self) Trail(table, tokens, to_ints(frames), Quota(nodes));
            },
            nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
        .def("opener", &Trail::opener, nb::call_guard<Uninterrupted>())
        .def("mends", &Trail::mends, nb::call_guard<Uninterrupted>());
}

}  // namespace lrgen::binding
