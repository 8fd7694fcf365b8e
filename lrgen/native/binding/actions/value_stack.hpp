// The values of the symbols on an LR stack, in one array. An inlined phrase is just a range of it.
#pragma once

#include "../nodes.hpp"
#include "plan.hpp"

namespace lrgen::binding {

// Most tokens and pairs never need an object of their own, so it is made only on demand.
struct StackValue {
    enum Kind : Int { kPair = -1, kObject = -2, kDropped = -3 };

    Int kind;  // or the terminal of a token that is not yet made
    Int role;
    Int named;   // how many values from here on have their final roles
    Int blanks;  // how many Nones stand before it
    union {
        PyObject* object;  // owned
        Int start;
    };
    union {
        PyObject* second;  // of a pair; owned
        Int end;
    };

    bool is_token() const { return kind >= 0; }
    void set(nb::object value) { kind = kObject, object = value.release().ptr(); }
    void clear() {
        const Int was = std::exchange(kind, kDropped);
        if (was == kPair) Py_DECREF(second);
        if (was == kPair || was == kObject) Py_DECREF(object);
    }
};

// No step moves more than a few values for each one that it is done with, so the work is linear.
class ValueStack {
public:
    ValueStack() = default;
    ValueStack(const ValueStack&) = delete;
    ~ValueStack() { truncate(0); }

    Int size() const { return Int(size_); }
    bool has_one_from(Int first) const { return size_ == first + 1 && untidy_ < first; }
    StackValue& operator[](Int index) { return values_[index]; }

    StackValue& push(Int kind) {
        if (size_ == room_) grow();
        StackValue& value = values_[size_++];
        value.kind = kind;
        value.role = value.named = value.blanks = 0;
        return value;
    }
    void push(nb::object value) { push(StackValue::kDropped).set(std::move(value)); }

    void truncate(Int size) {
        StackValue *const first = values_.data() + size, *value = values_.data() + size_;
        for (size_ = size; value > first;) (--value)->clear();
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
        for (Int i = first; i < last; ++i) values_[i].clear(), values_[i].blanks = 0;
        if (first == last) return 0;
        if (size() - last > last - first + kFewValues) return untidy_from(first), 0;
        std::copy(values_.begin() + last, values_.begin() + size_, values_.begin() + first);
        size_ -= last - first;
        if (untidy_ > first) untidy_ = std::max(first, untidy_ - (last - first));
        return last - first;
    }

    void insert_blank(Int index) {
        if (index == size()) push(StackValue::kDropped);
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

    [[gnu::noinline]] void grow() {
        values_.resize(2 * room_ + 32);
        room_ = count_of(values_);
    }

    [[gnu::noinline]] void rewrite(Int first) {
        const std::vector<StackValue> old(values_.begin() + first, values_.begin() + size_);
        size_ = first;
        for (StackValue value : old) {
            for (; value.blanks; --value.blanks) push(nb::none());
            if (value.kind != StackValue::kDropped) push(value.kind) = value;
        }
        untidy_ = first - 1;
    }

    std::vector<StackValue> values_;
    std::ptrdiff_t size_ = 0, room_ = 0;  // of another type than the fields, so as not to alias
    Int untidy_ = -1;                     // no value after this one is dropped or has blanks
};

}  // namespace lrgen::binding
