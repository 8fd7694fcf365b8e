// The stacks along an input, found again by the recogniser when a hint needs them. The twin of
// runtime/trail.py.
#pragma once

#include <optional>

#include "recogniser.hpp"

namespace lrgen {

// It takes LR's defaults, and follows every stack only if those fail.
class Trail {
public:
    // lr/frames.py describes the frames.
    Trail(const Table& table, const Tokens& tokens, Ints frames, Quota quota)
        : table_(table), tokens_(tokens), frames_(std::move(frames)), quota_(quota) {
        restart(false);
    }

    // The position and closer of the innermost pair that is open after so many tokens.
    std::pair<Int, SymbolId> opener(Int count) {
        enum : Int { kCloses = -1, kInTail = -2 };
        const Heads heads = reach(count);
        bool is_closed = false;
        for (Int node = heads ? top(heads) : 0; node;) {
            const Int* frame = &frames_[3 * recogniser_->state(node)];
            const Int size = frame[0], closer = frame[1], above = frame[2];
            if (closer > 0 && !is_closed) {
                while (steps_[count].depth > depth(node) - above) count = steps_[count].lower;
                return {count - 1, closer};
            }
            is_closed = closer == kCloses || (is_closed && closer == kInTail);
            for (Int i = 0; i < size; ++i) node = recogniser_->below(node)[0];
        }
        return {kNone, kEnd};
    }

    // Whether the refused token could follow `count` tokens, if one of them were a keyword.
    bool mends(Int at, SymbolId keyword, Int count, const Ints& refused) {
        Heads heads = reach(count) ? recogniser_->feed(steps_[at].heads, keyword) : 0;
        while (heads && ++at < count) heads = recogniser_->feed_any(heads, tokens_.categories(at));
        return heads && std::any_of(refused.begin(), refused.end(), [&](SymbolId terminal) {
                   return recogniser_->can_shift(heads, terminal);
               });
    }

private:
    struct Step {
        Heads heads;
        Int depth;
        Int lower;  // the last smaller count of tokens that left a lower stack
    };

    void restart(bool general) {
        recogniser_.emplace(table_, general, quota_);
        steps_.assign(1, {Recogniser::kStart, 0, 0});
    }

    Heads reach(Int count) {
        while (count_of(steps_) <= count && steps_.back().heads) {
            Int at = count_of(steps_) - 1;
            const Heads after = recogniser_->feed_any(steps_[at].heads, tokens_.categories(at));
            const Int height = after ? depth(top(after)) : 0;
            while (after && steps_[at].depth >= height) at = steps_[at].lower;
            steps_.push_back({after, height, at});
        }
        const Heads found = count < count_of(steps_) ? steps_[count].heads : 0;
        if (found || recogniser_->general()) return found;
        restart(true);
        return reach(count);
    }

    Int top(Heads heads) const { return recogniser_->nodes(heads)[0]; }
    Int depth(Int node) const { return recogniser_->depth(node); }

    const Table& table_;
    const Tokens& tokens_;
    const Ints frames_;
    const Quota quota_;
    std::optional<Recogniser> recogniser_;
    std::vector<Step> steps_;
};

}  // namespace lrgen
