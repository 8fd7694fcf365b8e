// Semantic actions, during an LR parse or over the records of a tree.
#include <nanobind/stl/optional.h>

#include "../engine/runtime/lr.hpp"
#include "machine.hpp"
#include "outcome.hpp"

namespace lrgen::binding {
namespace {

using Offsets = std::pair<Buffer, Buffer>;  // where each token starts, and where it ends

// Gives the machine the offsets of each token. A scanner's arrays grow meanwhile.
template <class Array>
struct Feeder {
    Machine& machine;
    const Array& starts;
    const Array& ends;

    void shift(SymbolId terminal, Int at) { machine.shift(terminal, starts[at], ends[at]); }
    void reduce(RuleId rule) { machine.reduce(rule); }
};

// Tells the sink the steps by which LR would have built a tree.
template <class Sink>
void retell(const Rows& rhs, Slice records, Node root, Sink sink) {
    std::vector<std::pair<Node, Int>> path{{root, 0}};
    for (InterruptPoller poller; !path.empty(); poller.step()) {
        const auto [node, index] = path.back();
        const RuleId rule = records[node + kRule];
        if (index == size_of(records, node)) {
            path.pop_back();
            sink.reduce(rule);
            continue;
        }
        ++path.back().second;
        if (const Node child = records[node + kChildren + index]; child < 0)
            sink.shift(rhs[rule][index], ~child);
        else
            path.emplace_back(child, 0);
    }
}

nb::tuple evaluate_lr(const Table& table, Tokens& tokens, const std::optional<Offsets>& offsets,
                      const Plan& plan, const nb::tuple& calls, nb::handle source) {
    if (offsets) {
        tokens.starts = to_ints(offsets->first);
        tokens.ends = to_ints(offsets->second);
    }
    Machine machine(plan, calls, source);
    Feeder<Column> feeder{machine, tokens.starts, tokens.ends};
    Outcome outcome = LrRun(table, tokens).stream(feeder);
    const nb::object value = outcome.accepted() ? machine.result() : nb::none();
    return nb::make_tuple(value, from_outcome(std::move(outcome)));
}

nb::object evaluate_tree(const Buffer& records, Node root, const Offsets& offsets, const Plan& plan,
                         const nb::tuple& calls, nb::handle source) {
    Machine machine(plan, calls, source);
    const Slice starts = to_slice(offsets.first), ends = to_slice(offsets.second);
    retell(plan.rhs, to_slice(records), root, Feeder<Slice>{machine, starts, ends});
    return machine.result();
}

}  // namespace

void bind_actions(nb::module_& module) {
    nb::class_<Plan>(module, "Plan")
        .def("__init__", [](Plan* self, const RowBuffers& steps, const RowBuffers& rhs,
                            const Buffer& rule_flags, const Buffer& token_flags) {
            new (self)
                Plan{to_rows(steps), to_rows(rhs), to_ints(rule_flags), to_ints(token_flags)};
        });
    module.def("evaluate_lr", &evaluate_lr, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
               nb::arg(), nb::arg());
    module.def("evaluate_tree", &evaluate_tree);
}

}  // namespace lrgen::binding
