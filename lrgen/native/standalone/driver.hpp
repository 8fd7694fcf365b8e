// Running a lexer and a runtime together. The twin of parsing/driver.py and runtime/ending.py.
#pragma once

#include "../engine/runtime/shift_first/parser.hpp"
#include "language.hpp"
#include "source.hpp"

namespace lrgen {

struct Run {
    Strategy strategy;
    Tokens tokens;
    Outcome outcome;
};

class Driver {
public:
    Driver(const Language& parsed, const Source& source) : language_(parsed), source_(source) {}

    Run run() const {
        if (language_.lexicon) {
            Run first = settled(std::nullopt);
            Given whole = first.outcome.accepted() ? std::nullopt : unsplit(first);
            return whole ? once(first.strategy, whole) : std::move(first);
        }
        Run first = settled(words());
        if (first.outcome.accepted() || language_.end_token == kNone) return first;
        std::optional<Run> mended = with_mended_end(first);
        return std::move(mended ? *mended : first);
    }

private:
    using Given = std::optional<Tokens>;  // none if the source is to be scanned

    static void add(Tokens& tokens, Int start, Int end, Int kind) {
        tokens.starts.push_back(start);
        tokens.ends.push_back(end);
        tokens.kinds.push_back(kind);
    }
    static Tokens finished(Tokens tokens) {
        const Int end = tokens.ends.empty() ? 0 : tokens.ends.back();
        add(tokens, end, end, kEnd);
        return tokens;
    }
    static Tokens up_to(Tokens tokens, Int position) {
        tokens.truncate(position);
        return tokens;
    }

    Tokens words() const {
        const std::u32string& text = source_.text;
        Tokens tokens;
        for (Int start = 0, end = 0; start < source_.size(); start = ++end) {
            while (end < source_.size() && !is_space(text[end])) ++end;
            if (end == start) continue;
            Int cut = end, name = start;
            if (language_.tagged) {  // a last slash is the tag, as in `///`
                for (cut = end - 2; cut > start && text[cut] != '/';) --cut;
                name = cut + 1;
            }
            const auto found = language_.spellings.find(source_.between(name, end));
            if (cut > start && found != language_.spellings.end())
                add(tokens, start, cut, found->second);
            else
                add(tokens, start, end, tokens.kind_of({}));
        }
        return finished(std::move(tokens));
    }

    std::unique_ptr<Tokens> open(const Given& given) const {
        if (given) return std::make_unique<Tokens>(*given);
        Scanner<char32_t> scanner(*language_.lexicon, source_.text.data(), source_.size(), {});
        const Rows& rules = language_.indentation;
        if (!rules.size()) return std::make_unique<Scanner<char32_t>>(std::move(scanner));
        return std::make_unique<IndentingScanner<char32_t>>(
            std::move(scanner), Indentation{rules[0][0], rules[0][1], rules[0][2],
                                            Ints(rules[1].begin(), rules[1].end()),
                                            Ints(rules[2].begin(), rules[2].end())});
    }

    std::vector<Match> matches(Int start) const {
        return language_.lexicon->matches(source_.text.data(), source_.size(), start, {});
    }

    Run settled(const Given& given) const {
        Run first = once(language_.strategy, given);
        if (language_.automatic && first.strategy == Strategy::kLr &&
            !first.outcome.conflicts.empty())
            return once(Strategy::kGlr, given);
        return first;
    }

    Run once(Strategy strategy, const Given& given) const {
        if (strategy == Strategy::kShiftFirst) return shift_first(given);
        const std::unique_ptr<Tokens> feed = open(given);
        Outcome outcome = strategy == Strategy::kLr ? parse_lr(language_.table, *feed)
                                                    : parse_glr(language_.table, *feed, false);
        feed->exhaust();
        return {strategy, *feed, std::move(outcome)};
    }

    // If the best matches make no sentence, and there is another at the error, GLR finds the
    // tokens.
    Run shift_first(const Given& given) const {
        const std::unique_ptr<Tokens> feed = open(given);
        feed->exhaust();
        Tokens tokens = *feed;
        Low low;
        High high;
        Ranker& ranker = language_.high ? static_cast<Ranker&>(high) : low;
        const std::int64_t length = count_of(tokens.kinds) - 1;
        const std::int64_t budget = language_.spare_steps + language_.steps_per_token * length;
        Outcome outcome = parse_shift_first(language_.table, tokens, ranker, budget, false);
        if (!given && !outcome.accepted() && matches(tokens.starts[outcome.position]).size() > 1)
            return shift_first(once(Strategy::kGlr, given).tokens);
        return {Strategy::kShiftFirst, std::move(tokens), std::move(outcome)};
    }

    // If the error lies inside a longer match that the parser refused, the error is that.
    Given unsplit(const Run& rejected) const {
        const Tokens& tokens = rejected.tokens;
        const Int error = rejected.outcome.position;
        for (Int at = std::max(0, error - language_.most_pieces); at < error; ++at) {
            if (tokens.ends[at] == tokens.starts[at]) continue;
            const std::vector<Match> all = matches(tokens.starts[at]);
            if (all.empty() || all[0].end <= std::max(tokens.starts[error], tokens.ends[at]))
                continue;
            Tokens whole = up_to(tokens, at);
            add(whole, tokens.starts[at], all[0].end, whole.kind_of(all[0].categories));
            return finished(std::move(whole));
        }
        return std::nullopt;
    }

    // A run with as many of Yacc's end tokens as the rules take, if any number makes a sentence.
    std::optional<Run> with_mended_end(const Run& rejected) const {
        const Tokens& tokens = rejected.tokens;
        const SymbolId end_token = language_.end_token;
        const Int length = count_of(tokens.kinds) - 1, error = rejected.outcome.position;
        if (error < length) {
            for (Int at = error; at < length; ++at)
                if (tokens.kinds[at] != end_token) return std::nullopt;
            Run mended = settled(finished(up_to(tokens, error)));
            if (mended.outcome.accepted()) return mended;
            return std::nullopt;
        }
        Tokens longer = up_to(tokens, length);
        Ints expected = rejected.outcome.expected;
        for (Int count = 0; count < language_.most_supplied; ++count) {
            if (std::find(expected.begin(), expected.end(), end_token) == expected.end()) break;
            add(longer, tokens.ends.back(), tokens.ends.back(), end_token);
            Run mended = settled(finished(longer));
            if (mended.outcome.accepted()) return mended;
            expected = mended.outcome.expected;
        }
        return std::nullopt;
    }

    const Language& language_;
    const Source& source_;
};

}  // namespace lrgen
