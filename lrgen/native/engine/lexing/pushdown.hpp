// A pattern that calls itself. The twin of grammar/regex/pushdown.py, which explains it.
#pragma once

#include <bitset>
#include <utility>

#include "../base/sets.hpp"

namespace lrgen {

// Stacks that share their lower parts. Equal stacks have one number.
class LinkedStacks {
public:
    struct Entry {
        Int value, extra, below, depth;
    };

    const Entry& operator[](Int stack) const { return entries_[stack]; }
    Int push(Int below, Int value, Int extra = 0) {
        const auto [number, is_new] = numbers_.find_or_add(below, value, extra);
        if (!is_new) return *number;
        entries_.push_back({value, extra, below, below == kNone ? 1 : entries_[below].depth + 1});
        return *number = count_of(entries_) - 1;
    }
    void clear() {
        entries_.clear();
        numbers_.clear();
    }

private:
    std::vector<Entry> entries_;
    TripleMap numbers_;
};

class Pushdown {
public:
    // Gives the end of the longest match, or `start`. A flat scan that finds none gives `kNone`.
    template <class Char>
    Int scan(Slice code, const Char* chars, Int start, Int size, bool is_flat = false) {
        bool may_return = is_flat_ = is_flat;
        stacks_.clear();
        todo_.assign(1, {0, kNone, false});
        bool accepts = closure(code, false);
        std::bitset<128> loops;  // the characters that are known to leave the threads as they are
        Int end = start;
        for (Int at = start; !threads_.empty() && at < size && !(is_flat && accepts);) {
            if (count_of(threads_) > kManyThreads && !std::exchange(may_return, true) &&
                Pushdown().scan(code, chars, start, size, true) == kNone)
                return start;
            const std::uint32_t c = chars[at++];
            if (c >= loops.size() || !loops[c] || at == size) {
                for (auto thread = threads_.rbegin(); thread != threads_.rend(); ++thread)
                    if (code[thread->place] == kConsume && holds(code, thread->place, Int(c)))
                        todo_.push_back({code[thread->place + 2], thread->stack, thread->is_lazy});
                before_.swap(threads_);
                const bool accepted = accepts;
                accepts = closure(code, at == size);
                if (accepts != accepted || threads_ != before_)
                    loops.reset();
                else if (c < loops.size())
                    loops.set(c);
            }
            if (accepts) end = at;
        }
        return is_flat && !accepts ? kNone : end;
    }

private:
    enum Operation : Int { kConsume, kSplit, kLazySplit, kCall, kReturn, kAtTextEnd };
    static constexpr Int kMostThreads = 1024, kManyThreads = 16;

    struct Thread {
        Int place, stack;
        bool is_lazy;

        bool operator==(const Thread& other) const {
            return place == other.place && stack == other.stack && is_lazy == other.is_lazy;
        }
    };

    static bool holds(Slice code, Int step, Int c) {
        const Int* const first = code.begin() + step + 3;
        return (std::upper_bound(first, first + code[step + 1] - 1, c) - first) % 2;
    }

    // From `todo_` to `threads_`. It says whether a thread has accepted.
    bool closure(Slice code, bool is_at_end) {
        threads_.clear();
        reached_.clear();
        bool accepts = false;
        for (Int left = kMostThreads + code.size(); !todo_.empty() && left;) {
            const Thread thread = todo_.back();
            const auto [place, stack, is_lazy] = thread;
            todo_.pop_back();
            if (is_lazy && accepts) continue;
            if (!reached_.find_or_add(place, stack, is_lazy).second) continue;
            --left;
            poller_.step();
            const Int operation = code[place];
            if (operation == kConsume || (operation == kAtTextEnd && !is_at_end)) {
                threads_.push_back(thread);
            } else if (operation == kCall) {
                const Int deeper = is_flat_ ? kNone : stacks_.push(stack, code[place + 3]);
                todo_.push_back({code[place + 2], deeper, is_lazy});
            } else if (operation != kReturn) {
                for (Int i = place + 1 + code[place + 1]; i > place + 1; --i)
                    todo_.push_back({code[i], stack, is_lazy || operation == kLazySplit});
            } else if (stack != kNone) {
                todo_.push_back({stacks_[stack].value, stacks_[stack].below, is_lazy});
            } else {
                accepts = true;
            }
        }
        todo_.clear();
        return accepts;
    }

    std::vector<Thread> threads_, before_, todo_;
    bool is_flat_ = false;
    LinkedStacks stacks_;
    TripleMap reached_;
    InterruptPoller poller_;
};

}  // namespace lrgen
