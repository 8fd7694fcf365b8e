// Empty newline, indent and dedent tokens, as Python's tokenizer makes them. The twin of
// lexing/indentation.py, which explains it.
#pragma once

#include <optional>

#include "scanner.hpp"

namespace lrgen {

class IndentingScanner : public Scanner {
public:
    using Scanner::Scanner;

    Cursor begin(Int offset) const override { return {offset, offset, 0, 0, {rules_.newline}}; }

    Scanned read(const Cursor& cursor, const Bits& wanted, const Bits& unspaced) override {
        const Layout& layout = cursor.layout;
        const bool opens_block = rules_.blocks_in_brackets && wanted.contains(rules_.newline);
        const bool drops_breaks = layout.last != kNone || (layout.brackets && !opens_block);
        const bool in_call = !layout.brackets && rules_.blocks_in_brackets && is_in_call(layout);
        peek_.copy(wanted.words);
        if (drops_breaks) peek_.add(rules_.newline);
        if (layout.line_is_new) peek_.add_all(lexicon_.ordinary.words);
        for (SymbolId closer : in_call ? rules_.closers : Slice()) peek_.add(closer);
        Scanned token = next_token(cursor, peek_, unspaced);
        while (drops_breaks && token.kind == rules_.newline) {
            token.after.end = cursor.end;
            token = next_token(Cursor(token.after), peek_, none_);
        }
        Cursor here = cursor;
        here.offset = token.kind == kEnd ? token.after.offset : token.start;
        here.modes = token.modes;
        if (token.kind == kEnd || (in_call && closes(token))) {
            if (layout.last == kNone && !layout.brackets) return mark(here, rules_.newline);
            if (depth(layout) > 1 && !layout.brackets) return dedent(here);
            return ended(cursor, token, wanted);
        }
        if (layout.line_is_new) {
            if (const std::optional<Scanned> change = change_level(here, wanted)) return *change;
            if (!fits(token, wanted) && !token.fault) {
                here.layout = in_line(here);
                return read(here, wanted, unspaced);
            }
        }
        return retyped(here, token, token.kind);
    }

private:
    friend class IndentedStream;  // a repair changes the layout too

    Scanned retyped(const Cursor& cursor, Scanned token, SymbolId terminal) override {
        Cursor at = cursor;
        at.offset = token.start;
        token.after.layout = past(in_line(at), token.kind = terminal);
        return token;
    }

    static Int among(Slice terminals, Int kind) {
        return std::find(terminals.begin(), terminals.end(), kind) != terminals.end();
    }

    bool closes(const Scanned& token) const {
        const Slice categories = tokens_.categories_of(token.kind);
        return std::any_of(categories.begin(), categories.end(),
                           [&](SymbolId terminal) { return among(rules_.closers, terminal); });
    }

    Int depth(const Layout& layout) const {
        return layout.levels == kNone ? 0 : levels_[layout.levels].depth;
    }

    bool is_in_call(const Layout& layout) const {
        Int level = layout.levels;
        while (level != kNone && !levels_[level].extra) level = levels_[level].below;
        return level != kNone;
    }

    // The layout after a token.
    Layout past(Layout layout, Int kind) const {
        const Int opened = among(rules_.openers, kind) - among(rules_.closers, kind);
        layout.brackets = std::max(0, layout.brackets + opened);
        layout.last = kind == rules_.newline || kind == rules_.dedent ? kind : kNone;
        layout.line_is_new |= kind == rules_.newline;
        return layout;
    }

    // The first line sets the outermost level.
    Layout in_line(const Cursor& cursor) {
        Layout layout = cursor.layout;
        if (layout.levels == kNone)
            layout.levels =
                levels_.push(kNone, rules_.ignores_first_line ? 0 : width(cursor.offset));
        layout.line_is_new = false;
        return layout;
    }

    std::optional<Scanned> change_level(Cursor cursor, const Bits& wanted) {
        const Layout layout = cursor.layout;
        const Int at = cursor.offset, found = width(at);
        if (layout.levels == kNone || found == levels_[layout.levels].value) return std::nullopt;
        const bool is_deeper = found > levels_[layout.levels].value;
        if (layout.brackets && !(is_deeper && wanted.contains(rules_.indent))) return std::nullopt;
        if (!is_deeper && depth(layout) > 1) return dedent(cursor);
        const Int levels = levels_.push(is_deeper ? layout.levels : kNone, found, layout.brackets);
        const bool is_sound = is_deeper && layout.last != rules_.dedent;
        cursor.end = at;
        cursor.layout = {kNone, true, 0, levels};
        return Scanned{at, at, is_sound ? rules_.indent : tokens_.kind_of({}), cursor,
                       cursor.modes};
    }

    Scanned dedent(Cursor cursor) const {
        Layout& layout = cursor.layout;
        layout.brackets = levels_[layout.levels].extra;
        layout.levels = levels_[layout.levels].below;
        layout.line_is_new &= !layout.brackets;
        return mark(cursor, rules_.dedent);
    }

    Scanned mark(Cursor cursor, SymbolId terminal) const {
        cursor.layout = past(cursor.layout, terminal);
        return {cursor.end, cursor.end, terminal, cursor, cursor.modes};
    }

    // In half columns, so that a block that recovery opens fits between any two others.
    Int width(Int offset) const {
        Int at = offset, columns = 0;
        while (at && text_[at - 1] != '\n' && text_[at - 1] != '\r') --at;
        for (; at < offset && (text_[at] == ' ' || text_[at] == '\t'); ++at)
            columns += text_[at] == ' ' ? 1 : 8 - columns % 8;
        return 2 * columns;
    }

    friend class LexerState;  // a stream goes on in a new scanner

    const Indentation& rules_ = lexicon_.indentation;
    LinkedStacks levels_;  // each block's width, and the brackets that were open around it
    Bits peek_{lexicon_.more + 1};
};

}  // namespace lrgen
