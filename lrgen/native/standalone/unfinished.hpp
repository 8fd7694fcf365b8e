// Why a string or a comment failed to match. The twin of lexing/unfinished.py, which explains it.
#pragma once

#include <optional>
#include <string>

#include "../engine/lexing/lexicon.hpp"

namespace lrgen {

struct Unfinished {
    Int stop, escape;
    SymbolId terminal;
};

// Answers the questions that a state asks. It recurses only as deep as a pattern's assertions nest.
inline Int settled(const Lexicon& lexicon, const std::u32string& text, Int state, Int at) {
    while (lexicon.question(state).start != kNone) {
        const Question& asked = lexicon.question(state);
        bool holds = false;
        for (Int inner = asked.start, place = at - asked.back; place >= 0; ++place) {
            inner = settled(lexicon, text, inner, place);
            holds = !lexicon.accepts(inner).empty();
            if (holds || !inner || place == count_of(text)) break;
            inner = lexicon.cells()[inner + lexicon.column(text[place])];
        }
        state = holds ? asked.yes : asked.no;
    }
    return state;
}

inline std::optional<Unfinished> unfinished_at(const Lexicon& lexicon, const std::u32string& text,
                                               Int start, Int end, Int mode) {
    constexpr Int kLongestOpening = 12;
    const auto step = [&](Int from, char32_t c) { return lexicon.cells()[from + lexicon.column(c)]; };
    const auto takes_text = [&](Int from) { return step(from, ' ') && step(from, 'q'); };
    Int state = lexicon.starts[mode], last = state, at = start;
    Int inside = mode && text[start] == '\\' ? state : 0;
    for (;; state = step(state, text[at++])) {
        if (!(state = settled(lexicon, text, state, at))) {
            --at;
            break;
        }
        last = state;
        if (!inside && at > start && at >= end && takes_text(state)) {
            inside = state;
            if (at == end) return {};
        }
        if (inside ? !lexicon.accepts(state).empty() : at - start > kLongestOpening) return {};
        if (at == count_of(text)) break;
    }
    if (!inside || at <= start) return {};
    Unfinished found{at, kNone, 0};
    if (at < count_of(text) && !takes_text(last))
        for (Int place = std::max(start, at - kLongestOpening); place < at; ++place)
            if (text[place] == '\\') found.escape = place;
    while (!(lexicon.live(inside)[found.terminal / 32] >> found.terminal % 32 & 1))
        ++found.terminal;
    return found;
}

}  // namespace lrgen
