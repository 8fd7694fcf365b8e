// A generated parser's arrays, and the table and lexicon that the engine makes of them.
#pragma once

#include <optional>
#include <string_view>
#include <unordered_map>

#include "../engine/lexing/feed.hpp"
#include "../engine/lr/table.hpp"
#include "../engine/trees/shaping.hpp"

namespace lrgen {

enum class Strategy { kLr, kGlr, kShiftFirst };

// How trees look. `names` and `anonymous` go by symbol, `labels` by rule, and `roles` as `shapes`
// says.
struct Looks {
    const std::string_view *names, *labels, *roles;
    Ints anonymous;
    Shapes shapes;
    Ints numbers;  // by rule, the one that the user knows it by; empty if that is its own
};

// codegen/cpp/data.py writes the function that fills this in.
struct Data : Looks {
    Strategy strategy;
    bool lr_defaults, in_order, needs_context, high, tagged, splits_words, has_skips, has_rulings;
    Int terminals, end_token, error_token;
    Int spare_steps, spare_backups, steps_per_token, most_end_tokens;
    // The table.
    Ints lhs, after, nullable, strong, dprecs, decisions, set_of;
    Rows starting, kernels, successors, reductions, sets;
    Rows costs;  // by rule, if there are weights: the high and the low 30 bits
    // The tokens: what Lexicon and LexerContexts are made from, or else the words.
    Rows automaton, accepts, matchers, layout, unspaced;
    Ints word_terminals;
    const std::string_view* words;
    // Syntax errors: grammar/wording and lr/frames.py. A class gives its sets by their `masks`.
    const std::string_view *shown, *class_names, *keywords, *unclosed;
    Ints closers, leading, keyword_terminals, frames;
    Rows classes, masks;
    // Recovery: what RecoveryData and RepairBudget are made from, and each rule's blanks.
    Rows recovery, blanks;
    Ints repair_steps;
};

Data generated_data();

struct Language : Data {
    Table table;
    std::optional<Lexicon> lexicon;  // none if the input is words
    std::optional<LexerContexts> contexts;
    std::unordered_map<std::string_view, SymbolId> spellings;

    explicit Language(Data data) : Data(std::move(data)), table(make_table()) {
        for (Int i = 0; i < count_of(word_terminals); ++i) spellings[words[i]] = word_terminals[i];
        if (tagged || splits_words) return;
        lexicon.emplace(automaton, accepts, matchers, layout);
        contexts.emplace(table, unspaced);
    }

private:
    Table make_table() {
        Lookaheads lookaheads{{}, Sets(terminals)};
        Ints numbers;
        Bits bits(terminals);
        for (Int i = 0; i < sets.size(); ++i) {
            bits.assign(sets[i]);
            numbers.push_back(lookaheads.sets.number(bits));
        }
        for (Int index : set_of) lookaheads.set_of.push_back(numbers[index]);
        Automaton automaton(std::make_shared<Items>(terminals, lhs, after, starting, nullable),
                            std::move(kernels), std::move(successors), std::move(reductions));
        return Table(std::move(automaton), std::move(lookaheads), strong, dprecs, has_rulings,
                     lr_defaults);
    }
};

inline const Language& language() {
    static const Language made(generated_data());
    return made;
}

}  // namespace lrgen
