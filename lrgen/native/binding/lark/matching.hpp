// The first terminal that matches, where lexing/matching.hpp finds the longest.
// lark/matching.py makes the automaton, and numbers the terminals in order of preference.
#pragma once

#include "objects.hpp"

namespace lrgen::binding::lark {

// A set of terminals, as the bytes of a little-endian mask.
struct TerminalSet {
    std::string bits;

    bool has(Int terminal) const { return bits[terminal / 8] >> terminal % 8 & 1; }
};

struct TerminalMatch {
    static constexpr Int kNone = INT32_MAX, kUnsure = -1;
    Int terminal = kNone;
    Py_ssize_t end = 0;
    Int state = 0;  // that of the automaton at `end`
};

// The terminals that are looked for, and what has been worked out about each state for them.
struct Candidates {
    struct Firsts {
        Int live = -1, exact = TerminalMatch::kNone, inexact = TerminalMatch::kNone;
    };
    TerminalSet terminals;
    std::vector<Firsts> firsts;
};

// It reads ASCII. Of other characters, and of inexact terminals, it says that it is unsure.
struct FirstMatchAutomaton {
    Ints classes;  // of each ASCII character, or -1
    Int start, width;
    Ints rows;
    Ints questions;  // for each state: the assertion's start or 0, how far back, yes, and no
    Rows accepts;
    std::vector<TerminalSet> live;
    TerminalSet exact;
    Int terminal_count;

    TerminalMatch match(Candidates& wanted, const InputText& text, Py_ssize_t at,
                        Py_ssize_t end) const {
        if (wanted.firsts.empty()) wanted.firsts.resize(live.size());
        TerminalMatch best;
        Int doubt = TerminalMatch::kNone;
        for (Int state = start;; ++at) {
            if ((state = answered(state, text, at, end)) < 0) return {TerminalMatch::kUnsure};
            Candidates::Firsts& first = wanted.firsts[state];
            if (first.live < 0) first = firsts_of(state, wanted.terminals);
            if (first.live == TerminalMatch::kNone || first.live > best.terminal) break;
            if (first.exact != TerminalMatch::kNone && first.exact <= best.terminal)
                best = {first.exact, at, state};
            doubt = std::min(doubt, first.inexact);
            if (at == end) break;
            if ((state = next(state, text[at])) < 0) return {TerminalMatch::kUnsure};
        }
        return doubt < best.terminal ? TerminalMatch{TerminalMatch::kUnsure} : best;
    }

private:
    Int next(Int state, Py_UCS4 code) const {
        return code < classes.size() && classes[code] >= 0
                   ? rows[std::size_t(state) * width + classes[code]]
                   : -1;
    }

    // The state that the assertions at a position lead to, or -1. They nest only a few deep.
    Int answered(Int state, const InputText& text, Py_ssize_t at, Py_ssize_t end) const {
        while (questions[4 * state]) {
            const Int* const question = &questions[4 * state];
            Int inner = at < question[1] ? 0 : question[0];
            for (Py_ssize_t i = at - question[1]; inner; ++i) {
                if ((inner = answered(inner, text, i, end)) < 0) return -1;
                if (accepts[inner].size()) break;
                if ((inner = i < end ? next(inner, text[i]) : 0) < 0) return -1;
            }
            state = question[inner ? 2 : 3];
        }
        return state;
    }

    Candidates::Firsts firsts_of(Int state, const TerminalSet& wanted) const {
        Candidates::Firsts first;
        first.live = TerminalMatch::kNone;
        for (Int terminal = terminal_count; terminal-- > 0;)
            if (wanted.has(terminal) && live[state].has(terminal)) first.live = terminal;
        for (const Int terminal : accepts[state]) {
            if (terminal < 0 || !wanted.has(terminal)) continue;
            Int& least = exact.has(terminal) ? first.exact : first.inexact;
            least = std::min(least, terminal);
        }
        return first;
    }
};

}  // namespace lrgen::binding::lark
