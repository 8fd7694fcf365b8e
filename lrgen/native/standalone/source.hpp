// A UTF-8 text as code points, and places in it. The twin of diagnostics.py.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>

#include "../engine/base/rows.hpp"

namespace lrgen {

constexpr char32_t kIllFormed = 0x110000;

// The code point at a byte, which moves past it. If the bytes are ill formed, it moves by one.
inline char32_t decode(std::string_view bytes, std::size_t& at) {
    const auto lead = static_cast<unsigned char>(bytes[at++]);
    if (lead < 0x80) return lead;
    const std::size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    if (lead < 0xC2 || lead > 0xF4 || more > bytes.size() - at) return kIllFormed;
    char32_t c = lead & (0x3F >> more);
    for (char next : bytes.substr(at, more)) {
        if ((next & 0xC0) != 0x80) return kIllFormed;
        c = c << 6 | (next & 0x3F);
    }
    const char32_t least = more == 3 ? 0x10000 : more == 2 ? 0x800 : 0x80;
    if (c < least || c > 0x10FFFF || (c >= 0xD800 && c < 0xE000)) return kIllFormed;
    at += more;
    return c;
}

// As Python's str.isspace.
inline bool is_space(char32_t c) {
    return (c >= 9 && c <= 13) || (c >= 28 && c <= 32) || c == 0x85 || c == 0xA0 || c == 0x1680 ||
           (c >= 0x2000 && c <= 0x200A) || c == 0x2028 || c == 0x2029 || c == 0x202F ||
           c == 0x205F || c == 0x3000;
}

inline bool is_blank(std::string_view bytes) {
    for (std::size_t at = 0; at < bytes.size();)
        if (!is_space(decode(bytes, at))) return false;
    return true;
}

inline bool is_bidi(char32_t c) {
    return c == 0x61C || c == 0x200E || c == 0x200F || (c >= 0x202A && c <= 0x202E) ||
           (c >= 0x2066 && c <= 0x2069);
}

// The text on one line, with control and bidirectional characters spelt as escapes.
inline std::string printable(std::string_view bytes) {
    std::string shown;
    for (std::size_t at = 0; at < bytes.size();) {
        const std::size_t from = at;
        const char32_t c = decode(bytes, at);
        if (c == '\t' || c == '\n' || c == '\r')
            shown += c == '\t' ? "\\t" : c == '\n' ? "\\n" : "\\r";
        else if (c < 32 || (c >= 127 && c < 160))
            shown += {'\\', 'x', "0123456789"[c >> 4], "0123456789abcdef"[c & 15]};
        else if (c == 0x2028 || c == 0x2029 || is_bidi(c)) {
            shown += "\\u";
            for (int shift : {12, 8, 4, 0}) shown += "0123456789abcdef"[c >> shift & 15];
        } else
            shown += bytes.substr(from, at - from);
    }
    return shown;
}

// Offsets count code points, as the engine's do.
class Source {
public:
    std::u32string text;  // up to the first ill-formed byte

    explicit Source(std::string_view bytes) : bytes_(bytes) {
        if (bytes.size() >= std::size_t(std::numeric_limits<Int>::max() / 8))
            throw TooLarge("the text passes the limit of 2^28 bytes");
        for (std::size_t at = 0; at < bytes.size();) {
            const char32_t c = decode(bytes, at);
            if (c == kIllFormed) break;
            text += c;
            byte_of_.push_back(Int(at));
            if (c == '\n' || (c == '\r' && bytes.substr(at, 1) != "\n"))
                line_starts_.push_back(size());
        }
    }

    Int size() const { return Int(text.size()); }
    bool well_formed() const { return byte(size()) == bytes_.size(); }
    std::size_t byte(Int offset) const { return byte_of_[offset]; }
    std::string_view between(Int start, Int end) const {
        return bytes_.substr(byte(start), byte(end) - byte(start));
    }
    std::pair<Int, Int> locate(Int offset) const {
        const auto after = std::upper_bound(line_starts_.begin(), line_starts_.end(), offset);
        return {Int(after - line_starts_.begin()), offset - after[-1] + 1};
    }

private:
    std::string_view bytes_;
    Ints byte_of_{0}, line_starts_{0};
};

}  // namespace lrgen
