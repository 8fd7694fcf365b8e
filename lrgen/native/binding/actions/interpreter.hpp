// Carrying out the instruction of one token or one rule: a common action, or a call of the user's.
#pragma once

#include "instances.hpp"
#include "value_stack.hpp"
#include "values.hpp"

namespace lrgen::binding {

class Interpreter {
public:
    // `compile_plan` in parsing/actions/engine.py makes the calls.
    Interpreter(const Plan& plan, const nb::tuple& calls, nb::handle source, ValueStack& values)
        : plan_(plan),
          values_(values),
          actions_(calls[0]),
          operands_(calls[1]),
          names_(calls[2]),
          anonymous_(calls[3]),
          span_class_(calls[5]),
          place_error_(calls[6]),
          token_class_{{calls[4]}},
          source_(source),
          text_(nb::cast<nb::str>(source.attr("text"))) {}

    PyObject* object_at(Int index) {
        StackValue& value = values_[index];
        if (value.kind != StackValue::kObject) make_object(value);
        return value.object;
    }

    [[gnu::noinline]] void evaluate_token(StackValue& token) {
        const Int index = plan_.first_token + token.kind;
        nb::object value = from_text(index, token.start, token.end);
        token.set(value ? std::move(value) : call_for_token(index, token));
    }

    // Replaces the values from `first` on by that of their phrase.
    [[gnu::noinline]] void evaluate_phrase(RuleId rule, Int first, Int start, Int end) {
        const Plan::Instruction& instruction = plan_.instructions[rule];
        const Plan::Opcode opcode = instruction.opcode;
        if (opcode == Plan::kChild && keep_child(first, instruction.numbers[0])) return;
        nb::object value, second;
        try {
            if (opcode >= Plan::kList && opcode <= Plan::kPair)
                value = collect(instruction, first, second);
            else if (opcode != Plan::kCall && opcode < Plan::kChild)
                value = from_text(rule, start, end);
            if (!value) value = call_for_phrase(rule, first, start, end);
        } catch (nb::python_error& error) {
            place(error, rule, start, end);
            throw;
        }
        values_.truncate(first);
        values_.push(std::move(value));
        if (!second) return;
        values_[first].kind = StackValue::kPair;
        values_[first].second = second.release().ptr();
    }

private:
    [[gnu::noinline]] void make_object(StackValue& value) {
        if (value.is_token()) return value.set(make_token(value));
        nb::object pair = checked(PyTuple_New(2));
        PyTuple_SET_ITEM(pair.ptr(), 0, value.object);
        PyTuple_SET_ITEM(pair.ptr(), 1, value.second);
        value.set(std::move(pair));
    }

    nb::object make_token(const StackValue& token) {
        return token_class_.make(entry(names_, plan_.first_token + token.kind), token.start,
                                 token.end, source_, entry(anonymous_, token.kind).is(Py_True), {});
    }

    // Nested phrases often start or end together, and can share the integer.
    nb::object offset(Int number) {
        auto& [known, object] = offsets_[std::size_t(number) % std::size(offsets_)];
        if (!object || known != number) known = number, object = to_int(number);
        return object;
    }

    nb::object make_span(Int start, Int end) {
        nb::object span = make_instance(span_class_, nothing_, nullptr, nothing_);
        span_source_.fill(span, source_);
        span_start_.fill(span, offset(start));
        span_end_.fill(span, offset(end));
        return span;
    }

    [[gnu::cold]] void place(nb::python_error& error, Int index, Int start, Int end) {
        if (error.matches(PyExc_Exception))
            place_error_(error.value(), entry(names_, index), make_span(start, end));
    }

    // Null unless the instruction is a common action that needs no children, and all goes well.
    nb::object from_text(Int index, Int start, Int end) {
        const Plan::Instruction& instruction = plan_.instructions[index];
        if (!text_.contains(start, end)) return {};
        switch (const Plan::Opcode opcode = instruction.opcode) {
            case Plan::kConstant:
                return nb::borrow(entry(operands_, index));
            case Plan::kText:
                return text_.text(start, end);
            case Plan::kInt:
            case Plan::kFloat:
            case Plan::kNumber:
                return text_.number(start, end, opcode != Plan::kFloat, opcode != Plan::kInt);
            case Plan::kUnquoted:
                return text_.unquoted(start, end, instruction.numbers[0], entry(operands_, index));
            default:
                return {};
        }
    }

    bool keep_child(Int first, Int index) {
        const Int count = values_.size() - first;
        if (index < -count || index >= count) return false;
        if (count > 1) std::swap(values_[first], values_[first + (index + count) % count]);
        values_.truncate(first + 1);
        values_[first].role = values_[first].named = 0;
        return true;
    }

    // Of a pair, it gives the first item, and the other in `second`.
    nb::object collect(const Plan::Instruction& instruction, Int first, nb::object& second) {
        const Slice numbers = instruction.numbers;
        const Int count = values_.size() - first, step = numbers[0];
        const auto from_start = [count](Int index) { return index < 0 ? index + count : index; };
        if (!step) {
            for (Int i = 1; i < numbers.size(); ++i)
                if (numbers[i] < -count || numbers[i] >= count) return {};
            return collect(instruction.opcode, numbers.size() - 1, second,
                           [&](Int i) { return first + from_start(numbers[i + 1]); });
        }
        const Int low = std::clamp(from_start(numbers[1]), 0, count);
        const Int high = std::clamp(from_start(numbers[2]), 0, count);
        return collect(instruction.opcode, low < high ? (high - low - 1) / step + 1 : 0, second,
                       [&](Int i) { return first + low + i * step; });
    }

