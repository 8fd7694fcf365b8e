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

    Outcome parse() && {
        while (goes_on(loop_.run(position_, kNoLimit), [&] { return take(choose_category()); })) {
        }
        return std::move(outcome_);
    }

    // Keeps no records: the sink is told of each shift and reduction, once the shift is certain.
    template <class Sink>
    Outcome stream(Sink& sink) && {
        const auto take_category = [&] {
            const SymbolId terminal = choose_category();
            const Stop stop = take(terminal);
            tell(sink, [&](Int) { return terminal; });
            return stop;
        };
        for (Stop stop = Stop::kDone; goes_on(stop, take_category);) {
            stop = loop_.run(position_, position_ + std::min(kStreamed, kNoLimit - position_));
            tell(sink, [&](Int at) { return tokens_.kinds[at]; });
        }
        return std::move(outcome_);
    }

private:
    static constexpr Int kStreamed = 256;  // tokens between calls of the sink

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

    // Passes on what was done since the last call, and forgets its records.
    template <class Sink, class TerminalAt>
    [[gnu::noinline]] void tell(Sink& sink, TerminalAt terminal_at) {
        Column& records = outcome_.records;
        const Slice made = records;
        const Int from = std::exchange(told_, position_);
        for (Int node = 0, at = from;; node = record_after(made, node)) {
            const bool is_last = node == made.size();
            for (const Int stop = is_last ? position_ : made[node + kStop]; at < stop; ++at)
                sink.shift(terminal_at(at), at);
            if (is_last) break;
            sink.reduce(made[node + kRule]);
        }
        records.clear();
        for (Int i = loop_.height() - 1; i > 0 && loop_[i].end >= from; --i)
            loop_[i].node = ~std::max(loop_[i].end - 1, 0);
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
    Int position_ = 0, told_ = 0;
};

inline Outcome parse_lr(const Table& table, Tokens& tokens) { return LrRun(table, tokens).parse(); }

}  // namespace lrgen
