// An input through the lexer and a runtime. The twin of parsing/strategies/by_table.py.
#pragma once

#include "../engine/lexing/end_token.hpp"
#include "../engine/runtime/glr_ordered.hpp"
#include "../engine/runtime/glr_scanning.hpp"
#include "../engine/runtime/shift_first/handover.hpp"
#include "../engine/trees/forest/preference.hpp"
#include "language.hpp"
#include "source.hpp"

namespace lrgen {

struct Run {
    Tokens tokens;
    Outcome outcome;
};

// Replaces a run's forest by its preferred tree. The twin of `best_tree` in
// trees/forest/weights.py.
inline void keep_best_tree(const Language& parsed, Run& run) {
    constexpr double kDetourCost = double(1ll << 46);
    std::vector<double> rules, tokens(run.tokens.detours.empty() ? 0 : run.tokens.kinds.size());
    for (Int rule = 0; rule < parsed.costs.size(); ++rule)
        rules.push_back(parsed.costs[rule][0] * double(1 << 30) + parsed.costs[rule][1]);
    for (Int position : run.tokens.detours) tokens[position] = kDetourCost;
    const Weights costs{rules.empty() ? nullptr : &rules[0], tokens.empty() ? nullptr : &tokens[0]};
    Column best;
    run.outcome.root = append_preferred_tree(best, Slice(run.outcome.records), run.outcome.root,
                                             parsed.dprecs, costs);
    run.outcome.records = std::move(best);
}

class Runner {
public:
    // With `ready` tokens, the text is not read again.
    Runner(const Language& parsed, const Source& source, const Tokens* ready = nullptr)
        : language_(parsed), source_(source), ready_(ready) {}

    // A list of the tokens, or a feed of them.
    std::unique_ptr<Tokens> read() const {
        if (ready_ || !language_.lexicon)
            return std::make_unique<Tokens>(ready_ ? *ready_ : words());
        const Text text{source_.text.data(), sizeof(char32_t), source_.size()};
        return std::make_unique<TokenFeed>(*language_.lexicon, &*language_.contexts, text, nullptr,
                                           false, 0);
    }

    Run run_for_tree(bool stops_early = false) const {
        if (language_.in_order) return glr_in_order(stops_early);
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
        std::unique_ptr<Tokens> tokens = read();
        if (language_.end_token == kNone || (language_.lexicon && !ready_)) return tokens;
        return std::make_unique<WithEndToken>(std::move(*tokens), language_.end_token,
                                              language_.most_end_tokens);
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
        return run(
            [&](Tokens& feed) { return parse_any_by_glr(language_.table, feed, false, false); });
    }
    // The twin of parsing/strategies/in_order.py.
    Run glr_in_order(bool stops_early) const {
        std::unique_ptr<Tokens> tokens =
            std::make_unique<Tokens>(ready_ ? *ready_ : best_matches());
        if (language_.end_token != kNone)
            tokens = std::make_unique<WithEndToken>(std::move(*tokens), language_.end_token,
                                                    language_.most_end_tokens);
        const OrderedOptions options{true, stops_early, {}};
        Outcome outcome =
            OrderedGlrRun(language_.table, *tokens, language_.decisions, options, false).parse();
        return {std::move(*tokens), std::move(outcome)};
    }
    Tokens best_matches() const {
        if (!language_.lexicon) return words();
        const Text text{source_.text.data(), sizeof(char32_t), source_.size()};
        TokenFeed feed(*language_.lexicon, nullptr, text, nullptr, false, 0);
        feed.exhaust();
        return std::move(static_cast<Tokens&>(feed));
    }
    Run lr_or_else_glr() const {
        Run first = lr();
        return first.outcome.accepted() || first.outcome.conflicts.empty() ? std::move(first)
                                                                           : glr();
    }

    // Of tokens that overlap, those of the preferred tree.
    Tokens of_best_tree(Run all) const {
        if (all.tokens.length == kNone) return std::move(all.tokens);
        keep_best_tree(language_, all);
        Ints positions;
        for (Node node : postorder(all.outcome.records, all.outcome.root).nodes)
            for (Node child : children_of(all.outcome.records, node))
                if (child < 0) positions.push_back(~child);
        std::sort(positions.begin(), positions.end());
        Tokens path;
        for (Int at : positions)
            path.add(all.tokens.starts[at], all.tokens.ends[at],
                     path.kind_of(all.tokens.categories(at)));
        path.finish();
        return path;
    }

    Run shift_first() const {
        const auto unparsed = [](Tokens&) { return Outcome(false); };
        Tokens tokens = of_best_tree(language_.needs_context ? lr_or_else_glr() : run(unparsed));
        Low low;
        High high;
        Ranker& ranker = language_.high ? static_cast<Ranker&>(high) : low;
        const std::int64_t length = count_of(tokens.kinds) - 1;
        const SearchBudget budget{language_.spare_steps + language_.steps_per_token * length,
                                  language_.spare_backups + length * length / 8,
                                  language_.spare_backups + 4 * length};
        Outcome outcome = parse_shift_first(language_.table, tokens, ranker, budget, false);
        return {std::move(tokens), std::move(outcome)};
    }

    const Language& language_;
    const Source& source_;
    const Tokens* ready_;
};

}  // namespace lrgen
