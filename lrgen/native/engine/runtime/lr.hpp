// Plain LR parsing with Yacc's defaults. The twin of runtime/lr.py.
#pragma once

#include "deterministic_loop.hpp"

namespace lrgen {

inline Ints usable_categories(const Table& table, StateId state, Slice categories) {
    Ints usable;
    for (SymbolId terminal : categories)
        if (table.action(state, terminal) != kError) usable.push_back(terminal);
    return usable;
}

class LrRun {
public:
    LrRun(const Table& table, Tokens& tokens) : table_(table), tokens_(tokens) {
        loop_.push({0, kNoNode, 0});
    }

    void use_matrix(const Code* dense) { loop_.use_matrix(dense); }

    Outcome parse() && {
        while (goes_on(loop_.run(position_, kNoLimit), [&] { return take(choose_category()); })) {
        }
        return std::move(outcome_);
    }

    // Keeps no records: the sink is told of each shift and reduction, once the shift is certain.
    // Nor does a scanner keep its tokens, so the outcome's positions are of no use.
    template <class Sink>
    Outcome stream(Sink& sink) && {
        // Told at once, the sink works while the processor waits for the next table look-ups.
        const auto tell = [&sink](Slice made, SymbolId terminal, Int at) {
            for (Node node = 0; node < made.size(); node = record_after(made, node))
                sink.reduce(made[node + kRule]);
            if (terminal != kNone) sink.shift(terminal, at);
        };
        const auto take_category = [&] {
            const SymbolId terminal = choose_category();
            return loop_.take({&terminal, &terminal + 1}, position_, tell);
        };
        for (Stop stop = Stop::kDone; goes_on(stop, take_category);) {
            stop =
                loop_.run(position_, position_ + std::min(kStreamed, kNoLimit - position_), tell);
            forget_the_past();
        }
        return std::move(outcome_);
    }

private:
    static constexpr Int kStreamed = 256;   // tokens whose records are kept
    static constexpr Int kMostKept = 2048;  // tokens of a scanner

    // Deals with what stopped the loop. Says false once the input is accepted or rejected.
    template <class TakeCategory>
    bool goes_on(Stop stop, TakeCategory take_category) {
        if (stop == Stop::kStuck && tokens_.kinds[position_] < 0) stop = take_category();
        if (stop == Stop::kDone ||
            (stop == Stop::kStuck && tokens_.retry(position_, loop_.top().state)))
            return true;
        if (stop == Stop::kAccept)
            outcome_.root = loop_.top().node;
        else
            reject(stop);
        return false;
    }

    Stop take(SymbolId terminal) { return loop_.take({&terminal, &terminal + 1}, position_); }

    SymbolId choose_category() {
        const StateId state = loop_.top().state;
        const Ints usable = usable_categories(table_, state, tokens_.categories(position_));
        if (usable.size() > 1) outcome_.meet(state, ~usable[0], position_);
        return usable.empty() ? kNone : usable[0];
    }

    // Entries that end at 0 refer to nothing. A scanner needs the token before the next one.
    void forget_the_past() {
        outcome_.records.clear();
        for (Int i = loop_.height() - 1; i > 0 && (loop_[i].end || loop_[i].node != ~0); --i)
            loop_[i].node = ~0, loop_[i].end = 0;
        if (position_ > kMostKept) position_ -= tokens_.forget_before(position_ - 1);
    }

    // Each terminal is tried, because a lookahead set can hold some that lead to no shift.
    void reject(Stop stop) {
        Outcome rejected = std::exchange(outcome_, Outcome(false));
        outcome_.records.swap(rejected.records);
        rejected.position = position_;
        rejected.endless = stop == Stop::kEndless;
        for (SymbolId terminal = 0; terminal < table_.items().terminals; ++terminal) {
            const Stop found = take(terminal);
            if (found == Stop::kDone) loop_.undo_shift();
            if (found == Stop::kDone || found == Stop::kAccept)
                rejected.expected.push_back(terminal);
            loop_.undo_reductions();
            position_ = rejected.position;
        }
        outcome_ = std::move(rejected);
    }

    const Table& table_;
    Tokens& tokens_;
    Outcome outcome_{true};
    DeterministicLoop loop_{table_, tokens_, outcome_, DeterministicLoop::kTakesDefaults};
    Int position_ = 0;
};

inline Outcome parse_lr(const Table& table, Tokens& tokens) { return LrRun(table, tokens).parse(); }

}  // namespace lrgen
