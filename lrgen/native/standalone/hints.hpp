// The hint of a syntax error. The twin of runtime/hints.py.
#pragma once

#include "../engine/runtime/trail.hpp"
#include "errors.hpp"
#include "strategy.hpp"

namespace lrgen {

constexpr Int kLookBack = 16;

inline bool has(Slice members, Int member) {
    return std::find(members.begin(), members.end(), member) != members.end();
}

// The Damerau-Levenshtein distance, or else some number above `most`.
inline Int edits(std::u32string_view a, std::u32string_view b, Int most) {
    while (!a.empty() && !b.empty() && a[0] == b[0]) a.remove_prefix(1), b.remove_prefix(1);
    if (a.empty() || b.empty()) return count_of(a) + count_of(b);
    if (!most) return 1;
    Int least = std::min({edits(a.substr(1), b, most - 1), edits(a, b.substr(1), most - 1),
                          edits(a.substr(1), b.substr(1), most - 1)});
    if (a.size() > 1 && b.size() > 1 && a[0] == b[1] && a[1] == b[0])
        least = std::min(least, edits(a.substr(2), b.substr(2), most - 1));
    return 1 + least;
}

inline std::u32string lowered(std::string_view bytes) {
    std::u32string text = Source(bytes).text;
    if (text.size() == bytes.size())
        for (char32_t& c : text) c += c >= 'A' && c <= 'Z' ? 32 : 0;
    return text;
}

// The tokens that a parser took. The errors of one input share it, and with it one replay.
struct ReadTokens {
    const Tokens& tokens;
    Trail trail;

    ReadTokens(const Language& parsed, const Tokens& read)
        : tokens(read), trail(parsed.table, read, parsed.frames, Quota()) {}
};

// For the token that a run refused, after `count` tokens were read.
class Hint {
public:
    Hint(const Language& parsed, const Source& source, const Run& run, const Ints& expected,
         ReadTokens& read, Int count)
        : parsed_(parsed),
          source_(source),
          run_(run),
          tokens_(read.tokens),
          trail_(read.trail),
          count_(count),
          expected_(parsed.terminals) {
        for (SymbolId terminal : run.tokens.categories(run.outcome.position))
            refused_.push_back(terminal);
        for (SymbolId terminal : expected) expected_[terminal] = true;
    }

    std::string worded() {
        const std::string cause = parsed_.tagged ? "" : misspelt();
        return expectation() + (cause.empty() ? open_pair() : cause);
    }

private:
    using Word = std::tuple<Int, SymbolId, std::string>;  // first its distance

    std::string expectation() const {
        std::vector<bool> left = expected_;
        std::vector<std::string> classes, names;
        const auto bit = [&](Int mask, Int at) { return parsed_.masks[mask][at / 32] >> at % 32 & 1; };
        for (Int i = 0; i < parsed_.classes.size(); ++i) {
            const Slice row = parsed_.classes[i];  // members, after, least, fresh
            Int met = 0, fresh = 0, follows = !count_ && bit(row[1], kEnd);
            for (SymbolId t : count_ ? tokens_.categories(count_ - 1) : Slice())
                follows |= bit(row[1], t);
            for (SymbolId t = 0; t < parsed_.terminals; ++t)
                if (bit(row[0], t)) met += expected_[t], fresh += left[t];
            if (!follows || met < row[2] || fresh < row[3]) continue;
            classes.emplace_back(parsed_.class_names[i]);
            for (SymbolId t = 0; t < parsed_.terminals; ++t) left[t] = left[t] && !bit(row[0], t);
        }
        std::unordered_map<std::string_view, bool> seen;
        const auto add = [&](std::string_view name) {
            if (seen.emplace(name, true).second) names.emplace_back(name);
        };
        for (SymbolId t : parsed_.leading)
            if (left[t]) add(parsed_.shown[t]);
        for (const std::string& name : classes) add(name);
        for (SymbolId t = 1; t <= parsed_.terminals; ++t)
            if (left[t % parsed_.terminals]) add(parsed_.shown[t % parsed_.terminals]);
        return names.empty() ? "nothing can follow here" : "expected " + listing(names);
    }

    std::string open_pair() {
        bool is_end = false, is_any_due = false;
        for (SymbolId t : refused_) is_end |= t == kEnd || has(parsed_.closers, t);
        for (SymbolId t : parsed_.closers) is_any_due |= is_end || expected_[t];
        if (!is_any_due) return "";
        const auto [at, closer] = trail_.opener(count_);
        const bool is_due = expected_[closer] || (is_end && !has(refused_, closer));
        if (at < 0 || at >= count_ - !is_end || !is_due || text(at).empty()) return "";
        const Int line = source_.locate(tokens_.starts[at]).first;
        return "; the '" + text(at) + "' on line " + std::to_string(line) + " is still open";
    }

    std::string misspelt() {
        for (const auto& [distance, terminal, word] : near(run_.tokens, run_.outcome.position))
            if (expected_[terminal]) return "; did you mean '" + word + "'?";
        for (Int at = count_ - 1; at >= std::max(0, count_ - kLookBack); --at) {
            for (const auto& [distance, terminal, word] : near(tokens_, at))
                if (trail_.mends(at, terminal, count_, refused_))
                    return "; did you mean '" + word + "' instead of '" + text(at) + "'?";
        }
        return "";
    }

    std::vector<Word> near(const Tokens& tokens, Int at) const {
        const std::string_view written = source_.between(tokens.starts[at], tokens.ends[at]);
        std::vector<Word> found;
        const std::u32string typed = lowered(written), reversed(typed.rbegin(), typed.rend());
        if (typed.size() < 2 || typed.size() >= 40) return found;
        for (Int i = 0; i < count_of(parsed_.keyword_terminals); ++i) {
            const bool is_same = parsed_.keywords[i] == written;
            if (is_same && has(tokens.categories(at), parsed_.keyword_terminals[i])) return {};
            const std::u32string meant = lowered(parsed_.keywords[i]);
            const Int most = std::min(2, count_of(meant) / 3);
            const Int distance = !most && reversed == meant ? 0 : edits(typed, meant, most);
            if (distance <= most && !is_same)
                found.emplace_back(distance, parsed_.keyword_terminals[i], parsed_.keywords[i]);
        }
        std::sort(found.begin(), found.end());
        return found;
    }

    std::string text(Int at) const {
        return std::string(source_.between(tokens_.starts[at], tokens_.ends[at]));
    }

    const Language& parsed_;
    const Source& source_;
    const Run& run_;
    const Tokens& tokens_;
    Trail& trail_;
    const Int count_;
    Ints refused_;
    std::vector<bool> expected_;
};

}  // namespace lrgen
