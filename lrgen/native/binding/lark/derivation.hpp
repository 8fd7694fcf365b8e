// Lark's tree for a derivation that is already known.
#pragma once

#include "trees.hpp"

namespace lrgen::binding::lark {

// The value of a derivation in postorder. `LarkTreeBuilder` in _engine.pyi describes the steps.
inline nb::object build(const TreeBuilder& builder, const Buffer& buffer, nb::handle source,
                        nb::list names, nb::list given) {
    const Slice steps = to_slice(buffer);
    const InputText text(source);
    Py_ssize_t at = 0, line = 1, line_start = 0;
    const auto position = [&](Py_ssize_t offset, int past) -> Position {
        for (; at < offset; ++at)
            if (text[at] == '\n') ++line, line_start = at + 1;
        return {to_object(line), to_object(at - line_start + 1 + past), to_object(at + past)};
    };
    UntrackedObjects fresh(true);
    InterruptPoller poller;
    Values stack, children;
    std::size_t taken = 0;
    for (const Int* step = steps.begin(); step != steps.end(); ++step, poller.step()) {
        if (*step == -1) {
            stack.push_back(given[taken++]);
        } else if (*step < 0) {
            if (steps.end() - step < 3 || step[1] < at || step[1] >= step[2] || step[2] > text.size)
                throw nb::value_error("a token lies outside the text");
            const Position start = position(step[1], 0), end = position(step[2] - 1, 1);
            const nb::object name = names[-2 - *step];
            stack.push_back(builder.tokens.make(name, text.slice(step[1], step[2]), start, end));
            step += 2;
        } else {
            const auto& plan = builder.plans.at(*step);
            if (Int(stack.size()) < plan.size) throw nb::value_error("a rule lacks children");
            if (plan.passes_on) continue;
            children.assign(std::make_move_iterator(stack.end() - plan.size),
                            std::make_move_iterator(stack.end()));
            stack.resize(stack.size() - plan.size);
            stack.push_back(builder.reduce(plan, children, fresh));
        }
    }
    return stack.at(stack.size() - 1);
}

}  // namespace lrgen::binding::lark
