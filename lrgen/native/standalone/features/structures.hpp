// GrammE's feature structures, interned. The twin of nlp/features/structures.py.
#pragma once

#include <set>
#include <tuple>

#include "../../engine/base/hashing.hpp"

namespace lrgen {

// A kind in the low bits, and a number. Equal values are the same integer.
using Value = Int;
using Atom = Int;

// A daughter is a word or a phrase as a value: in a chart just its structure, in a tree its node.
enum ValueKind : Int { kAbsent, kAtom, kAtoms, kStructure, kDaughter, kTreeNode };

constexpr Value kNoValue = kAbsent;

inline ValueKind kind_of(Value value) { return ValueKind(value & 7); }
inline Int number_of(Value value) { return value >> 3; }
inline bool is_set(Value value) { return kind_of(value) == kAtom || kind_of(value) == kAtoms; }
inline bool has_bit(const Int* words, Int bit) {
    return std::uint32_t(words[bit / 32]) >> bit % 32 & 1;
}
inline Int bit_of(Int bit) { return Int(std::uint32_t(1) << bit % 32); }

inline Value tagged(ValueKind kind, Int number) {
    if (number >> 28) throw TooLarge("the feature values pass the limit of 2^28");
    return number << 3 | kind;
}

// A structure is a row: the words of `plus`, those of `minus`, and a value for each feature.
class StructurePool {
public:
    const Int words, features;
    // The structure of each node, when a tree is being made.
    Ints nodes;

    StructurePool(Int binary, Int valued) : words((binary + 31) / 32), features(valued) {}

    // Structures made from now on equal no earlier one, as if they came from another pool.
    void begin_again() { ++age_; }
    // From now on, no two structures are equal.
    void share_nothing() { ageing_ = 1; }
    // Takes the row off the end of `stack`.
    Value make(Ints& stack) {
        stack.push_back(age_ += ageing_);
        const Int* end = stack.data() + stack.size();
        const Int number = structures_.number({end - width() - 1, end});
        stack.resize(stack.size() - width() - 1);
        return tagged(kStructure, number);
    }
    // The atoms must ascend.
    Value atoms(Slice members) {
        if (members.size() > 1) return tagged(kAtoms, sets_.number(members));
        return members.empty() ? kNoValue : tagged(kAtom, members[0]);
    }

    Int size() const { return structures_.rows.size(); }
    Int width() const { return 2 * words + features; }
    // The row of a structure or a daughter, or null. It is valid until the next is made.
    const Int* row(Value value) const {
        if (kind_of(value) < kStructure) return nullptr;
        if (kind_of(value) == kTreeNode) value = nodes[number_of(value)];
        return structures_.rows[number_of(value)].begin();
    }
    Value get(Value value, Int feature) const {
        const Int* found = row(value);
        return found ? found[2 * words + feature] : kNoValue;
    }
    // The atoms of a set. If there is just one, the result points to `only`.
    Slice members(Value set, Atom& only) const {
        if (kind_of(set) == kAtoms) return sets_.rows[number_of(set)];
        only = number_of(set);
        return {&only, &only + (kind_of(set) == kAtom)};
    }
    bool contains(Value set, Atom atom) const {
        Atom only;
        const Slice all = members(set, only);
        return std::binary_search(all.begin(), all.end(), atom);
    }

    // GrammE's `=~`.
    bool meet(Value one, Value other) const {
        if (kind_of(one) != kStructure || kind_of(other) != kStructure) return share(one, other);
        std::vector<std::pair<Value, Value>> todo;
        std::set<std::pair<Value, Value>> seen;
        for (;; todo.pop_back()) {
            const Int *left = row(one), *right = row(other);
            for (Int i = 0; i < words; ++i)
                if (left[i] & right[words + i] || left[words + i] & right[i]) return false;
            for (Int i = 2 * words; i < width(); ++i) {
                const Value a = left[i], b = right[i];
                if (kind_of(a) == kStructure && kind_of(b) == kStructure) {
                    if (seen.insert({a, b}).second) todo.push_back({a, b});
                } else if (a != kNoValue && b != kNoValue && !share(a, b)) {
                    return false;
                }
            }
            if (todo.empty()) return true;
            std::tie(one, other) = todo.back();
        }
    }

    // GrammE's `in`.
    bool is_member(Value one, Value other) const {
        Atom only;
        for (Atom atom : members(one, only))
            if (!contains(other, atom)) return false;
        return is_set(one);
    }

private:
    bool share(Value one, Value other) const {
        Atom only;
        for (Atom atom : members(one, only))
            if (contains(other, atom)) return true;
        return false;
    }

    Interner structures_, sets_;
    Int age_ = 0, ageing_ = 0;
};

}  // namespace lrgen
