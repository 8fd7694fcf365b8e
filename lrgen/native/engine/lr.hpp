// Plain LR parsing with Yacc's defaults. The twin of runtime/lr.py.
#pragma once

#include "outcome.hpp"
#include "table.hpp"
#include "tokens.hpp"

namespace lrgen {

constexpr Int kUnwatchedReductions = 32;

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
        : table_(table), items_(table.items()), tokens_(tokens) {}

    Outcome parse() && {
        return run([](SymbolId) {});
    }

    // Keeps no records: the sink is told of each shift and reduction, once the shift is certain.
    template <class Sink>
    Outcome stream(Sink& sink) && {
        return run([&](SymbolId terminal) {
            Ints& records = outcome_.records;
            for (std::size_t at = 0; at < records.size(); at += kChildren + records[at + kSize])
                sink.reduce(records[at + kRule]);
            if (terminal == kEnd) return;
            sink.shift(terminal, position_);
            records.clear();
            for (auto node = nodes_.rbegin(); *node >= 0; ++node) *node = ~0;
        });
    }

private:
    template <class BeforeShift>
    Outcome run(BeforeShift before_shift) {
        while (!outcome_.accepted()) {
            SymbolId terminal = tokens_.pull(position_);
            if (terminal < 0) terminal = choose_category();
            const Code target = terminal >= 0 ? reduce_until_shift(terminal, outcome_) : kError;
            if (target != kError) before_shift(terminal);
            if (target == kAccept) {
                outcome_.root = nodes_.back();
            } else if (target != kError) {
                push(target, ~position_++);
                ++outcome_.stats.shifts;
            } else if (!outcome_.endless && tokens_.retry()) {
                undo_reductions();
            } else {
                reject();
                break;
            }
        }
        outcome_.stats.nodes = outcome_.stats.shifts + outcome_.stats.reductions;
        return std::move(outcome_);
    }

    void push(StateId state, Node node) {
        states_.push_back(state);
        nodes_.push_back(node);
    }
    void pop(Int count) {
        states_.resize(states_.size() - count);
        nodes_.resize(nodes_.size() - count);
    }

    SymbolId choose_category() {
        const Ints usable =
            usable_categories(table_, states_.back(), tokens_.categories(position_));
        if (usable.size() > 1) outcome_.meet(states_.back(), ~usable[0], position_);
        return usable.empty() ? kNone : usable[0];
    }

    // Gives the state to shift to, kAccept or kError. What it does is counted in `log`.
    Code reduce_until_shift(SymbolId terminal, Outcome& log) {
        Ints& records = outcome_.records;
        LoopWatch watch;
        for (Int reductions = 1;; ++reductions) {
            Code code = table_.action(states_.back(), terminal);
            if (code == kConflict) {
                log.meet(states_.back(), terminal, position_);
                table_.options(states_.back(), terminal, options_);
                code = options_.target != kNone ? options_.target : -options_.rules[0];
            }
            if (code >= 0) return code;
            const RuleId rule = -code;
            const Int length = items_.length(rule);
            const Int* top = nodes_.data() + nodes_.size();
            const Int start = length ? start_of(records, top[-length]) : position_;
            const Node node = add_record(records, rule, start, position_, {top - length, top});
            pop(length);
            const StateId exposed = states_.back();
            push(table_.go(exposed, items_.lhs[rule]), node);
            ++log.stats.reductions;
            if (reductions > kUnwatchedReductions &&
                watch.repeats(length, exposed, items_.lhs[rule])) {
                log.endless = true;
                return kError;
            }
        }
    }

    // Takes the stack back to just after the last shift, from what the records say.
    void undo_reductions() {
        while (nodes_.back() >= 0) {
            const Node node = nodes_.back();
            pop(1);
            Item item = items_.first[outcome_.records[node + kRule]];
            for (Node child : children_of(outcome_.records, node))
                push(table_.transition(states_.back(), items_.after[item++]), child);
            outcome_.records.resize(node);
        }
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
    Ints states_{0}, nodes_{kNoNode};
    Int position_ = 0;
    Options options_;
};

inline Outcome parse_lr(const Table& table, Tokens& tokens) { return LrRun(table, tokens).parse(); }

}  // namespace lrgen