    template <class Picked>
    nb::object collect(Plan::Opcode opcode, Int size, nb::object& second, Picked picked) {
        if (opcode == Plan::kPair) {
            if (size != 2) return {};
            second = nb::borrow(object_at(picked(1)));
            return nb::borrow(object_at(picked(0)));
        }
        if (opcode == Plan::kList) {
            nb::object list = new_list(size);
            for (Int i = 0; i < size; ++i)
                PyList_SET_ITEM(list.ptr(), i, Py_NewRef(object_at(picked(i))));
            return list;
        }
        nb::object dict = checked(PyDict_New());
        for (Int i = 0; i < size; ++i) {
            const StackValue& pair = values_[picked(i)];
            PyObject *key, *value;
            if (pair.kind == StackValue::kPair) {
                key = pair.object, value = pair.second;
            } else {
                PyObject* const tuple = object_at(picked(i));
                if (!PyTuple_CheckExact(tuple) || PyTuple_GET_SIZE(tuple) != 2) return {};
                key = PyTuple_GET_ITEM(tuple, 0), value = PyTuple_GET_ITEM(tuple, 1);
            }
            if (PyDict_SetItem(dict.ptr(), key, value)) nb::raise_python_error();
        }
        // A Python action could copy it, and the copy of an untracked dict is never tracked.
        if (!plan_.calls_python) untracked_.add(dict);
        return dict;
    }

    nb::object new_list(Int size) {
        nb::object list = checked(PyList_New(size));
        untracked_.add(list);
        return list;
    }

    [[gnu::noinline]] nb::object call_for_token(Int index, const StackValue& token) {
        const bool is_located = plan_.instructions[index].flags & Plan::kLocated;
        nb::object given = text_.text(token.start, token.end);
        if (is_located) {
            given = token_class_.make(entry(names_, index), given, to_int(token.start),
                                      to_int(token.end), source_, entry(anonymous_, token.kind));
            // Its own action may store anything in it. Tracking every token would be slow.
            PyObject_GC_Track(given.ptr());
        }
        if (PyObject* value = PyObject_CallOneArg(entry(actions_, index).ptr(), given.ptr()))
            return nb::steal(value);
        nb::python_error error;
        place(error, index, token.start, token.end);
        throw error;
    }

    [[gnu::noinline]] nb::object call_for_phrase(RuleId rule, Int first, Int start, Int end) {
        const Plan::Instruction& instruction = plan_.instructions[rule];
        const nb::handle action = entry(actions_, rule), operand = entry(operands_, rule);
        const Int last = values_.size(), keywords = instruction.keywords.size() / 2;
        const bool is_node = instruction.opcode == Plan::kNode;
        arguments_.resize(1);  // a free slot, in which a bound method puts its `self`
        if (instruction.flags & Plan::kLocated && !is_node) add_argument(make_span(start, end));
        if (!keywords && !is_node)
            for (Int i = first; i < last; ++i) arguments_.push_back(object_at(i));
        for (Int i = 0; i < keywords; ++i)
            add_keyword(first, last, instruction.keywords[2 * i], instruction.keywords[2 * i + 1]);
        if (is_node) {
            add_argument(offset(start));
            add_argument(offset(end));
            arguments_.push_back(source_.ptr());
        }
        PyObject* const* const given = arguments_.data() + 1;
        const Int count = count_of(arguments_) - 1;
        if (instruction.opcode >= Plan::kInstance && count == PyTuple_GET_SIZE(operand.ptr())) {
            nb::object made = instruction.opcode == Plan::kNamedTuple
                                  ? make_named_tuple(action, given, count)
                                  : make_instance(action, operand, given, nothing_);
            if (instruction.flags & Plan::kLocated && !is_node) untracked_.add(given[0]);
            untracked_.add(made);
            return made;
        }
        return checked(PyObject_Vectorcall(action.ptr(), given,
                                           (count - keywords) | PY_VECTORCALL_ARGUMENTS_OFFSET,
                                           keywords ? operand.ptr() : nullptr));
    }

    // The stack owns the argument, until the children go.
    void add_argument(nb::object value) {
        arguments_.push_back(value.ptr());
        values_.push(std::move(value));
    }

    void add_keyword(Int first, Int last, Int role, bool is_list) {
        if (!is_list) {
            while (first < last && values_[first].role != role) ++first;
            return arguments_.push_back(first < last ? object_at(first) : Py_None);
        }
        Int size = 0;
        for (Int i = first; i < last; ++i) size += values_[i].role == role;
        nb::object list = new_list(size);
        for (Int i = first, at = 0; at < size; ++i)
            if (values_[i].role == role) PyList_SET_ITEM(list.ptr(), at++, Py_NewRef(object_at(i)));
        add_argument(std::move(list));
    }

    const Plan& plan_;
    ValueStack& values_;
    nb::object actions_, operands_, names_, anonymous_, span_class_, place_error_;
    TokenClass token_class_;
    Slot span_source_{span_class_, "source"}, span_start_{span_class_, "start"};
    Slot span_end_{span_class_, "end"};
    nb::tuple nothing_{};
    nb::handle source_;
    TextValues text_;
    UntrackedObjects untracked_{plan_.calls_python};
    std::vector<PyObject*> arguments_;
    std::pair<Int, nb::object> offsets_[32];
};

}  // namespace lrgen::binding
