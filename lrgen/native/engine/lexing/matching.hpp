// The best match at a position of one text, among the terminals that are wanted there. The twin of
// lexing/matching.py, which explains it.
#pragma once

#include <functional>
#include <tuple>

#include "lexicon.hpp"
#include "pushdown.hpp"

namespace lrgen {

// An array of code points, of whatever width holds them.
struct Text {
    const void* data;
    int width;
    Int size;

    template <class Work>
    auto visit(Work work) const {
        if (width == 1) return work(static_cast<const std::uint8_t*>(data));
        if (width == 2) return work(static_cast<const std::uint16_t*>(data));
        return work(static_cast<const std::uint32_t*>(data));
    }
    std::uint32_t operator[](Int at) const {
        return visit([at](const auto* chars) -> std::uint32_t { return chars[at]; });
    }
};

// Gives the end of an irregular matcher's match from an offset, or that offset.
using MatchIrregular = std::function<Int(Int matcher, Int start)>;

class Matching {
public:
    struct Candidate {
        Int end, matcher;
    };

    Matching(const Lexicon& lexicon, Text text, MatchIrregular irregular)
        : lexicon_(lexicon), text_(text), irregular_(std::move(irregular)) {}

    // Gives the end of the best match, and its matchers in `found`.
    Int best(Int start, Int mode, const Bits& wanted, Ints& found) {
        found.clear();
        const auto [end, number] = text_.visit(
            [&](const auto* chars) { return best_if_plain(chars, start, mode, wanted); });
        if (number == kNone) return best_of_all(start, mode, wanted, found);
        found.push_back(number);
        return end;
    }

    // Visits ends and matchers. Each matcher's longest match is among them; with `every`, all are.
    template <class Visit>
    void candidates(Int start, Int mode, const Bits& wanted, bool every, Visit visit) {
        const std::size_t first = run(lexicon_.starts[mode], start, wanted, every);
        asked_.clear();
        for (std::size_t i = first, last = ends_.size(); i < last; ++i) {
            const Accept accept = ends_[i];
            for (Int number : lexicon_.accepts(accept.state)) {
                const Matcher& matcher = lexicon_.matchers[number];
                if (!wanted.contains(matcher.terminal)) continue;
                Int end = accept.end;
                if (matcher.is_irregular) {
                    if (std::count(asked_.begin(), asked_.end(), number)) continue;
                    asked_.push_back(number);
                    end = match_irregular(number, start);
                }
                if (end > start && (matcher.guards.empty() || !is_guarded(matcher, end, mode)))
                    visit(end, number);
            }
        }
        ends_.resize(first);
    }

    bool is_inside_word(Int at) const {
        return at < text_.size && is_word_character(text_[at]) && is_word_character(text_[at - 1]);
    }

private:
    static constexpr Int kCheckpoint = 32;

    struct Accept {
        Int state, end;
    };
    struct Checkpoint {
        Int state, at, wanted;
    };

    [[gnu::noinline]] Int match_irregular(Int number, Int start) {
        const Slice code = lexicon_.matchers[number].code;
        if (code.empty()) return irregular_(number, start);
        return text_.visit(
            [&](const auto* chars) { return pushdown_.scan(code, chars, start, text_.size); });
    }

    [[gnu::noinline]] Int best_of_all(Int start, Int mode, const Bits& wanted, Ints& found) {
        std::tuple<Int, Int, Int> top{0, start, 0};
        candidates(start, mode, wanted, false, [&](Int end, Int number) {
            const Matcher& matcher = lexicon_.matchers[number];
            const std::tuple key{matcher.priority, end, -matcher.rank};
            if (found.empty() || key > top) top = key, found.clear();
            if (key == top) found.push_back(number);
        });
        return std::get<1>(top);
    }

    // Most matches are short, and need no assertion, guard, priority or `re`. They are decided
    // during the run, with no list of candidates. For any other, the matcher is `kNone`.
    template <class Char>
    Candidate best_if_plain(const Char* chars, Int start, Int mode, const Bits& wanted) const {
        const Int* const cells = lexicon_.cells();
        const Int stop = text_.size - start < kCheckpoint ? text_.size : start + kCheckpoint;
        const Candidate none{start, kNone};
        Candidate best = none;
        for (Int state = lexicon_.starts[mode], at = start, next = 0;; state = next, ++at) {
            const Int verdict = cells[state];
            if (verdict == Lexicon::kUnsure && lexicon_.question(state).start != kNone) return none;
            if (at > start && !is_live(state, wanted)) return best;
            while (at < stop && (next = cells[state + lexicon_.column(chars[at])]) == state) ++at;
            if (verdict != Lexicon::kNoMatch)
                for (Int number : lexicon_.accepts(state)) {
                    const Matcher& matcher = lexicon_.matchers[number];
                    if (!wanted.contains(matcher.terminal)) continue;
                    if (best.end == at || matcher.priority || matcher.is_irregular) return none;
                    if (!matcher.guards.empty() && is_inside_word(at)) return none;
                    best = {at, number};
                }
            if (at == stop) return at == text_.size ? best : none;
            if (!next) return best;
        }
    }

