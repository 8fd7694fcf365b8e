// A grammar's literals and patterns as one automaton. The twin of lexing/lexicon.py.
#pragma once

#include "../base/sets.hpp"

namespace lrgen {

struct Matcher {
    enum Flag : Int { kIsError = 1, kAtEnd = 2, kIfKept = 4 };

    SymbolId terminal;
    Int priority, rank, is_literal, mode, pops, push, name, cut, flags, is_irregular;
    Slice guards;  // pairs of a distance back from the end, and a terminal
    Slice then;
    Slice code;  // of its pushdown, if it is one
};

struct Question {
    Int start = kNone, back, yes, no;
};

struct Indentation {
    SymbolId newline = kNone, indent, dedent;
    bool blocks_in_brackets, ignores_first_line;
    Slice openers, closers;
};

inline bool is_word_character(std::uint32_t c) {
    return c >= 128 || c == '_' || c - '0' < 10 || (c | 32) - 'a' < 26;
}

// A state is known by where its row of cells begins, so the dead state is 0.
class Lexicon {
public:
    enum Verdict : Int { kNoMatch = -1, kSkippedText = -2, kUnsure = -3 };
    // The cells of a row before those for the classes of characters.
    enum Cell : Int { kVerdict, kLive, kNumber, kFirstClass };

    SymbolId more, end_token;
    Int most_end_tokens;
    bool ignores_parser, has_no_state;
    Indentation indentation;
    Ints starts;
    Ints at_end;  // for each mode, its matcher for the end of input, or `kNone`
    Bits reserved, ordinary, everything;
    std::vector<Matcher> matchers;

    // `lexicon_rows` in lexing/engine.py makes the arguments.
    Lexicon(const Rows& automaton, Rows accepts, Rows matcher_rows, Rows layout)
        : more(automaton[kSettings][0]),
          end_token(automaton[kSettings][1]),
          most_end_tokens(automaton[kSettings][2]),
          ignores_parser(automaton[kSettings][3]),
          has_no_state(automaton[kSettings][4]),
          reserved(more + 1),
          ordinary(more + 1),
          everything(more + 1),
          bounds_(to_vector(automaton[kBounds])),
          classes_(to_vector(automaton[kClasses])),
          masks_(to_vector(automaton[kMasks])),
          accepts_(std::move(accepts)),
          matcher_rows_(std::move(matcher_rows)),
          layout_(std::move(layout)),
          questions_(accepts_.size()) {
        const Int classes = automaton[kSteps].size() / accepts_.size();
        const Int width = kFirstClass + classes, words = count_of(reserved.words);
        if (std::int64_t(width) * accepts_.size() > std::numeric_limits<Int>::max())
            throw TooLarge("the lexer's automaton would pass the limit of 2^31 entries");
        for (Int state = 0; state < accepts_.size(); ++state) {
            const Int live = automaton[kLiveMasks][state] * words;
            cells_.insert(cells_.end(), {automaton[kVerdicts][state], live, state});
            is_always_sure_ &= automaton[kVerdicts][state] != kUnsure;
            for (Int i = 0; i < classes; ++i)
                cells_.push_back(automaton[kSteps][state * classes + i] * width);
        }
        for (std::uint32_t c = 0; c < 256; ++c) narrow_[c] = search_column(c);
        for (Int state : automaton[kStarts]) starts.push_back(state * width);
        for (const Int* at = automaton[kQuestions].begin(); at != automaton[kQuestions].end();
             at += 5)
            questions_[at[0]] = {at[1] * width, at[2], at[3] * width, at[4] * width};
        reserved.assign({masks_.data(), masks_.data() + words});
        for (SymbolId terminal : automaton[kOrdinary]) ordinary.add(terminal);
        for (SymbolId terminal = 0; terminal <= more; ++terminal) everything.add(terminal);
        has_catch_all_ = automaton[kOrdinary].size() < more - 1;
        at_end.assign(starts.size(), kNone);
        for (Int i = 0; i < matcher_rows_.size(); ++i) {
            const Slice m = matcher_rows_[i], guards(m.begin() + 13, m.begin() + 13 + m[11]);
            const Slice then(guards.end(), guards.end() + m[12]), code(then.end(), m.end());
            matchers.push_back({m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8], m[9], m[10],
                                guards, then, code});
            if (matchers[i].flags & Matcher::kAtEnd) at_end[matchers[i].mode] = i;
        }
        if (!layout_.size()) return;
        const Slice marks = layout_[0];
        indentation = {marks[0],      marks[1],   marks[2],  marks[3] != 0,
                       marks[4] != 0, layout_[1], layout_[2]};
    }
    Lexicon(const Lexicon&) = delete;

    const Int* cells() const { return cells_.data(); }
    Int column(std::uint32_t c) const { return c < 256 ? narrow_[c] : search_column(c); }
    Slice accepts(Int state) const { return accepts_[cells_[state + kNumber]]; }
    const Question& question(Int state) const { return questions_[cells_[state + kNumber]]; }
    const Int* live(Int state) const { return masks_.data() + cells_[state + kLive]; }
    bool is_token(const Matcher& matcher) const {
        return matcher.terminal && matcher.terminal < more;
    }
    // Whether some terminal is not ordinary.
    bool has_catch_all() const { return has_catch_all_; }
    // Whether the automaton alone decides every token.
    bool is_always_sure() const { return is_always_sure_ && !has_catch_all_; }

private:
    enum Row : Int {
        kSettings,
        kBounds,
        kClasses,
        kSteps,
        kStarts,
        kVerdicts,
        kLiveMasks,  // by state, an index among the masks
        kMasks,      // the first is that of the reserved terminals
        kOrdinary,
        kQuestions,  // a state and the fields of its Question
    };

    static Ints to_vector(Slice row) { return {row.begin(), row.end()}; }

    Int search_column(std::uint32_t c) const {
        const auto after = std::upper_bound(bounds_.begin(), bounds_.end(), Int(c));
        return kFirstClass + classes_[after - bounds_.begin() - 1];
    }

    Ints bounds_, classes_, masks_, cells_;
    Rows accepts_, matcher_rows_, layout_;
    std::vector<Question> questions_;
    bool has_catch_all_, is_always_sure_ = true;
    Int narrow_[256];
};

}  // namespace lrgen
