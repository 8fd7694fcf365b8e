// What words and columns need of Unicode. The tables are those of the Python that made the parser.
#pragma once

#include "../../source.hpp"

namespace lrgen {

inline void encode(char32_t c, std::string& bytes) {
    const int more = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
    bytes += char((more ? 0xFF80 >> more : 0) | c >> 6 * more);
    for (int i = more; i-- > 0;) bytes += char(0x80 | (c >> 6 * i & 0x3F));
}

inline std::u32string decoded(std::string_view bytes) {
    std::u32string text;
    for (std::size_t at = 0; at < bytes.size();) text += decode(bytes, at);
    return text;
}

inline std::string encoded(const std::u32string& text) {
    std::string bytes;
    for (char32_t c : text) encode(c, bytes);
    return bytes;
}

// The code points in `keys` ascend, and each has a row.
struct Replacements {
    Ints keys;
    Rows rows;

    Slice operator[](char32_t c) const {
        const auto found = std::lower_bound(keys.begin(), keys.end(), Int(c));
        return found != keys.end() && *found == Int(c) ? rows[Int(found - keys.begin())] : Slice();
    }
    void append(char32_t c, std::u32string& text) const {
        const Slice row = (*this)[c];
        if (row.empty()) text += c;
        for (Int part : row) text += char32_t(part);
    }
};

struct Unicode {
    // As in codegen/cpp/unicode_data.py. The higher bits hold the combining class.
    enum Trait : Int { kMark = 1, kCased = 2, kCaseless = 4, kWord = 8, kDigit = 16, kWide = 32 };
    static constexpr Int kZeroWidth = 64, kClass = 128;

    Ints bounds, traits;  // where each run of code points begins, and what they have
    Replacements decompositions, lowers, folds;
    Replacements compositions;  // by the second of two: pairs of a first and what they make

    Int traits_of(char32_t c) const {
        return traits[std::upper_bound(bounds.begin(), bounds.end(), Int(c)) - bounds.begin() - 1];
    }
    bool is(Trait trait, char32_t c) const { return traits_of(c) & trait; }

    // In terminal columns.
    Int display_width(std::string_view bytes) const {
        Int width = 0;
        for (char32_t c : decoded(bytes)) width += traits_of(c) & kZeroWidth ? 0 : 1 + is(kWide, c);
        return width;
    }

    // Normalization Form C.
    std::string composed(std::string_view bytes) const {
        const auto is_low = [](unsigned char byte) { return byte < 0xCC; };  // below U+0300
        if (std::all_of(bytes.begin(), bytes.end(), is_low)) return std::string(bytes);
        std::u32string parts, whole;
        for (char32_t c : decoded(bytes)) decompositions.append(c, parts);
        const auto rank = [&](char32_t c) { return traits_of(c) / kClass; };
        for (auto from = parts.begin(); from != parts.end();) {
            from = std::find_if(from, parts.end(), rank);
            const auto to = std::find_if_not(from, parts.end(), rank);
            std::stable_sort(from, to, [&](char32_t a, char32_t b) { return rank(a) < rank(b); });
            from = to;
        }
        Int starter = kNone;
        for (char32_t c : parts) {
            const bool reaches = starter != kNone &&
                                 (starter + 1 == count_of(whole) || rank(whole.back()) < rank(c));
            if (const char32_t both = reaches ? pair(whole[starter], c) : 0) {
                whole[starter] = both;
                continue;
            }
            if (!rank(c)) starter = count_of(whole);
            whole += c;
        }
        return encoded(whole);
    }

    // As Python's str.lower, in which a capital sigma depends on whether it ends a word.
    std::string lower(std::string_view bytes) const {
        const std::u32string text = decoded(bytes);
        const auto is_cased = [&](auto from, auto to) {
            from = std::find_if(from, to, [&](char32_t c) { return !is(kCaseless, c); });
            return from != to && is(kCased, *from);
        };
        std::u32string low;
        for (auto at = text.begin(); at != text.end(); ++at) {
            const bool is_final = *at == 0x3A3 && !is_cased(at + 1, text.end()) &&
                                  is_cased(std::make_reverse_iterator(at), text.rend());
            lowers.append(is_final ? 0x3C2 : *at, low);
        }
        return encoded(low);
    }

    // As Python's str.casefold. `folds` has only what differs from `lowers`.
    std::string folded(std::string_view bytes) const {
        std::u32string low;
        for (char32_t c : decoded(bytes)) (folds[c].empty() ? lowers : folds).append(c, low);
        return encoded(low);
    }

private:
    // What two code points compose into, or 0. Hangul syllables are computed.
    char32_t pair(char32_t first, char32_t second) const {
        if (first - 0x1100 < 19 && second - 0x1161 < 21)
            return 0xAC00 + ((first - 0x1100) * 21 + second - 0x1161) * 28;
        if (first - 0xAC00 < 11172 && (first - 0xAC00) % 28 == 0 && second - 0x11A8 < 27)
            return first + second - 0x11A7;
        const Slice row = compositions[second];
        for (Int i = 0; i < row.size(); i += 2)
            if (row[i] == Int(first)) return row[i + 1];
        return 0;
    }
};

}  // namespace lrgen