    // Pushes on `ends_` the last position at which the automaton is in each accepting state, and
    // gives where those begin.
    std::size_t run(Int state, Int at, const Bits& wanted, bool every) {
        return text_.visit([&](const auto* chars) { return run(chars, state, at, wanted, every); });
    }

    template <class Char>
    std::size_t run(const Char* chars, Int state, Int at, const Bits& wanted, bool every) {
        const std::size_t first = ends_.size(), first_passed = passed_.size();
        const Int* const cells = lexicon_.cells();
        const Int start = at, size = text_.size;
        Int checkpoint = every ? size + 1 : (at / kCheckpoint + 2) * kCheckpoint;
        while (state) {
            if (cells[state] == Lexicon::kUnsure) state = answer(state, at);
            if ((at > start || !state) && !is_live(state, wanted)) break;
            Int next = 0;
            const Int stop = std::min(size, checkpoint);
            while (at < stop && (next = cells[state + lexicon_.column(chars[at])]) == state &&
                   !every)
                ++at;
            if (cells[state] != Lexicon::kNoMatch) note({state, at}, every ? ends_.size() : first);
            if (at == checkpoint) {
                if (recall(state, at, wanted, first)) break;
                checkpoint += kCheckpoint;
                if (at < size) next = cells[state + lexicon_.column(chars[at])];
            }
            if (at++ == size) break;
            state = next;
        }
        if (passed_.size() > first_passed) remember(first, first_passed);
        return first;
    }

    Int answer(Int state, Int at) {
        for (const Question* asked; (asked = &lexicon_.question(state))->start != kNone;)
            state =
                asked->back <= at && holds(asked->start, at - asked->back) ? asked->yes : asked->no;
        return state;
    }

    // An assertion inside another is remembered, or each level would multiply the work.
    bool holds(Int assertion, Int at) {
        if (const Int* known = depth_ ? answers_.find(assertion, at, 0) : nullptr) return *known;
        const std::size_t first = ends_.size();
        ++depth_;
        run(assertion, at, lexicon_.everything, false);
        const bool matches = ends_.size() > first;
        ends_.resize(first);
        if (--depth_) *answers_.find_or_add(assertion, at, 0).first = matches;
        return matches;
    }

    bool is_live(Int state, const Bits& wanted) const {
        const Int* live = lexicon_.live(state);
        for (Int word : wanted.words)
            if (word & *live++) return true;
        return false;
    }

    void note(Accept accept, std::size_t first) {
        for (std::size_t i = ends_.size(); i-- > first;)
            if (ends_[i].state == accept.state) return void(ends_[i].end = accept.end);
        ends_.push_back(accept);
    }

    // Takes the rest of the run from an earlier one that passed this checkpoint, if there was one.
    bool recall(Int state, Int at, const Bits& wanted, std::size_t first) {
        poller_.step(kCheckpoint);
        scratch_.assign(wanted.words.begin(), wanted.words.end());
        for (std::size_t i = 0; i < scratch_.size(); ++i) scratch_[i] &= lexicon_.live(state)[i];
        const Checkpoint key{state, at, masks_.number(scratch_)};
        const Int* known = runs_.find(key.state, key.at, key.wanted);
        if (!known) return passed_.push_back(key), false;
        const Slice row = remembered_[*known];
        for (Int i = 0; i < row.size(); i += 2)
            if (row[i + 1] > at) note({row[i], row[i + 1]}, first);
        return true;
    }

    void remember(std::size_t first, std::size_t first_passed) {
        for (; passed_.size() > first_passed; passed_.pop_back()) {
            const auto [state, at, wanted] = passed_.back();
            *runs_.find_or_add(state, at, wanted).first = remembered_.size();
        }
        for (std::size_t i = first; i < ends_.size(); ++i)
            remembered_.values.insert(remembered_.values.end(), {ends_[i].state, ends_[i].end});
        remembered_.end_row();
    }

    // A keyword is not cut off the front of a word that a pattern for it goes on to match.
    bool is_guarded(const Matcher& keyword, Int end, Int mode) {
        if (!is_inside_word(end)) return false;
        bool goes_on = false;
        for (Int i = 0; i < keyword.guards.size() && !goes_on; i += 2) {
            const SymbolId terminal = keyword.guards[i + 1];
            guard_.clear();
            guard_.add(terminal);
            const std::size_t first =
                run(lexicon_.starts[mode], end - keyword.guards[i], guard_, false);
            for (; ends_.size() > first; ends_.pop_back())
                for (Int number : lexicon_.accepts(ends_.back().state)) {
                    const Matcher& rival = lexicon_.matchers[number];
                    goes_on |=
                        ends_.back().end > end && rival.terminal == terminal && !rival.is_literal;
                }
        }
        return goes_on;
    }

    const Lexicon& lexicon_;
    const Text text_;
    MatchIrregular irregular_;
    Pushdown pushdown_;
    std::vector<Accept> ends_;        // of all the runs under way
    std::vector<Checkpoint> passed_;  // likewise
    TripleMap runs_;                  // from a checkpoint to a row of `remembered_`
    Rows remembered_;
    TripleMap answers_;
    Int depth_ = 0;  // of the assertions under way
    Interner masks_;
    Ints asked_, scratch_;
    Bits guard_{lexicon_.more + 1};
    InterruptPoller poller_;
};

}  // namespace lrgen
