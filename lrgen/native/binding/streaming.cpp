// Reading a stream, one window at a time.
#include <nanobind/stl/optional.h>

#include "../engine/runtime/window.hpp"
#include "nodes.hpp"

namespace lrgen::binding {

namespace {

// The twin of `Arena.tree`, for nodes that have tokens and a label. For others it gives None.
nb::list trees_at(nb::handle arena, const Buffer& flat, const Buffer& starts, const Buffer& ends,
                  const Ints& nodes, const nb::list& labels, nb::handle source) {
    const Slice records = to_slice(flat);
    const std::int64_t base = SourceText(source).base;
    nb::list trees;
    for (const Node node : nodes) {
        const Int first = start_of(records, node), last = end_of(records, node) - 1;
        const RuleId rule = node < 0 ? kNone : records[node + kRule];
        if (rule == kNone || first > last || labels[rule].is_none()) {
            trees.append(nb::none());
            continue;
        }
        trees.append(node_classes->tree.make(labels[rule], rule, base + starts.data()[first],
                                             base + ends.data()[last], arena, node, {}));
    }
    return trees;
}

}  // namespace

void bind_streaming(nb::module_& module) {
    module.def("trees_at", &trees_at);
    nb::class_<LexerState>(module, "LexerState");
    module.def(
        "read_window",
        [](Recogniser& recogniser, const Tokens& kept, Tokens& tokens,
           const std::vector<Ints>& trailers, Int size, const LexerState* state) {
            const WindowProgress p = without_gil([&] {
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
