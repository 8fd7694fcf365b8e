// Flat integer arrays: the form in which tables cross between Python and the engine.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <stdexcept>
#include <vector>

#include "polling.hpp"

namespace lrgen {

using Int = std::int32_t;
using Ints = std::vector<Int>;
using SymbolId = Int;
using RuleId = Int;
using StateId = Int;
using Item = Int;

constexpr Int kNone = -1;
constexpr SymbolId kEnd = 0;

// Some array has outgrown 32-bit indices.
struct TooLarge : std::length_error {
    using std::length_error::length_error;
};

template <class Container>
Int count_of(const Container& container) {
    if (container.size() > std::size_t(std::numeric_limits<Int>::max() - 1))
        throw TooLarge("an array of the engine would pass the limit of 2^31 entries");
    return Int(container.size());
}

template <class Element>
void sort_unique(std::vector<Element>& all) {
    std::sort(all.begin(), all.end());
    all.erase(std::unique(all.begin(), all.end()), all.end());
}

// A read-only view of consecutive integers.
struct Slice {
    const Int* first = nullptr;
    const Int* last = nullptr;

    Slice() = default;
    Slice(const Int* from, const Int* to) : first(from), last(to) {}
    Slice(const Ints& all) : first(all.data()), last(all.data() + all.size()) {}

    const Int* begin() const { return first; }
    const Int* end() const { return last; }
    Int size() const { return Int(last - first); }
    bool empty() const { return first == last; }
    Int operator[](Int index) const { return first[index]; }
};

// Row i is values[offsets[i] .. offsets[i + 1]).
struct Rows {
    Ints offsets{0};
    Ints values;

    Int size() const { return Int(offsets.size()) - 1; }
    Slice operator[](Int row) const {
        return {values.data() + offsets[row], values.data() + offsets[row + 1]};
    }
    void append(Slice row) {
        values.insert(values.end(), row.begin(), row.end());
        end_row();
    }
    void end_row() { offsets.push_back(count_of(values)); }
};

}  // namespace lrgen
