// The lexer: from a cursor and the terminals that the parser can take, to a token and a cursor.
// The twin of lexing/scanner.py.
#pragma once

#include "../trees/tokens.hpp"
#include "contexts.hpp"
#include "matching.hpp"

namespace lrgen {

// The state of an IndentingScanner.
struct Layout {
    SymbolId last = kNone;  // the last token if it is a newline or a dedent
    Int line_is_new = true, brackets = 0;
    Int levels = kNone;  // the number of a stack
};

struct Cursor {
    Int offset = 0, end = 0, modes = 0, supplied = 0;
    Layout layout{};

    auto key() const {
        return std::tuple(offset, end, modes, supplied, layout.last, layout.line_is_new,
                          layout.brackets, layout.levels);
    }
};

struct Scanned {
    Int start, end, kind;
    Cursor after;
    Int modes = 0;  // as they were at its start
    Int fault = 0;
};

// If nothing that is wanted matches, it gives what is there, for the parser to report.
class Scanner {
public:
    // The tokens number its sets of terminals, and with `names_skips` get the named skipped text.
    Scanner(const Lexicon& lexicon, Text text, MatchIrregular irregular, Tokens& tokens,
            bool names_skips)
        : lexicon_(lexicon),
          text_(text),
          tokens_(tokens),
          matching_(lexicon, text, std::move(irregular)),
          names_skips_(names_skips) {
        stacks_.push(kNone, 0);
    }
    virtual ~Scanner() = default;

    virtual Cursor begin(Int offset) const { return {offset, offset}; }

    virtual Scanned read(const Cursor& cursor, const Bits& wanted, const Bits& unspaced) {
        return ended(cursor, next_token(cursor, wanted, unspaced), wanted);
    }

    // The tokens of every length, each of one terminal. Context plays no part.
    std::vector<Scanned> read_every(const Cursor& cursor) {
        const Scanned best = read(cursor, lexicon_.everything, none_);
        std::vector<Scanned> found;
        TripleMap indices;
        const auto add = [&](Scanned token, SymbolId terminal) {
            token.kind = terminal;
            const auto [index, is_new] = indices.find_or_add(token.end, terminal, 0);
            if (is_new) *index = count_of(found), found.push_back(token);
            found[*index] = token;
        };
        for (SymbolId terminal : tokens_.categories_of(best.kind)) add(best, terminal);
        if (best.kind == kEnd) {
            Bits others = lexicon_.everything;
            others.remove(kEnd);
            const Scanned last = read(cursor, others, none_);
            add(last, last.kind);
        }
        if (best.start == best.end) return found.empty() ? std::vector{best} : found;
        std::vector<std::pair<Int, Int>> matches;
        Ints reserved;
        matching_.candidates(best.start, stacks_[best.modes].value, lexicon_.everything, true,
                             [&](Int end, Int number) {
                                 matches.emplace_back(end, number);
                                 if (lexicon_.reserved.contains(lexicon_.matchers[number].terminal))
                                     reserved.push_back(end);
                             });
        std::sort(matches.rbegin(), matches.rend());
        for (const auto& [end, number] : matches) {
            const Matcher& matcher = lexicon_.matchers[number];
            const bool is_reserved = std::count(reserved.begin(), reserved.end(), end);
            if (!lexicon_.is_token(matcher) || (is_reserved && !matcher.is_literal)) continue;
            Scanned token = best;
            token.end = token.after.end = token.after.offset = end;
            token.after.modes = moved(best.modes, matcher);
            add(retyped(cursor, token, matcher.terminal), matcher.terminal);
        }
        return found.empty() ? std::vector{best} : found;
    }

    bool fits(const Scanned& token, const Bits& wanted) const {
        return wanted.contains_any(tokens_.categories_of(token.kind));
    }

protected:
    friend class TextStream;  // a repair moves the modes too

    virtual Scanned retyped(const Cursor&, Scanned token, SymbolId terminal) {
        token.kind = terminal;
        return token;
    }

    // Where the parser cannot take the end of input, it may take the end token.
    Scanned ended(const Cursor& cursor, Scanned token, const Bits& wanted) const {
        const SymbolId end_token = lexicon_.end_token;
        if (token.kind != kEnd || end_token == kNone || wanted.contains(kEnd)) return token;
        if (!wanted.contains(end_token) || cursor.supplied == lexicon_.most_end_tokens)
            return token;
        token.kind = end_token;
        ++token.after.supplied;
        return token;
    }

