// Reading a stream, one window at a time.
#include <nanobind/stl/optional.h>

#include "../engine/runtime/window.hpp"
#include "convert.hpp"

namespace lrgen::binding {

void bind_streaming(nb::module_& module) {
    nb::class_<LexerState>(module, "LexerState");
    module.def(
        "read_window",
        [](Recogniser& recogniser, const Tokens& kept, Tokens& tokens,
           const std::vector<Ints>& trailers, Int size, const LexerState* state) {
            const Progress p = without_gil([&] {
                return WindowReader(recogniser, tokens, size).read_window(kept, trailers, state);
            });
            return nb::make_tuple(p.taken, p.solid, p.is_waiting, p.boundary, p.trailer, p.expected,
                                  p.lexer_state, p.offset);
        },
        nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
    module.def(
        "skip_to",
        [](Tokens& feed, const LexerState* state, Int end) {
            return without_gil([&] { return skip_to(dynamic_cast<TokenFeed&>(feed), state, end); });
        },
        nb::arg(), nb::arg().none(), nb::arg());
}

}  // namespace lrgen::binding
