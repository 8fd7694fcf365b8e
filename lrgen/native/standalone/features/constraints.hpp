// The operations that a compiled grammar's rules call. The twin of nlp/features/constraints.py.
#pragma once

#include <initializer_list>

#include "structures.hpp"

namespace lrgen {

// The structure that a list of actions is making. Drafts share a stack, so the one
// begun last must be finished first.
class Draft {
public:
    Draft(StructurePool& pool, Ints& stack, Slice nonhead)
        : pool_(pool), stack_(stack), nonhead_(nonhead), at_(stack.size()) {
        stack.resize(at_ + pool.width());
    }

    Draft& copy_head(Value daughter) { return overlay(daughter, nonhead_); }
    // Copies every feature that the structure has, except the bits in `left_out`.
    Draft& overlay(Value structure, Slice left_out = {}) {
        const Int words = pool_.words, *over = pool_.row(structure);
        Int* under = stack_.data() + at_;
        for (Int i = 0; i < words; ++i) {
            const Int copied = (over[i] | over[words + i]) & ~(left_out.empty() ? 0 : left_out[i]);
            for (Int j : {i, words + i}) under[j] = (under[j] & ~copied) | (over[j] & copied);
        }
        for (Int i = 2 * words; i < pool_.width(); ++i)
            if (over[i] != kNoValue) under[i] = over[i];
        return *this;
    }
    Draft& set_bit(Int bit, bool on) {
        stack_[at_ + (on ? 0 : pool_.words) + bit / 32] |= bit_of(bit);
        stack_[at_ + (on ? pool_.words : 0) + bit / 32] &= ~bit_of(bit);
        return *this;
    }
    Draft& set_value(Int feature, Value value) {
        stack_[at_ + 2 * pool_.words + feature] = value;
        return *this;
    }
    Value done() { return pool_.make(stack_); }

private:
    StructurePool& pool_;
    Ints& stack_;
    Slice nonhead_;
    std::size_t at_;
};

// A rule's elements, and the means to test them and to build from them.
class Scope : public StructurePool {
public:
    Ints daughters;
    Value left = kNoValue, right = kNoValue;

    Scope(Int binary, Int valued, Slice nonhead)
        : StructurePool(binary, valued), nonhead_(nonhead) {}

    Draft draft() { return Draft(*this, stack_, nonhead_); }
    bool is_on(Value value, Int bit) const { return row(value) && has_bit(row(value), bit); }
    Value atom(Atom member) const { return tagged(kAtom, member); }
    Value set_of(std::initializer_list<Atom> all) { return atoms({all.begin(), all.end()}); }

    Value common(std::initializer_list<Value> values) {
        const Value* first = std::find_if(values.begin(), values.end(), is_set);
        if (first == values.end()) return kNoValue;
        Atom only;
        kept_.clear();
        for (Atom member : members(*first, only)) {
            const auto lacks = [&](Value set) { return is_set(set) && !contains(set, member); };
            if (std::none_of(first + 1, values.end(), lacks)) kept_.push_back(member);
        }
        return atoms(kept_);
    }

private:
    Slice nonhead_;
    Ints stack_, kept_;
};

}  // namespace lrgen