    // Skips text, and matches the token after it.
    Scanned next_token(const Cursor& cursor, const Bits& wanted, const Bits& unspaced) {
        set_mask(wanted, unspaced);
        Cursor after = cursor;
        Int start = cursor.offset, opener = start, first = cursor.modes;
        const Int depth = stacks_[first].depth;
        while (after.offset < text_.size) {
            poller_.step();
            const Int modes = after.modes, end = match(after);
            if (found_.empty()) return unwanted(after, wanted);
            const Matcher& matcher = lexicon_.matchers[found_[0]];
            after.supplied = end == after.offset ? after.supplied + 1 : 0;
            if (matcher.flags || after.supplied >= lexicon_.most_end_tokens)
                return refused(after, end, modes);
            after.offset = end;
            if (lexicon_.is_token(matcher)) {
                after.end = end;
                return {start, end, kind_of_found(), after, first};
            }
            if (lexicon_.ignores_parser ? modes == cursor.modes : stacks_[modes].depth <= depth)
                opener = start;
            if (matcher.terminal != kEnd) continue;
            if (names_skips_ && matcher.name != kNone)
                for (Int field : {start, end, matcher.name}) tokens_.skipped.push_back(field);
            start = end;
            first = after.modes;
            mask_.remove_all(unspaced.words);
        }
        if (rule_at_end(after.modes)) return by_end_rules(after, start, opener, first);
        if (start == after.offset && stacks_[after.modes].depth <= depth)
            return {cursor.end, cursor.end, kEnd, after, after.modes};
        after.end = after.offset;
        after.modes = 0;
        return {std::min(start, opener), after.end, tokens_.kind_of({}), after, first, kUnclosed};
    }

    const Lexicon& lexicon_;
    const Text text_;
    Tokens& tokens_;
    const Bits none_{lexicon_.more + 1};

private:
    friend class DynamicLexer;
    friend class LexerState;  // a stream goes on in a new scanner

    void set_mask(const Bits& wanted, const Bits& unspaced) {
        Int any = 0, spaced = 0;
        for (std::size_t i = 0; i < wanted.words.size(); ++i) {
            any |= wanted.words[i];
            spaced |= wanted.words[i] & ~unspaced.words[i];
        }
        mask_.copy((lexicon_.ignores_parser ? lexicon_.everything : wanted).words);
        mask_.add(lexicon_.more);
        if (spaced || !any || lexicon_.ignores_parser) {
            mask_.add(kEnd);
            mask_.add_all(lexicon_.reserved.words);
        } else {
            mask_.remove(kEnd);
        }
    }

    // Gives the end of one match, puts its matchers in `found_`, and moves the cursor's modes on.
    Int match(Cursor& cursor) {
        const Int modes = cursor.modes, mode = stacks_[modes].value;
        const Int end = matching_.best(cursor.offset, mode, mask_, found_);
        if (found_.empty()) return end;
        if (!mask_.contains(kEnd)) reserved_instead(cursor.offset, end, mode);
        if (found_.size() > 1) with_one_command();
        cursor.modes = moved(modes, lexicon_.matchers[found_[0]]);
        if (const Int cut = lexicon_.matchers[found_[0]].cut)
            return cut < 0 ? std::max(cursor.offset, end + cut)
                           : cursor.offset + std::min(end - cursor.offset, cut - 1);
        if (cursor.modes != modes || !matching_.is_inside_word(end)) return end;
        return or_whole_word(cursor.offset, end, mode);
    }

    // A match that is an error, or that is the last of too many empty ones.
    [[gnu::cold, gnu::noinline]] Scanned refused(Cursor cursor, Int end, Int modes) {
        const Int start = cursor.offset;
        cursor.offset = cursor.end = std::max(end, start + 1);
        cursor.supplied = 0;
        return {start, cursor.end, tokens_.kind_of({}), cursor, modes};
    }

    const Matcher* rule_at_end(Int modes) const {
        const Int number = lexicon_.at_end[stacks_[modes].value];
        return number == kNone ? nullptr : &lexicon_.matchers[number];
    }

    // The token at the end of input. The text from `start` was kept for it.
    [[gnu::noinline]] Scanned by_end_rules(Cursor cursor, Int start, Int opener, Int first) {
        const Int at = cursor.offset;
        while (cursor.supplied < lexicon_.most_end_tokens) {
            const Matcher* rule = rule_at_end(cursor.modes);
            if (!rule) break;
            if (rule->flags & Matcher::kIfKept && (cursor.supplied || (at && at == start))) break;
            Cursor after = cursor;
            after.modes = moved(cursor.modes, *rule);
            ++after.supplied;
            if (rule->flags & Matcher::kIsError && !cursor.supplied) {
                after.end = at;
                after.modes = 0;
                return {std::min(start, opener), at, tokens_.kind_of({}), after, first, kUnclosed};
            }
            if (rule->terminal) {
                after.end = at;
                return {start, at, rule->terminal, after, first};
            }
            if (after.modes == cursor.modes) break;
            cursor = after;
        }
        return {cursor.end, cursor.end, kEnd, cursor, cursor.modes};
    }

