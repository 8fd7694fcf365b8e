// Semantic actions, during an LR parse or over the records of a tree.
#include <nanobind/stl/optional.h>

#include "../engine/runtime/lr.hpp"
#include "actions/unit_rules.hpp"
#include "machine.hpp"
#include "outcome.hpp"

namespace lrgen::binding {
namespace {


// Where the input starts and ends; the triples of its named skipped text, unless a scanner lists
// them; and what to call with each triple, if skipped text has actions.
using Surroundings = std::tuple<Int, Int, std::optional<Buffer>, std::optional<nb::callable>>;

// The positions of the tokens that recovery inserted, and what gives the value of one from its
// parent's rule, its index there and its position.
using Supplied = std::pair<Buffer, nb::callable>;

// Gives the machine the offsets of each token. A scanner's arrays grow meanwhile.
template <class Array>
class Feeder {
public:
    Feeder(const Plan& plan, const nb::tuple& calls, nb::handle source, const Surroundings& around,
           const Array& starts, const Array& ends, const Array& skipped)
        : machine_(plan, calls, source, std::get<0>(around)),
          starts_(starts),
          ends_(ends),
          skipped_(skipped),
          on_skip_(std::get<3>(around) ? std::get<3>(around)->ptr() : nullptr),
          passed_(std::get<0>(around)),
          end_(std::get<1>(around)) {}

    void shift(SymbolId terminal, Int at) {
        if (on_skip_) skip_to(starts_[at], ends_[at]);
        machine_.shift(terminal, starts_[at], ends_[at]);
    }
    void supply(SymbolId terminal, Int at, nb::object value) {
        if (on_skip_) skip_to(starts_[at], ends_[at]);
        machine_.supply(terminal, starts_[at], std::move(value));
    }
    [[gnu::always_inline]] void reduce(RuleId rule) { machine_.reduce(rule); }
    nb::object result() {
        if (on_skip_) skip_to(end_, end_);
        return machine_.result();
    }

private:
    // A scanner that reads a token again lists the text before it again.
    [[gnu::noinline]] void skip_to(Int start, Int end) {
        std::vector<std::tuple<Int, Int, Int>> pieces;
        for (; next_ < std::size_t(skipped_.size()) && skipped_[next_] < end; next_ += 3)
            pieces.emplace_back(skipped_[next_], skipped_[next_ + 1], skipped_[next_ + 2]);
        std::sort(pieces.begin(), pieces.end());
        for (const auto& [low, high, name] : pieces) {
            if (low < passed_ || high > start) continue;
            on_skip_(low, high, name);
            passed_ = high;
        }
        passed_ = end;
    }

    Machine machine_;
    const Array &starts_, &ends_, &skipped_;
    nb::handle on_skip_;
    Int passed_, end_;
    std::size_t next_ = 0;
};

// Tells the sink the steps by which LR would have built a tree.
template <class Sink>
void retell(const Rows& rhs, Slice records, Node root, Sink& sink,
            const std::optional<Supplied>& supplied) {
    Slice missing = supplied ? to_slice(supplied->first) : Slice();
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
        if (const Node child = records[node + kChildren + index]; child >= 0)
            path.emplace_back(child, 0);
        else if (missing.empty() || missing[0] != ~child)
            sink.shift(rhs[rule][index], ~child);
        else
            sink.supply(rhs[rule][index], ~child, supplied->second(rule, index, *missing.first++));
    }
}

nb::tuple evaluate_lr(const Table& table, Tokens& tokens, const std::optional<Offsets>& offsets,
                      const Plan& plan, const nb::tuple& calls, nb::handle source,
                      const std::optional<Surroundings>& surroundings) {
    const Surroundings around = surroundings.value_or(Surroundings());
    if (offsets) {
        tokens.starts = to_ints(offsets->first);
        tokens.ends = to_ints(offsets->second);
    }
    if (const auto& skipped = std::get<2>(around)) tokens.skipped = to_ints(*skipped);
    Feeder<Column> feeder(plan, calls, source, around, tokens.starts, tokens.ends, tokens.skipped);
    LrRun run(table, tokens);
    std::vector<Code> matrix;  // worth making for a text that is longer than it
    if (table.dense() && !offsets &&
        std::get<1>(around) > table.states() * table.items().symbols()) {
        matrix = without_unit_reductions(plan, table, tokens.ignores_states());
        run.use_matrix(matrix.data());
    }
    Outcome outcome = std::move(run).stream(feeder);
    const nb::object value = outcome.accepted() ? feeder.result() : nb::none();
    return nb::make_tuple(value, from_outcome(std::move(outcome)));
}

nb::object evaluate_tree(const Buffer& records, Node root, const Offsets& offsets, const Plan& plan,
                         const nb::tuple& calls, nb::handle source,
                         const std::optional<Surroundings>& surroundings,
                         const std::optional<Supplied>& supplied) {
    const Surroundings around = surroundings.value_or(Surroundings());
    const Slice starts = to_slice(offsets.first), ends = to_slice(offsets.second);
    const Slice skipped = std::get<2>(around) ? to_slice(*std::get<2>(around)) : Slice();
    Feeder<Slice> feeder(plan, calls, source, around, starts, ends, skipped);
    retell(plan.rhs, to_slice(records), root, feeder, supplied);
    return feeder.result();
}

}  // namespace

void bind_actions(nb::module_& module) {
    nb::class_<Plan>(module, "Plan")
        .def("__init__",
             [](Plan* self, const RowBuffers& steps, const RowBuffers& rhs,
                const Buffer& rule_flags, const Buffer& token_flags, const RowBuffers& roles,
                const RowBuffers& code, const RowBuffers& keywords) {
                 new (self)
                     Plan(to_rows(steps), to_rows(rhs), to_slice(rule_flags), to_slice(token_flags),
                          to_rows(roles), to_rows(code), to_rows(keywords));
             });
    module.def("evaluate_lr", &evaluate_lr, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
               nb::arg(), nb::arg(), nb::arg("surroundings") = nb::none());
    module.def("evaluate_tree", &evaluate_tree, nb::arg(), nb::arg(), nb::arg(), nb::arg(),
               nb::arg(), nb::arg(), nb::arg("surroundings") = nb::none(),
               nb::arg("supplied") = nb::none());
}

}  // namespace lrgen::binding
