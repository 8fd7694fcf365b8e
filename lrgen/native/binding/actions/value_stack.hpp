// The values of the symbols on an LR stack, in one array. An inlined phrase is just a range of it.
#pragma once

#include "../nodes.hpp"
#include "plan.hpp"

namespace lrgen::binding {

struct StackValue {
    PyObject* object;   // owned; null for a token that is not yet made, and for a dropped value
    SymbolId terminal;  // of such a token; `kNone` for a dropped value
    Int start, end;
    Int role;
    Int named;   // how many values from here on have their final roles
    Int blanks;  // how many Nones stand before it
};

// No step moves more than a few values for each one that it is done with, so the work is linear.
class ValueStack {
public:
    ValueStack() = default;
    ValueStack(const ValueStack&) = delete;
    ~ValueStack() { truncate(0); }

    Int size() const { return size_; }
    StackValue& operator[](Int index) { return values_[index]; }

    StackValue& push(SymbolId terminal, Int start, Int end) {
        if (size_ == room_) grow();
        return values_[size_++] = {nullptr, terminal, start, end, Plan::kUnnamed, 0, 0};
    }
    void push(nb::object value) { push(kNone, 0, 0).object = value.release().ptr(); }

    void truncate(Int size) {
        while (size_ > size) Py_XDECREF(values_[--size_].object);
    }

    // Gives a role to the values that have none yet. `kUnnamed` leaves that of a collapsed rule.
    void name(Int first, Int last, Int role) {
        if (first == last) return;
        for (Int i = first; i < last; i += std::max(values_[i].named, 1))
            if (!values_[i].named && role != Plan::kUnnamed) values_[i].role = role;
        values_[first].named = last - first;
    }

    // Gives how far the values after the range have moved down. If they are many, they stay.
    Int drop(Int first, Int last) {
        for (Int i = first; i < last; ++i) {
            Py_CLEAR(values_[i].object);
            values_[i].terminal = kNone;
            values_[i].blanks = 0;
        }
        if (first == last) return 0;
        if (size_ - last > last - first + kFewValues) return untidy_from(first), 0;
        std::copy(values_.begin() + last, values_.begin() + size_, values_.begin() + first);
        size_ -= last - first;
        if (untidy_ > first) untidy_ = std::max(first, untidy_ - (last - first));
        return last - first;
    }

    void insert_blank(Int index) {
        if (index == size_) push(kNone, 0, 0);
        ++values_[index].blanks;
        untidy_from(index);
    }

    // From `first` on, removes the dropped values and puts in the Nones.
    void tidy(Int first) {
        if (untidy_ >= first) rewrite(first);
    }

private:
    static constexpr Int kFewValues = 8;

    void untidy_from(Int index) { untidy_ = std::max(untidy_, index); }

    [[gnu::noinline]] void grow() { values_.resize(room_ = 2 * room_ + 32); }

    [[gnu::noinline]] void rewrite(Int first) {
        const std::vector<StackValue> old(values_.begin() + first, values_.begin() + size_);
        size_ = first;
        for (StackValue value : old) {
            for (; value.blanks; --value.blanks) push(nb::none());
            if (value.object || value.terminal != kNone) push(kNone, 0, 0) = value;
        }
        untidy_ = first - 1;
    }

    std::vector<StackValue> values_;
    Int size_ = 0, room_ = 0;
    Int untidy_ = -1;  // no value after this one is dropped or has blanks
};

}  // namespace lrgen::binding
