// The table as the runtimes read it. The twin of the lookups in lr/table.py.
//
// A state has a sorted row of transitions and a lookahead set for each complete rule. Where it is
// small enough, the table is also spread into a dense matrix of states by symbols. An entry of it
// is a `Code`: 0 for an error, a state to shift or go to (no transition leads to state 0), minus a
// rule to reduce by, kAccept, or kConflict, which sends the parser to `options`.
#pragma once

#include "automaton.hpp"

namespace lrgen {

using Code = Int;

constexpr Code kError = 0;
constexpr Code kAccept = std::numeric_limits<Int>::max();
constexpr Code kConflict = std::numeric_limits<Int>::min();

// What a parser may do in one cell.
struct Options {
    StateId target = kNone;  // or kAccept
    Ints rules;

    Int count() const { return Int(rules.size()) + (target != kNone); }
    bool has(RuleId rule) const { return std::binary_search(rules.begin(), rules.end(), rule); }
};

class Table {
public:
    static constexpr std::size_t kMostDenseEntries = std::size_t(1) << 23;

    struct Rule {
        Int length;
        SymbolId lhs;
    };

    Table(Automaton automaton, Lookaheads lookaheads, const Ints& strong, Ints dprecs,
          bool has_rulings, bool lr_defaults)
        : automaton_(std::move(automaton)),
          lookaheads_(std::move(lookaheads)),
          items_(*automaton_.items),
          symbols_(items_.symbols()),
          strong_(symbols_),
          dprecs_(std::move(dprecs)),
          has_rulings_(has_rulings),
          lr_defaults_(lr_defaults) {
        for (SymbolId symbol : strong) strong_[symbol] = true;
        for (RuleId rule = 0; rule < count_of(items_.lhs); ++rule)
            rules_.push_back({items_.length(rule), items_.lhs[rule]});
        if (std::size_t(automaton_.size()) * symbols_ <= kMostDenseEntries) spread();
    }

    const Items& items() const { return items_; }
    const Automaton& automaton() const { return automaton_; }
    Int states() const { return automaton_.size(); }
    const Rule* rules() const { return rules_.data(); }
    // The matrix, or null if there is none.
    const Code* dense() const { return dense_.empty() ? nullptr : dense_.data(); }
    SymbolId access(StateId state) const { return automaton_.access[state]; }
    bool is_strong(SymbolId symbol) const { return strong_[symbol]; }
    // Each rule's %dprec, or nothing if no rule has one.
    const Ints& dprecs() const { return dprecs_; }
    // Whether precedence has removed any action.
    bool has_rulings() const { return has_rulings_; }
    // The grammar's conflict policy.
    bool prefers_lr_defaults() const { return lr_defaults_; }

    Code action(StateId state, SymbolId terminal) const {
        return dense_.empty() ? look_up(state, terminal) : dense_[state * symbols_ + terminal];
    }

    // The goto on a nonterminal, or kNone.
    StateId go(StateId state, SymbolId nonterminal) const {
        return dense_.empty() ? automaton_.go(state, nonterminal)
                              : dense_[state * symbols_ + nonterminal];
    }

    // The shift or goto on any symbol, or kNone. This is the slower way.
    StateId transition(StateId state, SymbolId symbol) const {
        return automaton_.go(state, symbol);
    }

    // The terminals on which a state has an action.
    void acceptable(StateId state, Bits& terminals) const {
        terminals.clear();
        for (StateId target : automaton_.successors[state])
            if (access(target) < items_.terminals) terminals.add(access(target));
        if (state == automaton_.accept_state) terminals.add(kEnd);
        const Ints& offsets = automaton_.reductions.offsets;
        for (Int i = offsets[state]; i < offsets[state + 1]; ++i)
            terminals.add_all(lookaheads_.sets[lookaheads_.set_of[i]]);
    }

    void options(StateId state, SymbolId terminal, Options& found) const {
        found.rules.clear();
        const Code code = dense_.empty() ? kConflict : action(state, terminal);
        if (code == kConflict) {
            found.target = shift_target(state, terminal);
            for_each_rule(state, terminal, [&](RuleId rule) { found.rules.push_back(rule); });
        } else {
            found.target = code > 0 ? code : kNone;
            if (code < 0) found.rules.push_back(-code);
        }
    }

private:
    StateId shift_target(StateId state, SymbolId terminal) const {
        const bool accepts = terminal == kEnd && state == automaton_.accept_state;
        return accepts ? kAccept : automaton_.go(state, terminal);
    }

    template <class Visit>
    void for_each_rule(StateId state, SymbolId terminal, Visit visit) const {
        const Rows& rules = automaton_.reductions;
        for (Int i = rules.offsets[state]; i < rules.offsets[state + 1]; ++i)
            if (lookaheads_.sets.contains(lookaheads_.set_of[i], terminal)) visit(rules.values[i]);
    }

    static Code joined(Code code, Code other) { return code == kError ? other : kConflict; }

    Code look_up(StateId state, SymbolId terminal) const {
        Code code = std::max(shift_target(state, terminal), kError);
        for_each_rule(state, terminal, [&](RuleId rule) { code = joined(code, -rule); });
        return code;
    }

    void spread() {
        dense_.assign(std::size_t(states()) * symbols_, kNone);
        for (StateId state = 0; state < states(); ++state) {
            Code* row = &dense_[state * symbols_];
            std::fill(row, row + items_.terminals, kError);
            for (StateId target : automaton_.successors[state])
                row[automaton_.access[target]] = target;
            if (state == automaton_.accept_state) row[kEnd] = kAccept;
            for (SymbolId t = 0; t < items_.terminals; ++t)
                for_each_rule(state, t, [&](RuleId rule) { row[t] = joined(row[t], -rule); });
        }
    }

    Automaton automaton_;
    Lookaheads lookaheads_;
    const Items& items_;
    Int symbols_;
    std::vector<char> strong_;
    Ints dprecs_;
    bool has_rulings_, lr_defaults_;
    std::vector<Rule> rules_;
    Ints dense_;
};

}  // namespace lrgen
