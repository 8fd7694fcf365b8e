// What the lexer is told of a parser's state. The twin of lexing/contexts.py.
#pragma once

#include "../lr/table.hpp"

namespace lrgen {

// The terminals that the parser may take, and those before which no text may be skipped.
struct LexerContext {
    Bits wanted, unspaced;

    explicit LexerContext(Int terminals) : wanted(terminals + 1), unspaced(terminals + 1) {}
};

class LexerContexts {
public:
    // `unspaced` has a row of terminals for each state, or no rows.
    LexerContexts(const Table& table, const Rows& unspaced) {
        LexerContext context(table.items().terminals);
        for (StateId state = 0; state < table.states(); ++state) {
            table.acceptable(state, context.wanted);
            wanted_.append(context.wanted.words);
            if (!unspaced.size()) continue;
            for (SymbolId terminal : unspaced[state]) context.wanted.remove(terminal);
            spaced_.append(context.wanted.words);
        }
    }

    void of(Slice states, LexerContext& context) const {
        context.wanted.copy(wanted_[states[0]]);
        for (Int i = 1; i < states.size(); ++i) context.wanted.add_all(wanted_[states[i]]);
        if (!spaced_.size()) return;
        context.unspaced.copy(context.wanted.words);
        for (StateId state : states) context.unspaced.remove_all(spaced_[state]);
    }

private:
    Rows wanted_, spaced_;
};

}  // namespace lrgen
