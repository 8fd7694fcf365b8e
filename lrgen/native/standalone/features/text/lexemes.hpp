// The lexemes of an outside analyser's string. The twin of readers/gramme/lexemes.py.
#pragma once

#include <optional>

#include "../../errors.hpp"
#include "../gramme.hpp"

namespace lrgen {

// A matcher such as `name(from)` returns the end of its match, or `from` if there is none.
class LexemeScanner {
public:
    struct Headword {
        Int start, end, after;
    };

    Int at = 0;

    explicit LexemeScanner(const Source& source) : source_(source) {}

    // 0 past the end.
    char32_t operator[](Int offset) const { return has(offset) ? source_.text[offset] : 0; }
    bool has(Int offset) const { return offset < source_.size(); }

    // Moves to the next lexeme, and gives its first character.
    char32_t peek() {
        for (Int from = kNone; from != at;) at = comment(from = blanks(at));
        return (*this)[at];
    }
    bool take(char32_t sign) { return peek() == sign && ++at; }
    std::string take_until(Int end) {
        return compiled().unicode.composed(source_.between(std::exchange(at, end), end));
    }

    // The `word :` that stands at an offset, after any blanks.
    std::optional<Headword> headword(Int from) const {
        from = blanks(from);
        const Int quoted = (*this)[from] == '\'' ? from : string(from);
        if (const Int colon = spaces(quoted); quoted > from && is_colon(colon))
            return Headword{from, quoted, colon + 1};
        const Int apart = until(from, U""), bracket = name(from);
        const bool is_entry =
            bracket > from && (*this)[bracket] == '(' && (*this)[until(bracket, U")\"")] == '"';
        if (const Int colon = spaces(apart); !is_entry && colon > apart && is_colon(colon))
            return Headword{from, apart, colon + 1};
        for (Int colon = std::max(until(from, U"("), from + 1); colon > from; --colon)
            if (is_colon(colon)) return Headword{from, colon, colon + 1};
        return std::nullopt;
    }

    Int name(Int from) const {
        Int end = from + is_letter(from);
        while (end > from && (is_letter(end) || is_one_of(end, U"$'") ||
                              ((*this)[end] == '-' && is_letter(end + 1))))
            ++end;
        return end;
    }

    Int number(Int from) const {
        const Int first = from + ((*this)[from] == '-');
        Int end = digits(first);
        if (end == first) return from;
        if ((*this)[end] == '.' && digits(end + 1) > end + 1) end = digits(end + 1);
        return is_letter(end) ? from : end;
    }

    Int string(Int from) const {
        if (!is_one_of(from, U"\"'\u201c\u201d")) return from;
        const char32_t opener = (*this)[from];
        for (Int end = from + 1; has(end) && !is_one_of(end, U"\r\n"); ++end) {
            if (opener > 127 ? is_one_of(end, U"\u201c\u201d") : (*this)[end] == opener)
                return end + 1;
            end += (*this)[end] == '\\' && (*this)[end + 1] != '\n';
        }
        return from;
    }

    // Consumes a string literal and returns its value.
    std::string take_string() {
        const Int close = string(at) - 1;
        std::u32string meant;
        for (++at; at < close; ++at) {
            char32_t c = (*this)[at];
            if (c == '\\') {
                c = (*this)[++at];
                if (const auto code = c == 'u' ? escaped(at + 1) : std::nullopt)
                    c = *code, at += 4;
                else
                    c = c == 'n' ? U'\n' : c == 't' ? U'\t' : c == 'r' ? U'\r' : c;
            }
            meant += c;
        }
        ++at;
        return compiled().unicode.composed(encoded(meant));
    }

    Int blanks(Int from) const {
        while (is_space((*this)[from])) ++from;
        return from;
    }
    // Up to a blank, or to one of these.
    Int until(Int from, std::u32string_view stops) const {
        while (has(from) && !is_space((*this)[from]) && !is_one_of(from, stops)) ++from;
        return from;
    }

private:
    bool is_one_of(Int offset, std::u32string_view all) const {
        return all.find((*this)[offset]) != all.npos;
    }
    bool begins(Int offset, std::u32string_view text) const {
        return has(offset) && source_.text.compare(offset, text.size(), text) == 0;
    }
    bool is_letter(Int offset) const {
        const char32_t c = (*this)[offset];
        if (c < 0xA0) return c == '_' || c - '0' < 10 || (c | 32) - 'a' < 26;
        return !is_space(c) && !is_one_of(offset, U"\u2018\u2019\u201c\u201d\u2192\u2026");
    }
    bool is_colon(Int offset) const {
        if ((*this)[offset] != ':') return false;
        const Int next = blanks(offset + 1);
        return !has(next) || is_letter(next) || begins(next, U"//") || begins(next, U"/*");
    }
    Int spaces(Int from) const {
        while (is_one_of(from, U" \t")) ++from;
        return from;
    }
    Int digits(Int from) const {
        while ((*this)[from] - '0' < 10) ++from;
        return from;
    }

    Int comment(Int from) const {
        if (begins(from, U"...")) return from + 3;
        if (begins(from, U"/*")) {
            const std::size_t close = source_.text.find(U"*/", from + 2);
            return close == source_.text.npos ? from : Int(close) + 2;
        }
        if (begins(from, U"//"))
            return Int(std::min(source_.text.find_first_of(U"\r\n", from), source_.text.size()));
        const bool joins_lines = (*this)[from] == '\\' && (is_one_of(spaces(from + 1), U"\r\n") ||
                                                           begins(spaces(from + 1), U"//"));
        return from + (joins_lines || (*this)[from] == 0x2026);
    }

    // Four hexadecimal digits that are not a surrogate.
    std::optional<char32_t> escaped(Int from) const {
        char32_t code = 0;
        for (Int i = from; i < from + 4; ++i) {
            const char32_t digit = (*this)[i] - '0', letter = ((*this)[i] | 32) - 'a';
            if (digit >= 10 && letter >= 6) return std::nullopt;
            code = code * 16 + (digit < 10 ? digit : letter + 10);
        }
        return code >> 11 == 0xD800 >> 11 ? std::nullopt : std::optional(code);
    }

    const Source& source_;
};

}  // namespace lrgen
