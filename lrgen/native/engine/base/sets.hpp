// Sets of terminals as bit strings. Each distinct set is kept once and known by its number.
#pragma once

#include "hashing.hpp"

namespace lrgen {

using SetId = Int;

// A set that is being put together.
struct Bits {
    Ints words;

    explicit Bits(Int width) : words((width + 31) / 32) {}
    void clear() { std::fill(words.begin(), words.end(), 0); }
    void add(Int member) { words[member >> 5] |= Int(1u << (member & 31)); }
    bool contains(Int member) const {
        return std::uint32_t(words[member >> 5]) >> (member & 31) & 1;
    }
    void assign(Slice other) { words.assign(other.begin(), other.end()); }
    // The other must be as wide.
    void copy(Slice other) {
        Int* own = words.data();
        for (Int word : other) *own++ = word;
    }
    void remove(Int member) { words[member >> 5] &= ~Int(1u << (member & 31)); }
    void remove_all(Slice other) {
        for (Int i = 0; i < other.size(); ++i) words[i] &= ~other[i];
    }
    bool contains_any(Slice members) const {
        return std::any_of(members.begin(), members.end(), [&](Int one) { return contains(one); });
    }
    void keep_only(Slice other) {
        for (Int i = 0; i < other.size(); ++i) words[i] &= other[i];
    }
    void add_all(Slice other) {
        Int* own = words.data();
        for (Int i = 0, size = other.size(); i < size; ++i) own[i] |= other[i];
    }
};

class Sets {
public:
    static constexpr SetId kEmpty = 0;

    explicit Sets(Int width) : width_(width) { number(Bits(width)); }

    Int width() const { return width_; }
    Int size() const { return interner_.rows.size(); }
    SetId number(const Bits& bits) { return interner_.number(bits.words); }
    SetId singleton(Int member) {
        Bits bits(width_);
        bits.add(member);
        return number(bits);
    }
    Slice operator[](SetId set) const { return interner_.rows[set]; }
    bool contains(SetId set, Int member) const {
        return std::uint32_t((*this)[set][member >> 5]) >> (member & 31) & 1;
    }

private:
    Int width_;
    Interner interner_;
};

}  // namespace lrgen
