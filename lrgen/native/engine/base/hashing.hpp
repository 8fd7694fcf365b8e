// Two open-addressing tables: one numbers integer sequences, one maps triples to integers.
#pragma once

#include <algorithm>
#include <utility>

#include "rows.hpp"

namespace lrgen {

inline std::uint64_t mix(std::uint64_t hash, Int value) {
    hash = (hash ^ std::uint32_t(value)) * 0x9E3779B97F4A7C15ull;
    return hash ^ (hash >> 29);
}

// Gives each distinct sequence a number, counting from 0 in the order first seen.
class Interner {
public:
    Rows rows;

    // The sequence must not lie in `rows`. It is new if its number is the old `rows.size()`.
    Int number(Slice sequence) {
        std::uint64_t hash = 1;
        for (Int value : sequence) hash = mix(hash, value);
        std::size_t slot = hash & (slots_.size() - 1);
        for (; slots_[slot] != kNone; slot = (slot + 1) & (slots_.size() - 1)) {
            const Int known = slots_[slot];
            const Slice row = rows[known];
            if (hashes_[known] == hash &&
                std::equal(row.begin(), row.end(), sequence.begin(), sequence.end()))
                return known;
        }
        slots_[slot] = rows.size();
        hashes_.push_back(hash);
        rows.append(sequence);
        if (hashes_.size() * 2 > slots_.size()) grow();
        return rows.size() - 1;
    }

private:
    void grow() {
        slots_.assign(slots_.size() * 4, kNone);
        for (Int known = 0; known < rows.size(); ++known) {
            std::size_t slot = hashes_[known] & (slots_.size() - 1);
            while (slots_[slot] != kNone) slot = (slot + 1) & (slots_.size() - 1);
            slots_[slot] = known;
        }
    }

    Ints slots_ = Ints(64, kNone);
    std::vector<std::uint64_t> hashes_;
};

// A map from three integers to one, which can be emptied in constant time.
class TripleMap {
public:
    // The value of a key, valid until the next call, and whether the key is new.
    std::pair<Int*, bool> find_or_add(Int a, Int b, Int c) {
        if (used_ >= room_) grow();
        Slot& slot = probe(a, b, c);
        const bool added = slot.epoch != epoch_;
        if (added) {
            slot = {a, b, c, 0, epoch_};
            ++used_;
        }
        return {&slot.value, added};
    }

    const Int* find(Int a, Int b, Int c) const {
        if (slots_.empty()) return nullptr;
        const Slot& slot = const_cast<TripleMap*>(this)->probe(a, b, c);
        return slot.epoch == epoch_ ? &slot.value : nullptr;
    }

    void clear() {
        used_ = 0;
        if (++epoch_ == 0) *this = TripleMap();
    }

private:
    static constexpr std::size_t kManySlots = 1 << 20;  // from which it is filled more tightly

    struct Slot {
        Int a, b, c, value;
        std::uint32_t epoch;
    };

    Slot& probe(Int a, Int b, Int c) {
        const std::size_t mask = slots_.size() - 1;
        for (std::size_t at = mix(mix(mix(1, a), b), c) & mask;; at = (at + 1) & mask) {
            Slot& slot = slots_[at];
            if (slot.epoch != epoch_ || (slot.a == a && slot.b == b && slot.c == c)) return slot;
        }
    }

    void grow() {
        std::vector<Slot> old(std::max<std::size_t>(32, slots_.size() * 2));
        old.swap(slots_);
        room_ = slots_.size() / 4 * (slots_.size() < kManySlots ? 2 : 3);
        InterruptPoller poller;
        for (const Slot& slot : old) {
            poller.step();
            if (slot.epoch == epoch_) probe(slot.a, slot.b, slot.c) = slot;
        }
    }

    std::vector<Slot> slots_;
    std::size_t used_ = 0, room_ = 0;
    std::uint32_t epoch_ = 1;
};

}  // namespace lrgen
