// Putting a rejected input into words. The twin of runtime/messages.py.
#pragma once

#include "errors.hpp"
#include "interface.hpp"
#include "strategy.hpp"

namespace lrgen {

inline generated::ParseError parse_error(const Language& parsed, const Source& source,
                                         const Run& run) {
    Ints terminals = run.outcome.expected;
    terminals.erase(std::remove(terminals.begin(), terminals.end(), parsed.error_token),
                    terminals.end());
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
    const std::string quoted = quote(source, start, end);
    std::string code = "syntax", message = "unexpected " + quoted;
    std::string hint = shown.empty() ? "nothing can follow here" : "expected " + listing(shown);
    Int fault = 0;
    for (const auto& [offset, found] : run.tokens.faults)
        if (offset == start) fault = found;
    if (run.outcome.endless) {
        code = "endless-reductions";
        message = "the defaults at this grammar's conflicts make LR reduce forever here";
        hint = "the glr and shift-first strategies try every action";
    } else if (kind == kEnd) {
        message = "unexpected end of input";
    } else if (fault && run.tokens.categories(at).empty()) {
        code = fault == kUnclosed ? "unclosed" : "unwanted-gap";
        message =
            (fault == kUnclosed ? "the input ends inside " : "no text may be skipped at ") + quoted;
    } else if (start == end && (parsed.layout.size() || kind > 0)) {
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
