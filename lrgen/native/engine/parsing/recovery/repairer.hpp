// One pass over a rejected input, which repairs each error as it comes to it. The twin of
// parsing/recovery/repairer.py.
#pragma once

#include "completion.hpp"
#include "fast_path.hpp"
#include "text_streams.hpp"
#include "yacc.hpp"

namespace lrgen {

struct Incident {
    StreamToken token;
    Ints expected;
    Int slot;  // how many of the draft come before it
    std::vector<RepairEdit> edits = {};
    bool by_rule = false;  // whether one of the grammar's `error` rules took it
    bool searched = true;  // whether the least-cost search alone mended it
};

// The steps that the search may take.
struct RepairBudget {
    std::int64_t per_error, per_input, per_token_read;
    Int tokens;  // about how many the input has
};

class Repairer {
public:
    RepairedInput draft;
    std::vector<Incident> incidents;
    bool has_forks = false;  // whether two stacks ever read different tokens

    // The tokens are as `stream_for` takes them. They and the rows must outlive it.
    Repairer(const Table& table, const Rows& data, Tokens& tokens, bool general,
             RepairBudget budget, Quota quota)
        : draft(tokens),
          data_(data),
          budget_(budget),
          recogniser_(table, general, quota),
          stream_(stream_for(recogniser_, data_, tokens)) {}
    Repairer(const Repairer&) = delete;

    Stream& stream() { return *stream_; }
    // LR's run on the draft's tokens. If it is not accepted, they must be parsed again.
    Outcome& outcome() { return fast_.outcome; }

    // Whether the draft's tokens are a sentence. Either way, it holds all the words.
    bool repair() {
        for (bool has_shifted = true;; poller_.step()) {
            if (const Int before = draft.slot_count(); has_shifted) {
                if (fast_.run(heads_, bookmark_)) return true;
                if (quiet_) quiet_ = std::max(0, quiet_ - (draft.slot_count() - before));
            }
            const auto [heads, token] = offer();
            if (heads && token.is_end()) break;
            if ((has_shifted = heads)) {
                draft.shift(token);
                fast_.follow();
                heads_ = heads, bookmark_ = token.after;
                quiet_ = std::max(0, quiet_ - 1), discarding_ = false;
                continue;
            }
            if (!quiet_)
                incidents.push_back({token, recogniser_.expected(heads_), draft.slot_count()});
            if (by_rule(token)) continue;
            const std::optional<Repair> found = find_repair();
            if (!found) return give_up(), false;
            if (!(has_shifted = apply(*found))) break;  // only the end of input proves it
        }
        for (Int count = stream_->ending(heads_); count > 0; --count) {
            draft.insert(data_.end_token, false);
            fast_.follow();
        }
        fast_.finish();
        return true;
    }

private:
    Offered offer() {
        const Offered best = stream_->offer(heads_, bookmark_);
        if (recogniser_.nodes(heads_).size() == 1 || !best.heads || best.token.is_end())
            return best;
        const auto chosen = search_.fork(heads_, bookmark_, best, budget_.per_error);
        if (chosen) has_forks = true, fast_.abandon();
        return chosen.value_or(best);
    }

    // As in Yacc, a token that cannot follow `error` is discarded, and popping repeats.
    bool by_rule(const StreamToken& token) {
        if (data_.error_token == kNone || (discarding_ && token.is_end())) return false;
        const Heads heads = rules_.shift_error(draft.slots.categories_of(token.kind));
        if (!heads) return false;
        heads_ = heads;
        fast_.abandon();
        incidents.back().by_rule = true, incidents.back().searched = false;
        if (discarding_) {
            draft.remove(token);
            rules_.discarded();
            bookmark_ = stream_->deleted(bookmark_, token);
            incidents.back().edits.push_back({RepairEdit::kDelete, token});
        }
        quiet_ = kShifts, discarding_ = true;
        return true;
    }

    std::optional<Repair> find_repair() {
        const std::int64_t before = recogniser_.steps,
                           read = std::min(draft.size(), budget_.tokens);
        const std::int64_t left = budget_.per_input + budget_.per_token_read * read - spent_;
        auto found = search_.repair(heads_, bookmark_, std::min(left, budget_.per_error));
        spent_ += recogniser_.steps - before;
        quiet_ = 0, discarding_ = false;
        if (found) return data_.keywords ? up_to_next_mistake(std::move(*found)) : found;
        incidents.back().searched = false, quiet_ = kShifts - 1;
        return completer_.resume(heads_, bookmark_);
    }

    // A repair is cut short at a mistake that the first cannot have caused, so that this gets its
    // own message: text that is no token, or a misplaced word after only punctuation.
    Repair up_to_next_mistake(Repair found) {
        Heads heads = heads_;
        bool is_punctuation = true;
        for (Int count = 1; count < count_of(found.edits); ++count) {
            const auto [kind, token] = found.edits[count - 1];
            const Slice categories = stream_->tokens.categories_of(token.kind);
            if (categories.empty()) break;
            is_punctuation &= data_.doubts[categories[0]] != kWordDoubt;
            if (kind != RepairEdit::kDelete) heads = recogniser_.feed_any(heads, categories);
            if (kind != RepairEdit::kShift || found.edits[count].kind == RepairEdit::kShift)
                continue;
            const auto [after, met] = stream_->offer(heads, token.after);
            const Slice kinds = stream_->tokens.categories_of(met.kind);
            const bool is_separate =
                kinds.empty() || (is_punctuation && data_.doubts[kinds[0]] == kWordDoubt);
            if (is_separate && !after && met.start < met.end) {
                found.edits.erase(found.edits.begin() + count, found.edits.end());
                found.heads = heads, found.bookmark = token.after;
                break;
            }
        }
        return found;
    }

    // Says whether the repair has a shift.
    bool apply(const Repair& found) {
        bool shifts = false;
        for (const RepairEdit& edit : found.edits) {
            incidents.back().edits.push_back(edit);
            if (edit.kind == RepairEdit::kDelete) {
                draft.remove(edit.token);
                continue;
            }
            shifts |= edit.kind == RepairEdit::kShift;
            edit.kind == RepairEdit::kShift ? draft.shift(edit.token)
                                            : draft.insert(edit.token.kind);
            fast_.follow();
        }
        heads_ = found.heads, bookmark_ = found.bookmark;
        return shifts;
    }

    void give_up() {
        for (StreamToken token; !(token = stream_->token(bookmark_)).is_end();) {
            draft.remove(token);
            bookmark_ = stream_->deleted(bookmark_, token);
        }
    }

    const RecoveryData data_;
    const RepairBudget budget_;
    Recogniser recogniser_;
    const std::unique_ptr<Stream> stream_;
    Heads heads_ = Recogniser::kStart;
    Bookmark bookmark_ = stream_->start();
    FastPath fast_{*stream_};
    RepairSearch search_{*stream_};
    Completer completer_{*stream_};
    ErrorRules rules_{*stream_, draft};
    std::int64_t spent_ = 0;
    Int quiet_ = 0;            // the tokens to shift before an error is reported again
    bool discarding_ = false;  // whether the last thing shifted is `error`
    InterruptPoller poller_;
};

}  // namespace lrgen
