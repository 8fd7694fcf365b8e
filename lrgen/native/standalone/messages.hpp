// Putting a rejected input into words. The twin of runtime/messages.py.
#pragma once

#include "driver.hpp"
#include "interface.hpp"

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

// `a, b or c`, cut short.
inline std::string listing(std::vector<std::string> names) {
    constexpr std::size_t kMost = 12;
    if (names.size() > kMost + 1) {
        std::string more = std::to_string(names.size() - kMost);
        for (Int at = count_of(more) - 3; at > 0; at -= 3) more.insert(at, ",");
        names.resize(kMost);
        names.push_back(more + " more");
    }
    std::string listed;
    for (std::size_t i = 0; i < names.size(); ++i)
        listed += (i == 0 ? "" : i + 1 < names.size() ? ", " : " or ") + names[i];
    return listed;
}

inline generated::ParseError parse_error(const Language& parsed, const Source& source,
                                         const Run& run) {
    Ints terminals = run.outcome.expected;
    std::sort(terminals.begin(), terminals.end(), [](SymbolId a, SymbolId b) {
        return std::pair(a == kEnd, a) < std::pair(b == kEnd, b);
    });
    std::vector<std::string> names, shown;
    for (SymbolId terminal : terminals) {
        names.emplace_back(parsed.names[terminal]);
        shown.push_back(terminal == kEnd ? "end of input" : names.back());
    }
    const Int at = run.outcome.position, kind = run.tokens.kinds[at];
    const Int start = run.tokens.starts[at], end = run.tokens.ends[at];
    const bool is_long = end - start > 40;
    const std::string quoted = "'" +
                               std::string(source.between(start, is_long ? start + 37 : end)) +
                               (is_long ? "...'" : "'");
    std::string code = "syntax", message = "unexpected " + quoted;
    std::string hint = shown.empty() ? "nothing can follow here" : "expected " + listing(shown);
    if (run.outcome.endless) {
        code = "endless-reductions";
        message = "the defaults at this grammar's conflicts make LR reduce forever here";
        hint = "the glr and shift-first strategies try every action";
    } else if (kind == kEnd) {
        message = "unexpected end of input";
    } else if (start == end && parsed.indentation.size()) {
        message = kind > 0 ? "unexpected " + std::string(parsed.names[kind])
                           : "this indentation matches no enclosing level";
    } else if (run.tokens.categories(at).empty()) {
        code = "unknown-token";
        message = parsed.tagged ? quoted + " is not word/TERMINAL with a terminal of the grammar"
                  : parsed.splits_words ? "unknown word " + quoted
                                        : "no token matches " + quoted;
        if (is_blank(source.between(start, end)) && !parsed.has_skips)
            hint += "; to skip blanks, add %skip /\\s+/ to the grammar";
    }
    generated::ParseError error = error_at(source, start, code, message, hint);
    error.expected = std::move(names);
    return error;
}

}  // namespace lrgen
