// The makings of any parser's errors.
#pragma once

#include "results.hpp"
#include "source.hpp"

namespace lrgen {

inline generated::ParseError error_at(const Source& source, Int offset, const std::string& code,
                                      const std::string& message, const std::string& hint) {
    const auto [line, column] = source.locate(offset);
    generated::ParseError error(std::to_string(line) + ":" + std::to_string(column) + ": " +
                                printable(message + "; " + hint));
    error.code = code;
    error.message = message;
    error.hint = hint;
    error.offset = source.byte(offset);
    error.line = line;
    error.column = column;
    return error;
}

// With commas between the thousands.
inline std::string grouped(std::string digits) {
    for (Int at = count_of(digits) - 3; at > 0; at -= 3) digits.insert(at, ",");
    return digits;
}
inline std::string grouped(std::uint64_t number) { return grouped(std::to_string(number)); }

// `a, b or c`, cut short.
inline std::string listing(std::vector<std::string> names) {
    constexpr std::size_t kMost = 12;
    if (names.size() > kMost + 1) {
        const std::string more = grouped(names.size() - kMost);
        names.resize(kMost);
        names.push_back(more + " more");
    }
    std::string listed;
    for (std::size_t i = 0; i < names.size(); ++i)
        listed += (i == 0 ? "" : i + 1 < names.size() ? ", " : " or ") + names[i];
    return listed;
}

inline void check_encoding(const Source& source) {
    if (!source.well_formed())
        throw error_at(source, source.size(), "bad-encoding", "this is not UTF-8 text",
                       "save it as UTF-8");
}

// A stretch of the text, cut short.
inline std::string quote(const Source& source, Int start, Int end) {
    const bool is_long = end - start > 40;
    return "'" + std::string(source.between(start, is_long ? start + 37 : end)) +
           (is_long ? "...'" : "'");
}

}  // namespace lrgen