    // If nothing can follow a match that ends inside a word, the whole word is to be blamed.
    [[gnu::noinline]] Int or_whole_word(Int start, Int end, Int mode) {
        Ints others, next;
        const Int whole = matching_.best(start, mode, lexicon_.ordinary, others);
        if (whole <= end || (matching_.best(end, mode, lexicon_.everything, next), !next.empty()))
            return end;
        found_ = others;
        return whole;
    }

    Int moved(Int modes, const Matcher& matcher) {
        for (Int pops = matcher.pops; pops > 0 && modes != kNone; --pops)
            if (matcher.push != kNone || stacks_[modes].depth > 1) modes = stacks_[modes].below;
        if (matcher.push == kNone) return modes;
        modes = stacks_.push(modes, matcher.push);
        for (Int mode : matcher.then) modes = stacks_.push(modes, mode);
        return modes;
    }

    // Where nothing may be skipped, a reserved word replaces only a name with its very text.
    void reserved_instead(Int start, Int end, Int mode) {
        const Matcher& matcher = lexicon_.matchers[found_[0]];
        if (matcher.is_literal || !lexicon_.ordinary.contains(matcher.terminal)) return;
        Ints words;
        if (matching_.best(start, mode, lexicon_.reserved, words) == end) found_ = words;
    }

    // A token has one cursor after it. So it keeps those that move the modes as the first.
    void with_one_command() {
        const Matcher& first = lexicon_.matchers[found_[0]];
        const auto differs = [&](Int number) {
            const Matcher& other = lexicon_.matchers[number];
            return other.pops != first.pops || other.push != first.push;
        };
        found_.erase(std::remove_if(found_.begin(), found_.end(), differs), found_.end());
    }

    // The token at an error: an ordinary one if any matches, or else a word or a character.
    [[gnu::cold, gnu::noinline]] Scanned unwanted(Cursor cursor, const Bits& wanted) {
        const Int start = cursor.offset, modes = cursor.modes, mode = stacks_[modes].value;
        Bits mask = lexicon_.ordinary, barred = wanted;
        barred.remove_all(mask_.words);
        mask.add(kEnd);
        Int end = matching_.best(start, mode, mask, found_), fault = 0;
        if (found_.empty()) {
            mask = lexicon_.everything;
            mask.remove(lexicon_.more);
            end = matching_.best(start, mode, mask, found_);
        }
        Int kind = kind_of_found();
        if (found_.empty()) {
            for (end = start + 1; matching_.is_inside_word(end);) ++end;
        } else {
            cursor.modes = moved(modes, lexicon_.matchers[found_[0]]);
            const Slice categories = tokens_.categories_of(kind);
            if (categories.empty() || barred.contains_any(categories))
                kind = tokens_.kind_of({}), fault = kUnwantedGap;
        }
        cursor.offset = cursor.end = end;
        return {start, end, kind, cursor, modes, fault};
    }

    Int kind_of_found() {
        const auto& matchers = lexicon_.matchers;
        if (found_.size() == 1 && lexicon_.is_token(matchers[found_[0]]))
            return matchers[found_[0]].terminal;
        return kind_of_tie();
    }

    // A soft keyword comes before the patterns that it ties with, so that LR tries it first.
    [[gnu::noinline]] Int kind_of_tie() {
        const auto& matchers = lexicon_.matchers;
        Ints ordered = found_, terminals;
        const auto key = [&](Int n) {
            return std::pair(!matchers[n].is_literal, matchers[n].terminal);
        };
        std::sort(ordered.begin(), ordered.end(), [&](Int a, Int b) { return key(a) < key(b); });
        for (Int number : ordered) {
            const SymbolId terminal = matchers[number].terminal;
            const bool is_new = !std::count(terminals.begin(), terminals.end(), terminal);
            if (is_new && lexicon_.is_token(matchers[number])) terminals.push_back(terminal);
        }
        return tokens_.kind_of(terminals);
    }

    Matching matching_;
    const bool names_skips_;
    LinkedStacks stacks_;
    Bits mask_{lexicon_.more + 1};
    Ints found_;
    InterruptPoller poller_;
};

}  // namespace lrgen
