// LR steps on the two lists of Lark's `ParserState`, which a user's code may read and change.
#pragma once

#include "trees.hpp"

namespace lrgen::binding::lark {

class StackMachine : public Owner {
public:
    // A cell is 0 for an error, a state plus one for a shift or a goto, or `~rule`.
    StackMachine(nb::handle builder, const Buffer& cells, Int width, Ints sides, nb::dict columns,
                 nb::list callbacks, nb::handle state_class)
        : builder_(nb::cast<const TreeBuilder&>(keep(builder))),
          cells_(to_ints(cells)),
          width_(width),
          sides_(std::move(sides)),
          columns_(keep(columns)),
          states_(*this, state_class, "state_stack"),
          values_(*this, state_class, "value_stack") {
        for (nb::handle callback : callbacks)
            callbacks_.push_back(callback.is_none() ? nb::handle() : keep(callback));
        for (std::size_t state = 0; state < cells_.size() / width; ++state)
            numbers_.push_back(keep(to_object(state)));
    }

    // With `final`, the state that accepts, it returns the result. `builds` is off for a trial.
    nb::object feed(nb::handle parser, nb::handle token, Int final, bool builds) const {
        Scratch scratch;
        return step(parser, token, final, builds, scratch);
    }

    // Feeds the tokens and then the end, which has the position of the last token.
    nb::object finish(nb::handle parser, nb::handle tokens, nb::object last, Int final) const {
        Scratch scratch;
        const nb::object stream = nb::iter(tokens);
        while (PyObject* const token = PyIter_Next(stream.ptr())) {
            last = nb::steal(token);
            if (!step(parser, last, -1, true, scratch)) return {};
        }
        if (PyErr_Occurred()) return {};
        const TokenClass& kind = builder_.tokens;
        Position ends[2] = {{to_object(1), to_object(1), to_object(0)},
                            {nb::none(), nb::none(), nb::none()}};
        for (int i = 0, borrows = bool(nb::bool_(last)); borrows && i < 6; ++i)
            ends[i / 3][i % 3] = kind.ends[i / 3][i % 3].get(last);
        return step(parser, kind.make(end_, nothing_, ends[0], ends[1]), final, true, scratch);
    }

private:
    struct Scratch {
        UntrackedObjects fresh{true};
        Values children;
        InterruptPoller poller;
    };

    nb::object step(nb::handle parser, nb::handle token, Int final, bool builds,
                    Scratch& scratch) const {
        const nb::object states = states_.get(parser), values = values_.get(parser);
        if (!PyList_Check(states.ptr()) || !PyList_Check(values.ptr()) || states.is(values))
            throw nb::type_error("the parser's stacks must be two lists");
        const nb::object kind = builder_.tokens.kind.get(token);
        PyObject* const known = PyDict_GetItemWithError(columns_.ptr(), kind.ptr());
        if (!known && PyErr_Occurred()) nb::raise_python_error();
        const Int column = known ? to_number(known) : -1;
        for (;;) {
            scratch.poller.step();
            const Int action = known ? cell(states, 0, column) : 0;
            if (!action) return raised_by(parser, "refuse", token);
            if (action > 0) {
                push(states, numbers_[action - 1]);
                const nb::handle callback = builds ? callbacks_[column] : nb::handle();
                push(values, callback ? callback(token) : nb::borrow(token));
                return nb::none();
            }
            if (reduce(~action, states, values, builds, scratch) == final)
                return checked(PySequence_GetItem(values.ptr(), -1));
        }
    }

    Int reduce(Int rule, nb::handle states, nb::handle values, bool builds,
               Scratch& scratch) const {
        const TreeBuilder::Plan& plan = builder_.plans[rule];
        const Int target = cell(states, plan.size, sides_[rule]) - 1;
        const Py_ssize_t kept = PyList_GET_SIZE(values.ptr()) - plan.size;
        if (target < 0 || kept < 0) throw nb::value_error(kBrokenStacks);
        for (Int i = 0; i < plan.size; ++i) pop(states);
        if (!plan.passes_on) {
            Values& children = scratch.children;
            children.resize(plan.size);
            for (Int i = plan.size; i-- > 0;) children[i] = pop(values);
            push(values, builds ? builder_.reduce(plan, children, scratch.fresh) : nb::none());
            children.clear();
        }
        push(states, numbers_[target]);
        return target;
    }

    // The cell in the row of the state that lies `depth` below the top.
    Int cell(nb::handle states, Int depth, Int column) const {
        const Py_ssize_t index = PyList_GET_SIZE(states.ptr()) - 1 - depth;
        const Py_ssize_t state = index < 0 ? -1 : to_number(PyList_GET_ITEM(states.ptr(), index));
        if (std::size_t(state) >= numbers_.size()) throw nb::value_error(kBrokenStacks);
        return cells_[state * width_ + column];
    }

    static void push(nb::handle list, nb::handle item) {
        if (PyList_Append(list.ptr(), item.ptr())) nb::raise_python_error();
    }
    static nb::object pop(nb::handle list) {
        const Py_ssize_t last = PyList_GET_SIZE(list.ptr()) - 1;
        if (last < 0) throw nb::value_error(kBrokenStacks);
        nb::object item = nb::steal(PyList_GET_ITEM(list.ptr(), last));
        Py_SET_SIZE(reinterpret_cast<PyVarObject*>(list.ptr()), last);
        return item;
    }

    static constexpr const char* kBrokenStacks = "the parser's stacks do not fit its table";

    const TreeBuilder& builder_;
    Ints cells_;
    Int width_;
    Ints sides_;
    nb::handle columns_;
    SlotAttribute states_, values_;
    nb::handle end_ = intern("$END"), nothing_ = intern("");
    std::vector<nb::handle> callbacks_, numbers_;
};

}  // namespace lrgen::binding::lark
