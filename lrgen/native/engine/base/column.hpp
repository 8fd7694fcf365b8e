// A growing array of integers, for what is as long as the input: tokens and records.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <new>
#include <utility>

#include "rows.hpp"

namespace lrgen {

// Told of each block of several megabytes, for a host that can ask for larger pages.
inline void (*on_large_block)(void* block, std::size_t bytes) = nullptr;

// Unlike a vector it leaves new entries unwritten, and it grows and shrinks by `realloc`, which
// moves large blocks without copying them.
class Column {
public:
    Column() = default;
    Column(const Column& other) { *this = Slice(other); }
    Column(Column&& other) noexcept { swap(other); }
    ~Column() { std::free(first_); }

    Column& operator=(Column other) noexcept {
        swap(other);
        return *this;
    }
    Column& operator=(Slice values) {
        resize(values.size());
        std::copy(values.begin(), values.end(), first_);
        return *this;
    }
    void swap(Column& other) noexcept {
        std::swap(first_, other.first_);
        std::swap(size_, other.size_);
        std::swap(capacity_, other.capacity_);
    }

    operator Slice() const { return {first_, first_ + size_}; }
    Int* data() { return first_; }
    const Int* data() const { return first_; }
    std::size_t size() const { return size_; }
    std::size_t capacity() const { return capacity_; }
    bool empty() const { return size_ == 0; }
    Int& operator[](std::size_t index) { return first_[index]; }
    Int operator[](std::size_t index) const { return first_[index]; }
    Int back() const { return first_[size_ - 1]; }

    // What was written between the size and the capacity is kept.
    void reserve(std::size_t count) {
        if (count > capacity_) grow(count);
    }
    void resize(std::size_t count) {
        reserve(count);
        size_ = count;
    }
    void push_back(Int value) {
        reserve(size_ + 1);
        first_[size_++] = value;
    }
    void clear() { size_ = 0; }
    // Makes room for the whole input, given the share of it that filled the column so far. One
    // block of the right size is much cheaper than a series that double.
    void forecast(double share) {
        if (size_ < kFewestToForecast || share < 1.0 / 32 || size_ <= share * capacity_) return;
        const double wanted = std::max(size_ / share * 1.02, capacity_ * 1.125);
        reallocate(std::size_t(std::min(wanted, double(kMost))));
    }
    // Gives back all but a little slack. Even an empty column then has an address.
    void trim() {
        if (!first_ || capacity_ - size_ > size_ / 16) reallocate(std::max<std::size_t>(size_, 1));
    }

private:
    static constexpr std::size_t kFewest = 64, kMost = std::numeric_limits<Int>::max() - 1;
    static constexpr std::size_t kFewestToForecast = 1 << 12, kLarge = 1 << 20;

    void grow(std::size_t count) {
        if (count > kMost)
            throw TooLarge("an array of the engine would pass the limit of 2^31 entries");
        reallocate(std::min(kMost, std::max({count, capacity_ * 2, kFewest})));
    }
    void reallocate(std::size_t count) {
        const bool addressable = count <= std::numeric_limits<std::size_t>::max() / sizeof(Int);
        void* block = addressable ? std::realloc(first_, count * sizeof(Int)) : nullptr;
        if (!block) throw std::bad_alloc();
        if (on_large_block && count >= kLarge && count > capacity_)
            on_large_block(block, count * sizeof(Int));
        first_ = static_cast<Int*>(block);
        capacity_ = count;
    }

    Int* first_ = nullptr;
    std::size_t size_ = 0, capacity_ = 0;
};

}  // namespace lrgen
