// Putting a rejected input into words. The twin of runtime/messages.py.
#pragma once

#include "hints.hpp"
#include "interface.hpp"
#include "unfinished.hpp"

namespace lrgen {

struct Complaint {
    Int start;
    std::string message, hint;
};

constexpr char kOnItsLine[] = "it is not closed on its line";
constexpr char kUntilTheEnd[] = "the input ends before it is closed";

inline std::string without_article(std::string_view name) {
    return std::string(name.substr(name.substr(0, 2) == "a "    ? 2
                                   : name.substr(0, 3) == "an " ? 3
                                                                : 0));
}

inline bool begins_with_quote(const std::u32string& text, Int start) {
    const Int last = std::min(start + 3, count_of(text) - 1);
    while (start < last && is_word_character(text[start])) ++start;
    return text[start] == '"' || text[start] == '\'' || text[start] == '`';
}

inline Complaint about_unfinished(const Language& parsed, const Source& source, Int start, Int mode,
                                  Unfinished found) {
    const auto [stop, escape, terminal] = found;
    std::string noun = terminal ? "string" : "comment";
    if (terminal && terminal < parsed.terminals && !mode && !begins_with_quote(source.text, start))
        noun = without_article(parsed.shown[terminal]);
    const bool is_last = stop == source.size(), is_next = stop == escape + 1;
    const bool is_at_line_end = is_last || source.text[stop] == '\n' || source.text[stop] == '\r';
    if (escape >= 0 && !(is_at_line_end && is_next)) {
        const Int end = stop + (is_next || is_word_character(source.text[stop]));
        return {
            escape, "bad escape " + quote(source, escape, end) + " in this " + noun,
            is_next ? "a backslash itself is written \\\\" : "it is incomplete or out of range"};
    }
    if (is_at_line_end) return {start, "unterminated " + noun, is_last ? kUntilTheEnd : kOnItsLine};
    return {stop, quote(source, stop, stop + 1) + " cannot stand in this " + noun,
            "it begins on line " + std::to_string(source.locate(start).first)};
}

// A broken string or comment at an error, or just before it.
inline std::optional<Complaint> unfinished(const Language& parsed, const Source& source,
                                           const Tokens& read, Int count, Int place, Int after,
                                           bool is_unknown) {
    std::vector<std::tuple<Int, Int, Int>> tries;
    for (Int at = std::max(0, count - kLookBack); at < count; ++at)
        if (read.starts[at] < read.ends[at]) tries.emplace_back(read.starts[at], read.ends[at], 0);
    if (place < after) tries.emplace_back(place, after, 0);
    for (Int mode = 0; is_unknown && mode < count_of(parsed.lexicon->starts); ++mode)
        tries.emplace_back(place, 0, mode);
    for (const auto& [start, end, mode] : tries) {
        const auto found = unfinished_at(*parsed.lexicon, source.text, start, end, mode);
        if (found && found->stop >= place)
            return about_unfinished(parsed, source, start, mode, *found);
    }
    const std::u32string& text = source.text;
    const bool has_modes = parsed.lexicon->starts.size() > 1;
    if (!has_modes || !is_unknown || (text[place] != '\n' && text[place] != '\r')) return {};
    std::optional<Complaint> in_mode;
    for (Int at = place - 1; at >= (count ? read.ends[count - 1] : 0) && text[at] != '\n'; --at)
        if (text[at] == '"' || text[at] == '\'' || text[at] == '`')
            in_mode = Complaint{at, "unterminated string", kOnItsLine};
    return in_mode;
}

// The parser had taken the first `count` tokens of `read`. Recovery gives its repaired tokens
// there, and in the `note` what it did.
inline generated::ParseError parse_error(const Language& parsed, const Source& source,
                                         const Run& run, ReadTokens& read, Int count,
                                         std::string note) {
    Ints terminals = run.outcome.expected;
    terminals.erase(std::remove(terminals.begin(), terminals.end(), parsed.error_token),
                    terminals.end());
    std::sort(terminals.begin(), terminals.end(), [](SymbolId a, SymbolId b) {
        return std::pair(a == kEnd, a) < std::pair(b == kEnd, b);
    });
    const Int at = run.outcome.position, start = run.tokens.starts[at], end = run.tokens.ends[at];
    const Slice refused = run.tokens.categories(at);
    const std::string quoted = quote(source, start, end);
    Complaint said{start, "unexpected " + quoted, ""};
    std::string code = "syntax";
    Int fault = 0;
    for (const auto& [offset, found] : run.tokens.faults)
        if (offset == start) fault = found;
    if (run.outcome.endless) {
        code = "endless-reductions";
        said.message = "the defaults at this grammar's conflicts make LR reduce forever here";
        said.hint = "the glr and shift-first strategies try every action";
    } else if (!refused.empty()) {
        const std::string_view name = parsed.shown[refused[0]];
        if (start == end || (name == "a line break" && printable(quoted) != quoted))
            said.message = "unexpected " + without_article(name);
    } else if (fault == kUnclosed) {
        code = "unclosed";
        const bool is_string = begins_with_quote(source.text, start);
        said = {start, "unterminated " + std::string(is_string ? "string" : *parsed.unclosed),
                kUntilTheEnd};
    } else if (fault) {
        code = "unwanted-gap";
        said.message = "no text may be skipped at " + quoted;
    } else if (start == end && parsed.layout.size()) {
        said.message = "this indentation matches no enclosing level";
    } else {
        code = "unknown-token";
        said.message = parsed.tagged
                           ? quoted + " is not word/TERMINAL with a terminal of the grammar"
                       : parsed.splits_words ? "unknown word " + quoted
                                             : "no token matches " + quoted;
        if (is_blank(source.between(start, end)) && !parsed.has_skips)
            note = "; to skip blanks, add %skip /\\s+/ to the grammar" + note;
    }
    if (parsed.lexicon && said.hint.empty())
        said = unfinished(parsed, source, read.tokens, count, start, end, code == "unknown-token")
                   .value_or(said);
    if (said.hint.empty()) said.hint = Hint(parsed, source, run, terminals, read, count).worded();
    generated::ParseError error =
        error_at(source, said.start, code, said.message, said.hint + note);
    for (SymbolId terminal : terminals) error.expected.emplace_back(parsed.names[terminal]);
    return error;
}

inline generated::ParseError parse_error(const Language& parsed, const Source& source,
                                         const Run& run) {
    ReadTokens read(parsed, run.tokens);
    return parse_error(parsed, source, run, read, run.outcome.position, "");
}

}  // namespace lrgen
