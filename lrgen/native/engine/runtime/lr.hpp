// Plain LR parsing with Yacc's defaults. The twin of runtime/lr.py.
#pragma once

#include "deterministic_loop.hpp"

namespace lrgen {

// Tells when a run of reductions will never end: it takes the same goto again without having
// popped the cell that it took it from.
class LoopWatch {
public:
    bool repeats(Int popped, StateId state, SymbolId symbol) {
        const Int exposed = height_ - popped;
        height_ = exposed + 1;
        while (!gotos_.empty() && gotos_.back().height > exposed) gotos_.pop_back();
        for (const Goto& taken : gotos_)
            if (taken.state == state && taken.symbol == symbol) return true;
        gotos_.push_back({exposed, state, symbol});
        return false;
    }

private:
    struct Goto {
        Int height;
        StateId state;
        SymbolId symbol;
    };
    Int height_ = 0;
    std::vector<Goto> gotos_;
};

inline Ints usable_categories(const Table& table, StateId state, Slice categories) {
    Ints usable;
    for (SymbolId terminal : categories)
        if (table.action(state, terminal) != kError) usable.push_back(terminal);
    return usable;
}

class LrRun {
public:
    LrRun(const Table& table, Tokens& tokens)
        : table_(table), items_(table.items()), tokens_(tokens) {
        stack_.push({0, kNoNode, 0});
    }

    Outcome parse() && {
        do stack_.run(position_, kNoLimit);
        while (step() != kNone && !outcome_.accepted());
        return std::move(outcome_);
    }

    // Keeps no records: the sink is told of each shift and reduction, once the shift is certain.
    template <class Sink>
    Outcome stream(Sink& sink) && {
        while (!outcome_.accepted()) {
            const Int from = position_;
            stack_.run(position_, from + std::min(kStreamedTokens, kNoLimit - from));
            tell(sink, from, [&](Int at) { return tokens_.kinds[at]; });
            const Int next = position_;
            const SymbolId terminal = step();
            if (terminal == kNone) break;
            tell(sink, next, [&](Int) { return terminal; });
        }
        return std::move(outcome_);
    }

private:
    static constexpr Int kStreamedTokens = 256;

    // Passes on what was done since the position `from`, and forgets its records.
    template <class Sink, class TerminalAt>
    void tell(Sink& sink, Int from, TerminalAt terminal_at) {
        Column& records = outcome_.records;
        Int told = from;
        for (Node at = 0; std::size_t(at) < records.size(); at = record_after(records, at)) {
            for (; told < records[at + kStop]; ++told) sink.shift(terminal_at(told), told);
            sink.reduce(records[at + kRule]);
        }
        for (; told < position_; ++told) sink.shift(terminal_at(told), told);
        records.clear();
        for (Int i = stack_.height() - 1; i > 0 && stack_[i].end >= from; --i)
            stack_[i].node = ~std::max(stack_[i].end - 1, 0);
    }

    // Takes one token, whatever that needs. Gives its terminal, or kNone if the input is rejected.
    SymbolId step() {
        for (;; undo_reductions()) {
            SymbolId terminal = tokens_.pull(position_);
            if (terminal < 0) terminal = choose_category();
            const Code target = terminal >= 0 ? reduce_until_shift(terminal, outcome_) : kError;
            if (target == kAccept) {
                outcome_.root = stack_.top().node;
            } else if (target != kError) {
                stack_.push({target, ~position_, position_ + 1});
                ++position_;
                ++outcome_.stats.shifts;
                ++outcome_.stats.nodes;
            } else if (!outcome_.endless && tokens_.retry(position_)) {
                continue;
            } else {
                reject();
                return kNone;
            }
            return terminal;
        }
    }

    SymbolId choose_category() {
        const Ints usable =
            usable_categories(table_, stack_.top().state, tokens_.categories(position_));
        if (usable.size() > 1) outcome_.meet(stack_.top().state, ~usable[0], position_);
        return usable.empty() ? kNone : usable[0];
    }

    // Gives the state to shift to, kAccept or kError. What it does is counted in `log`.
    Code reduce_until_shift(SymbolId terminal, Outcome& log) {
        LoopWatch watch;
        for (Int reductions = 1;; ++reductions) {
            pulse_.step();
            Code code = table_.action(stack_.top().state, terminal);
            if (code == kConflict) {
                log.meet(stack_.top().state, terminal, position_);
                table_.options(stack_.top().state, terminal, options_);
                code = options_.target != kNone ? options_.target : -options_.rules[0];
            }
            if (code >= 0) return code;
            const RuleId rule = -code;
            const Int length = items_.length(rule);
            children_.resize(length);
            stack_.pop(length);
            for (Int i = 0; i < length; ++i) children_[i] = stack_[stack_.height() + i].node;
            const StateId exposed = stack_.top().state;
            const Node node =
                add_record(outcome_.records, rule, stack_.top().end, position_, children_);
            stack_.push({table_.go(exposed, items_.lhs[rule]), node, position_});
            ++log.stats.reductions;
            ++log.stats.nodes;
            if (reductions > kUnwatchedReductions &&
                watch.repeats(length, exposed, items_.lhs[rule])) {
                log.endless = true;
                return kError;
            }
        }
    }

    // Takes the stack back to just after the last shift, from what the records say.
    void undo_reductions() {
        while (stack_.top().node >= 0) stack_.undo_reduction();
    }

    // Each terminal is tried, because a lookahead set can hold some that lead to no shift.
    void reject() {
        Outcome probe(false);
        outcome_.position = position_;
        for (SymbolId terminal = 0; terminal < items_.terminals; ++terminal) {
            undo_reductions();
            if (reduce_until_shift(terminal, probe) != kError)
                outcome_.expected.push_back(terminal);
        }
    }

    const Table& table_;
    const Items& items_;
    Tokens& tokens_;
    Outcome outcome_{true};
    Stretch stack_{table_, tokens_, outcome_};
    Column children_;
    Int position_ = 0;
    Options options_;
    Pulse pulse_;
};

inline Outcome parse_lr(const Table& table, Tokens& tokens) { return LrRun(table, tokens).parse(); }

}  // namespace lrgen
