// An input through the lexer and a runtime. The twin of parsing/strategies/by_table.py.
#pragma once

#include "../engine/lexing/end_token.hpp"
#include "../engine/runtime/shift_first/parser.hpp"
#include "language.hpp"
#include "source.hpp"

namespace lrgen {

struct Run {
    Tokens tokens;
    Outcome outcome;
};

class Runner {
public:
    Runner(const Language& parsed, const Source& source) : language_(parsed), source_(source) {}

    Run run_for_tree() const {
        switch (language_.strategy) {
            case Strategy::kLr:
                return lr();
            case Strategy::kGlr:
                return language_.lr_defaults ? lr_or_else_glr() : glr();
            default:
                return shift_first();
        }
    }

private:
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
                tokens.add(start, cut, found->second);
            else
                tokens.add(start, end, tokens.kind_of({}));
        }
        tokens.finish();
        return tokens;
    }

    std::unique_ptr<Tokens> open() const {
        if (!language_.lexicon && language_.end_token == kNone)
            return std::make_unique<Tokens>(words());
        if (!language_.lexicon)
            return std::make_unique<WithEndToken>(words(), language_.end_token,
                                                  language_.most_end_tokens);
        Scanner<char32_t> scanner(*language_.lexicon, source_.text.data(), source_.size(), {});
        const Rows& rules = language_.indentation;
        if (!rules.size()) return std::make_unique<Scanner<char32_t>>(std::move(scanner));
        return std::make_unique<IndentingScanner<char32_t>>(
            std::move(scanner), Indentation{rules[0][0], rules[0][1], rules[0][2],
                                            Ints(rules[1].begin(), rules[1].end()),
                                            Ints(rules[2].begin(), rules[2].end())});
    }

    template <class Parse>
    Run run(Parse parse) const {
        const std::unique_ptr<Tokens> feed = open();
        Outcome outcome = parse(*feed);
        feed->exhaust();
        return {std::move(*feed), std::move(outcome)};
    }
    Run lr() const {
        return run([&](Tokens& feed) { return parse_lr(language_.table, feed); });
    }
    Run glr() const {
        return run([&](Tokens& feed) { return parse_glr(language_.table, feed, false); });
    }
    Run lr_or_else_glr() const {
        Run first = lr();
        return first.outcome.accepted() || first.outcome.conflicts.empty() ? std::move(first)
                                                                           : glr();
    }

    Run shift_first() const {
        const auto unparsed = [](Tokens&) { return Outcome(false); };
        Tokens tokens = (language_.needs_context ? lr_or_else_glr() : run(unparsed)).tokens;
        Low low;
        High high;
        Ranker& ranker = language_.high ? static_cast<Ranker&>(high) : low;
        const std::int64_t length = count_of(tokens.kinds) - 1;
        const std::int64_t budget = language_.spare_steps + language_.steps_per_token * length;
        Outcome outcome = parse_shift_first(language_.table, tokens, ranker, budget, false);
        return {std::move(tokens), std::move(outcome)};
    }

    const Language& language_;
    const Source& source_;
};

}  // namespace lrgen
