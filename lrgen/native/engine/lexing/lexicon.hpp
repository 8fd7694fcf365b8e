// All that the tokens can match at a place in a text. The twin of lexing/lexicon.py.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <tuple>

#include "../base/rows.hpp"

namespace lrgen {

enum Form : Int { kLiteral, kPattern, kSkip };

struct Matcher {
    Int form;
    SymbolId terminal;
    Int priority;
    bool regular;
};

struct Match {
    Int end;
    Ints categories;  // empty for skipped text
};

// Gives the end of an irregular matcher's match from an offset, or that offset.
using MatchIrregular = std::function<Int(Int matcher, Int start)>;

inline bool is_word_character(std::uint32_t c) {
    return c >= 128 || c == '_' || c - '0' < 10 || (c | 32) - 'a' < 26;
}

class Lexicon {
public:
    // What a state accepts, if it is not one terminal. For kCareful, only `matches` can tell.
    enum Verdict : Int { kNothing = -1, kSkipped = -2, kCareful = -3 };

    Lexicon(Ints bounds, Ints classes, Slice rows, Rows accepts, std::vector<Matcher> matchers)
        : bounds_(std::move(bounds)),
          classes_(std::move(classes)),
          accepts_(std::move(accepts)),
          matchers_(std::move(matchers)),
          width_(rows.size() / accepts_.size() + 1) {
        for (std::uint32_t c = 0; c < 256; ++c) narrow_[c] = search_class(c);
        for (Int state = 0; state < accepts_.size(); ++state) {
            cells_.push_back(verdict_of(state));
            for (Int i = 1; i < width_; ++i)
                cells_.push_back(rows[state * (width_ - 1) + i - 1] * width_);
        }
        count_of(cells_);
    }

    // The end of the longest match, and its terminal or a Verdict.
    template <class Char>
    std::pair<Int, Int> longest(const Char* text, Int size, Int start) const {
        const Int* cells = cells_.data();
        Int state = width_, at = start, end = start, found = kNothing;
        if (cells[state] == kCareful) return {start, kCareful};
        while (at < size) {
            state = cells[state + column(text[at++])];
            if (!state) break;
            while (at < size && cells[state + column(text[at])] == state) ++at;
            if (cells[state] == kNothing) continue;
            end = at;
            found = cells[state];
            if (found == kCareful) break;
        }
        if (at - end > kFarAhead) poll_host();
        return {end, found};
    }

    // The longest match of each matcher, best first.
    template <class Char>
    std::vector<Match> matches(const Char* text, Int size, Int start,
                               const MatchIrregular& irregular) const {
        std::map<Int, Ints> ends;
        for (Int state = width_, at = start; state; ++at) {
            for (Int number : accepts_[state / width_]) ends[number].push_back(at);
            if ((at - start) % kFarAhead == kFarAhead - 1) poll_host();
            state = at < size ? cells_[state + column(text[at])] : 0;
        }
        std::vector<std::tuple<Int, Int, Int, SymbolId>> found;
        for (const auto& [number, its_ends] : ends) {
            const Matcher& matcher = matchers_[number];
            const Int end = matcher.regular ? its_ends.back() : irregular(number, start);
            if (end > start && !(matcher.form == kLiteral && splits_word(text, size, end, ends)))
                found.emplace_back(-matcher.priority, -end, matcher.form, matcher.terminal);
        }
        std::sort(found.begin(), found.end());
        found.erase(std::unique(found.begin(), found.end()), found.end());
        std::vector<Match> groups;
        for (std::size_t i = 0; i < found.size(); ++i) {
            const auto [priority, end, form, terminal] = found[i];
            if (i == 0 || found[i - 1] < std::tuple(priority, end, form, kNone))
                groups.push_back({-end, {}});
            if (form != kSkip) groups.back().categories.push_back(terminal);
        }
        return groups;
    }

private:
    // Text that is read past a match is read again, which can make scanning quadratic.
    static constexpr Int kFarAhead = 256;

    Int search_class(std::uint32_t c) const {
        return 1 + classes_[std::upper_bound(bounds_.begin(), bounds_.end(), Int(c)) -
                            bounds_.begin() - 1];
    }
    Int column(std::uint32_t c) const { return c < 256 ? narrow_[c] : search_class(c); }

    Int verdict_of(Int state) const {
        Int form = kSkip;
        for (Int number : accepts_[state]) {
            if (matchers_[number].priority || !matchers_[number].regular) return kCareful;
            form = std::min(form, matchers_[number].form);
        }
        Int verdict = kNothing;
        for (Int number : accepts_[state]) {
            if (matchers_[number].form != form) continue;
            const Int own = form == kSkip ? Int(kSkipped) : matchers_[number].terminal;
            verdict = verdict == kNothing || verdict == own ? own : Int(kCareful);
        }
        return verdict;
    }

    // A keyword is not cut off the front of a word that a pattern for it goes on to match.
    template <class Char>
    bool splits_word(const Char* text, Int size, Int end, const std::map<Int, Ints>& ends) const {
        if (end == size || !is_word_character(text[end - 1]) || !is_word_character(text[end]))
            return false;
        for (const auto& [number, found] : ends)
            if (matchers_[number].form == kPattern &&
                std::binary_search(found.begin(), found.end() - 1, end))
                return true;
        return false;
    }

    Ints bounds_, classes_;
    Rows accepts_;
    std::vector<Matcher> matchers_;
    Int width_;
    // A row for each state: its verdict, then for each class where the next state's row begins.
    Ints cells_;
    Int narrow_[256];
};

}  // namespace lrgen
