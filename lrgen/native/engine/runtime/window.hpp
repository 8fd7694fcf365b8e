// Reading the part of a stream that has arrived, as far as its tokens are certain. The twin of
// runtime/window.py, which explains it.
#pragma once

#include "../lexing/feed.hpp"
#include "recogniser.hpp"

namespace lrgen {

// The modes and the indentation at a cursor, apart from the scanner that numbered them.
class LexerState {
public:
    LexerState(Scanner& scanner, const Cursor& cursor)
        : modes_(unlinked(scanner.stacks_, cursor.modes)), layout_(cursor.layout) {
        if (auto* indenting = dynamic_cast<IndentingScanner*>(&scanner))
            levels_ = unlinked(indenting->levels_, layout_.levels);
    }

    void resume(TokenFeed& feed) const {
        feed.cursor.modes = linked(feed.scanner->stacks_, modes_);
        feed.cursor.layout = layout_;
        if (auto* indenting = dynamic_cast<IndentingScanner*>(feed.scanner.get()))
            feed.cursor.layout.levels = linked(indenting->levels_, levels_);
    }

private:
    using Entries = std::vector<LinkedStacks::Entry>;  // the top one first

    static Entries unlinked(const LinkedStacks& stacks, Int top) {
        Entries entries;
        for (; top != kNone; top = stacks[top].below) entries.push_back(stacks[top]);
        return entries;
    }
    static Int linked(LinkedStacks& stacks, const Entries& entries) {
        Int top = kNone;
        for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry)
            top = stacks.push(top, entry->value, entry->extra);
        return top;
    }

    Entries modes_, levels_;
    Layout layout_;
};

struct WindowProgress {
    Int taken = 0, solid = 0;
    bool is_waiting = false;
    Int boundary = kNone, trailer = 0;
    Ints expected;
    std::optional<LexerState> lexer_state;
    Int offset = kNone;
};

// Reads without regard to context, and gives the state and the offset before the token after `end`.
inline std::pair<LexerState, Int> skip_to(TokenFeed& feed, const LexerState* state, Int end) {
    if (state) state->resume(feed);
    Int position = 0;
    while (feed.pull(position, {}) != kEnd && feed.ends[position] <= end) ++position;
    const Cursor cursor = feed.token_at(position).first;
    return {LexerState(*feed.scanner, cursor), cursor.offset};
}

class WindowReader {
public:
    WindowReader(Recogniser& recogniser, Tokens& tokens, Int size)
        : recogniser_(recogniser),
          tokens_(tokens),
          feed_(dynamic_cast<TokenFeed*>(&tokens)),
          size_(size) {}

    WindowProgress read_window(const Tokens& kept, const std::vector<Ints>& trailers,
                               const LexerState* state) {
        if (feed_ && state) state->resume(*feed_);
        for (Int position = 0; position < count_of(kept.kinds); ++position)
            trail_.push_back(recogniser_.feed_any(trail_.back(), kept.categories(position)));
        WindowProgress progress;
        Int position = 0, solid = 0;
        Cursor cursor;
        while (const Heads heads = take(trail_.back(), position)) {
            trail_.push_back(heads);
            if (feed_ && tokens_.starts[position] < tokens_.ends[position]) {
                const Int end = tokens_.ends[position];  // only the last token can have a state
                cursor = position + 1 == count_of(tokens_.kinds) ? feed_->cursor : Cursor{end, end};
                solid = position + 1;
            }
            ++position;
        }
        if ((progress.is_waiting = feed_ && meets_sentinel(position))) {
            position = solid;
            trail_.resize(kept.kinds.size() + solid + 1);
        }
        progress.taken = position;
        progress.solid = feed_ ? solid : position;
        if (solid) {
            progress.lexer_state.emplace(*feed_->scanner, cursor);
            progress.offset = cursor.offset;
        }
        std::tie(progress.boundary, progress.trailer) = last_boundary(trailers);
        if (progress.boundary != kNone)
            progress.expected = recogniser_.expected(trail_[progress.boundary]);
        return progress;
    }

private:
    struct Step {
        Heads from, terminal, to;
    };

    // Most tokens take a step that was taken a moment ago.
    Heads feed(Heads heads, SymbolId terminal) {
        Step& step = recent_[(std::size_t(heads) * 37 + terminal) % recent_.size()];
        if (step.from != heads || step.terminal != terminal)
            step = {heads, terminal, recogniser_.feed(heads, terminal)};
        return step.to;
    }

    Heads take(Heads heads, Int position) {
        if (position < count_of(tokens_.kinds) && tokens_.kinds[position] > kEnd)
            if (const Heads after = feed(heads, tokens_.kinds[position])) return after;
        states_.clear();
        for (Int head : recogniser_.nodes(heads)) states_.push_back(recogniser_.state(head));
        if (states_.size() > 1 && feed_) feed_->corrects(position, states_);
        while (true) {
            const bool is_end = tokens_.pull(position, states_) == kEnd;
            if (is_end && recogniser_.can_shift(heads, kEnd)) return 0;
            if (const Heads after =
                    is_end ? 0 : recogniser_.feed_any(heads, tokens_.categories(position)))
                return after;
            if (states_.size() > 1 || !tokens_.retry(position, states_[0])) return 0;
        }
    }

    bool meets_sentinel(Int position) {
        while (tokens_.pull(position, {}) != kEnd &&
               tokens_.starts[position] == tokens_.ends[position])
            ++position;
        return tokens_.ends[position] > size_;
    }

    std::pair<Int, Int> last_boundary(const std::vector<Ints>& trailers) {
        TripleMap tried;
        for (Int position = count_of(trail_); position-- > 0;) {
            if (!tried.find_or_add(trail_[position], 0, 0).second) continue;
            // Several stacks may differ on where the items end.
            const Slice tops = recogniser_.nodes(trail_[position]);
            if (tops.size() != 1 || !recogniser_.is_plain(tops[0])) continue;
            for (Int number = 0; number < count_of(trailers); ++number) {
                Heads heads = trail_[position];
                for (SymbolId terminal : trailers[number])
                    heads = recogniser_.feed(heads, terminal);
                if (recogniser_.can_shift(heads, kEnd)) return {position, number};
            }
        }
        return {kNone, 0};
    }

    Recogniser& recogniser_;
    Tokens& tokens_;
    TokenFeed* const feed_;
    const Int size_;
    std::vector<Step> recent_ = std::vector<Step>(2048);
    Ints trail_{Recogniser::kStart}, states_;
};

}  // namespace lrgen
