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
          text_(nb::cast<nb::str>(whole_.chars)) {}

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
        if (opcode == Plan::kPair && keep_pair(first, instruction.numbers)) return;
        nb::object value;
        try {
            if (opcode == Plan::kList || opcode == Plan::kDict)
                value = collect(instruction, first);
            else if (opcode == Plan::kNode)
                value = make_node(rule, first, start, end);
            else if (opcode != Plan::kCall && opcode < Plan::kChild)
                value = from_text(rule, start, end);
            if (!value) value = call_for_phrase(rule, first, start, end);
        } catch (nb::python_error& error) {
            place(error, rule, start, end);
            throw;
        }
        values_.truncate(first);
        values_.push(std::move(value));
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
        return token_class_.make(entry(names_, plan_.first_token + token.kind),
                                 whole_.base + token.start, whole_.base + token.end, source_,
                                 entry(anonymous_, token.kind).is(Py_True), {});
    }

    // Nested phrases often start or end together, and can share the integer.
    nb::object offset(Int number) {
        auto& [known, object] = offsets_[std::size_t(number) % std::size(offsets_)];
        if (!object || known != number) known = number, object = to_int(whole_.base + number);
        return object;
    }

    nb::object make_span(Int start, Int end) {
        auto* const type = reinterpret_cast<PyTypeObject*>(span_class_.ptr());
        nb::object span = checked(type->tp_alloc(type, 0));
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

    // Calls `work` with how many children are picked, and a function from 0, 1, ... to their
    // indices on the stack. If an index is out of range, the result is empty.
    template <class Result, class Work>
    Result with_picked(Slice numbers, Int first, Work work) {
        const Int count = values_.size() - first, step = numbers[0];
        const auto from_start = [count](Int index) { return index < 0 ? index + count : index; };
        if (!step) {
            for (Int i = 1; i < numbers.size(); ++i)
                if (numbers[i] < -count || numbers[i] >= count) return {};
            return work(numbers.size() - 1,
                        [=](Int i) { return first + from_start(numbers[i + 1]); });
        }
        const Int low = std::clamp(from_start(numbers[1]), 0, count);
        const Int high = std::clamp(from_start(numbers[2]), 0, count);
        return work(low < high ? (high - low - 1) / step + 1 : 0,
                    [=](Int i) { return first + low + i * step; });
    }

    bool keep_pair(Int first, Slice numbers) {
        return with_picked<bool>(numbers, first, [&](Int size, auto picked) {
            if (size != 2) return false;
            PyObject *const key = object_at(picked(0)), *const value = object_at(picked(1));
            Py_INCREF(key), Py_INCREF(value);
            values_.truncate(first);
            StackValue& pair = values_.push(StackValue::kPair);
            pair.object = key, pair.second = value;
            return true;
        });
    }

    nb::object collect(const Plan::Instruction& instruction, Int first) {
        return with_picked<nb::object>(instruction.numbers, first, [&](Int size, auto picked) {
            return collect(instruction.opcode, size, picked);
        });
    }

    template <class Picked>
    nb::object collect(Plan::Opcode opcode, Int size, Picked picked) {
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
            given = token_class_.make(
                entry(names_, index), given, to_int(whole_.base + token.start),
                to_int(whole_.base + token.end), source_, entry(anonymous_, token.kind));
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
        arguments_.resize(1);  // a free slot, in which a bound method puts its `self`
        if (instruction.flags & Plan::kLocated) add_argument(make_span(start, end));
        for (Int i = first; i < last && !keywords; ++i) arguments_.push_back(object_at(i));
        for (Int i = 0; i < keywords; ++i) add_argument(keyword(instruction, i, first, last));
        PyObject* const* const given = arguments_.data() + 1;
        const Int count = count_of(arguments_) - 1;
        if (instruction.opcode >= Plan::kInstance && count == PyTuple_GET_SIZE(operand.ptr())) {
            if (instruction.flags & Plan::kLocated) untracked_.add(given[0]);
            if (instruction.opcode == Plan::kNamedTuple) {
                nb::object made = make_named_tuple(action, given, count);
                untracked_.add(made);
                return made;
            }
            nb::object made = untracked_.make_instance(action);
            for (Int i = 0; i < count; ++i) set_attribute(made, entry(operand, i), given[i]);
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

    nb::object make_node(RuleId rule, Int first, Int start, Int end) {
        const Plan::Instruction& instruction = plan_.instructions[rule];
        const nb::handle targets = entry(operands_, rule);
        const Int fields = instruction.keywords.size() / 2;
        nb::object node = untracked_.make_instance(entry(actions_, rule));
        for (Int i = 0; i < fields; ++i)
            set_attribute(node, entry(targets, i), keyword(instruction, i, first, values_.size()));
        set_attribute(node, entry(targets, fields), offset(start));
        set_attribute(node, entry(targets, fields + 1), offset(end));
        set_attribute(node, entry(targets, fields + 2), source_);
        return node;
    }

    // The value of one of an instruction's keywords, from the children in a range.
    nb::object keyword(const Plan::Instruction& instruction, Int index, Int first, Int last) {
        const Int role = instruction.keywords[2 * index],
                  is_list = instruction.keywords[2 * index + 1];
        if (!is_list) {
            while (first < last && values_[first].role != role) ++first;
            return nb::borrow(first < last ? object_at(first) : Py_None);
        }
        Int size = 0;
        for (Int i = first; i < last; ++i) size += values_[i].role == role;
        nb::object list = new_list(size);
        for (Int i = first, at = 0; at < size; ++i)
            if (values_[i].role == role) PyList_SET_ITEM(list.ptr(), at++, Py_NewRef(object_at(i)));
        return list;
    }

    const Plan& plan_;
    ValueStack& values_;
    nb::object actions_, operands_, names_, anonymous_, span_class_, place_error_;
    TokenClass token_class_;
    Slot span_source_{span_class_, "source"}, span_start_{span_class_, "start"};
    Slot span_end_{span_class_, "end"};
    nb::handle source_;
    const SourceText whole_{source_};
    TextValues text_;
    UntrackedObjects untracked_{plan_.calls_python};
    std::vector<PyObject*> arguments_;
    std::pair<Int, nb::object> offsets_[32];
};

}  // namespace lrgen::binding
