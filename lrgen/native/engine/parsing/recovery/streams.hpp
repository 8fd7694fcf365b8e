// An input that can be read from anywhere, so that each repair sees the tokens that follow it. The
// twin of parsing/recovery/streams.py.
#pragma once

#include <array>
#include <iterator>

#include "../../lexing/feed.hpp"
#include "../../runtime/recogniser.hpp"

namespace lrgen {

using Bookmark = Int;  // an index among ready tokens, or the number of a cursor in a text

struct StreamToken {
    Int start, end, kind;
    Bookmark after = kNone;
    Int fault = 0;

    bool is_end() const { return kind == kEnd; }
};

// The stacks after a token. There are none if it is refused.
struct Offered {
    Heads heads;
    StreamToken token;
};

// What recovery knows of a grammar besides its table. parsing/recovery/engine.py makes the rows.
struct RecoveryData {
    SymbolId end_token, error_token;  // or kNone
    Int most_end_tokens;
    Slice doubts;       // by terminal
    Slice costs, ways;  // by symbol: the cost of its shortest text, and the rule for that
    Slice defaults;     // with an `error` token, by state: Yacc's default reduction, or 0
    Slice refused;      // pairs of a state and a terminal for which that is not made

    explicit RecoveryData(const Rows& rows)
        : end_token(rows[0][0]),
          error_token(rows[0][1]),
          most_end_tokens(rows[0][2]),
          doubts(rows[1]),
          costs(rows[2]),
          ways(rows[3]),
          defaults(rows[4]),
          refused(rows[5]) {}
};

class Stream {
public:
    Recogniser& recogniser;
    const RecoveryData& data;
    Tokens& tokens;  // those that the parser gets; they also number the sets of terminals

    Stream(Recogniser& stacks, const RecoveryData& known, Tokens& kept)
        : recogniser(stacks), data(known), tokens(kept) {}
    virtual ~Stream() = default;

    virtual Bookmark start() { return 0; }
    // The next token without regard to context, as one to delete.
    virtual StreamToken token(Bookmark at) = 0;
    virtual Offered offer(Heads heads, Bookmark at) {
        const StreamToken next = token(at);
        return {after(heads, next), next};
    }
    virtual Bookmark deleted(Bookmark, const StreamToken& gone) { return gone.after; }
    virtual Bookmark inserted(Bookmark at, SymbolId) { return at; }
    // Adds to `tokens` as many as the loop shifts, and moves the bookmark past them.
    virtual Stop run(DeterministicLoop& loop, Bookmark& at) = 0;

    Heads after(Heads heads, const StreamToken& next) {
        if (next.is_end()) return ending(heads) == kNone ? 0 : heads;
        return recogniser.feed_any(heads, tokens.categories_of(next.kind));
    }

    // How many end tokens the rules want; kNone if the input cannot end here.
    Int ending(Heads heads) {
        for (Int count = 0; count <= data.most_end_tokens; ++count) {
            if (recogniser.can_shift(heads, kEnd)) return count;
            if (data.end_token == kNone || !(heads = recogniser.feed(heads, data.end_token))) break;
        }
        return kNone;
    }
};

// Ready tokens: words, tagged words, or the user's own.
class ReadyStream : public Stream {
public:
    ReadyStream(Recogniser& stacks, const RecoveryData& known, Tokens& kept)
        : Stream(stacks, known, kept), given_(kept) {
        tokens.truncate(0);
    }

    StreamToken token(Bookmark at) override {
        return {given_.starts[at], given_.ends[at], given_.kinds[at], at + 1};
    }

    Stop run(DeterministicLoop& loop, Bookmark& at) override {
        for (Stop stop = Stop::kDone;;) {
            const Int first = count_of(tokens.kinds), left = count_of(given_.kinds) - at;
            const Int* kinds = given_.kinds.data() + at;
            Int position = first;
            poller_.step(kBatch);
            stop = loop.take({kinds, kinds + std::min(left, kBatch)}, position);
            for (const Int last = at + position - first; at < last; ++at)
                tokens.add(given_.starts[at], given_.ends[at], given_.kinds[at]);
            if (stop != Stop::kDone) return stop;
        }
    }

private:
    static constexpr Int kBatch = 64;

    const Tokens given_;
    InterruptPoller poller_;
};

// An inserted token changes the lexer's mode as if it had been read, and a deleted one not.
class TextStream : public Stream {
public:
    TextStream(Recogniser& stacks, const RecoveryData& known, TokenFeed& feed)
        : Stream(stacks, known, feed), feed_(feed), lexicon_(feed.scanner->lexicon_) {
        undirected_.wanted.copy(lexicon_.ordinary.words);
        undirected_.wanted.add(kEnd);
    }

    Bookmark start() override { return bookmark({feed_.cursor}); }
    StreamToken token(Bookmark at) override { return next(at, undirected_); }

    Offered offer(Heads heads, Bookmark at) override {
        want(recogniser.states(heads));
        for (bool has_tried = true;;) {
            const StreamToken found = next(at, context_);
            if (const Heads taken = after(heads, found)) return {taken, found};
            has_tried = false;
            for (SymbolId terminal : tokens.categories_of(found.kind)) {
                if (terminal == kEnd || !context_.wanted.contains(terminal)) continue;
                context_.wanted.remove(terminal);
                has_tried = true;
            }
            if (!has_tried) return {0, found};
        }
    }

    Bookmark deleted(Bookmark at, const StreamToken& gone) override {
        Place moved = place(gone.after);
        moved.cursor.modes = place(at).cursor.modes;
        return bookmark(moved);
    }

    Bookmark inserted(Bookmark at, SymbolId terminal) override {
        Scanner& scanner = *feed_.scanner;
        if (lexicon_.starts.size() == 1) return at;
        Place moved = place(at);
        Int& modes = moved.cursor.modes;
        for (const Matcher& matcher : lexicon_.matchers) {
            if (matcher.mode != scanner.stacks_[modes].value || matcher.terminal != terminal)
                continue;
            modes = scanner.moved(modes, matcher);
            return bookmark(moved);
        }
        return at;
    }

    // The feed would supply end tokens, and knows of no unseen levels.
    Stop run(DeterministicLoop& loop, Bookmark& at) override {
        Place from = place(at);
        Int position = count_of(tokens.kinds);
        Stop stop = Stop::kDone;
        if (data.end_token == kNone && from.unseen == kNone) {
            feed_.resume(position, from.cursor);
            stop = loop.run(position, kNoLimit);
            from.cursor = feed_.token_at(position).first;
            tokens.truncate(position);
        }
        while (stop == Stop::kDone) {
            Place to = from;
            want({&loop.top().state, &loop.top().state + 1});
            const Scanned found = read(to, context_);
            stop = loop.take({&found.kind, &found.kind + 1}, position);
            if (stop != Stop::kDone) break;
            tokens.add(found.start, found.end, found.kind);
            from = to;
        }
        at = bookmark(from);
        return stop;
    }

protected:
    // A cursor, with the levels of indentation that the parser is not in: the number of a set.
    struct Place {
        Cursor cursor;
        Int unseen = kNone;
    };

    // Reads a token, and moves past it.
    virtual Scanned read(Place& at, const LexerContext& context) {
        const Scanned found = feed_.scanner->read(at.cursor, context.wanted, context.unspaced);
        at.cursor = found.after;
        return found;
    }

    Place place(Bookmark at) const { return places_[at]; }
    Bookmark bookmark(const Place& at) {
        const auto fields = [&](auto... keys) { return std::array{Int(keys)..., at.unseen}; };
        const auto key = std::apply(fields, at.cursor.key());
        const Bookmark number = numbers_.number({key.data(), key.data() + key.size()});
        if (number == count_of(places_)) places_.push_back(at);
        return number;
    }

    TokenFeed& feed_;
    const Lexicon& lexicon_;

private:
    static constexpr std::size_t kMostRemembered = 10'000;

    void want(Slice states) {
        feed_.contexts->of(states, context_);
        context_.wanted.add(kEnd);
    }

    StreamToken next(Bookmark at, const LexerContext& context) {
        if (read_.size() > kMostRemembered) read_.clear(), asked_.clear();
        const Int wanted = masks_.number(context.wanted.words);
        const Int unspaced = masks_.number(context.unspaced.words);
        if (const Int* known = asked_.find(at, wanted, unspaced)) return read_[*known];
        Place moved = place(at);
        const Scanned found = read(moved, context);
        *asked_.find_or_add(at, wanted, unspaced).first = count_of(read_);
        read_.push_back({found.start, found.end, found.kind, bookmark(moved), found.fault});
        return read_.back();
    }

    LexerContext context_{lexicon_.more}, undirected_{lexicon_.more};
    std::vector<Place> places_;
    Interner numbers_, masks_;
    std::vector<StreamToken> read_;
    TripleMap asked_;
};

// Repairs count as the scanner's own tokens do: after an inserted closing bracket, line breaks are
// tokens again, and a deleted indent takes its dedent with it.
class IndentedStream : public TextStream {
public:
    using TextStream::TextStream;

    Bookmark deleted(Bookmark at, const StreamToken& gone) override {
        const Bookmark plain = TextStream::deleted(at, gone);
        if (gone.kind == rules_.newline || gone.kind == rules_.dedent) return plain;
        Place moved = place(plain);
        Layout &layout = moved.cursor.layout, before = place(at).cursor.layout;
        layout.last = before.last;
        if (gone.start < gone.end) {
            layout.line_is_new = layout.last != kNone;
            layout.brackets = before.brackets;
        } else if (const Int level = scanner_.depth(layout) - 1; level > 0) {
            if (!is_unseen(moved, level)) toggle(moved, level);
        }
        return bookmark(moved);
    }

    Bookmark inserted(Bookmark at, SymbolId terminal) override {
        Place moved = place(terminal == rules_.dedent ? at : TextStream::inserted(at, terminal));
        Layout& layout = moved.cursor.layout;
        if (terminal == rules_.dedent) {
            Int level = scanner_.depth(layout) - 1;
            while (level > 0 && is_unseen(moved, level)) --level;
            if (level > 0) toggle(moved, level);
            return bookmark(moved);
        }
        if (terminal == rules_.indent) {  // the block is one line long
            LinkedStacks& levels = scanner_.levels_;
            if (layout.levels == kNone) layout.levels = levels.push(kNone, 0);
            layout.levels = levels.push(layout.levels, levels[layout.levels].value + 1);
            layout.line_is_new = false;
        }
        layout = scanner_.past(layout, terminal);
        return bookmark(moved);
    }

private:
    Scanned read(Place& at, const LexerContext& context) override {
        for (;;) {
            const Scanned found = TextStream::read(at, context);
            const Int level = scanner_.depth(at.cursor.layout);
            if (found.kind != rules_.dedent || !is_unseen(at, level)) return found;
            toggle(at, level);
        }
    }

    Slice unseen(const Place& at) const {
        return at.unseen == kNone ? Slice() : sets_.rows[at.unseen];
    }
    bool is_unseen(const Place& at, Int level) const {
        return std::binary_search(unseen(at).begin(), unseen(at).end(), level);
    }
    void toggle(Place& at, Int level) {
        Ints levels;
        std::set_symmetric_difference(unseen(at).begin(), unseen(at).end(), &level, &level + 1,
                                      std::back_inserter(levels));
        at.unseen = levels.empty() ? kNone : sets_.number(levels);
    }

    IndentingScanner& scanner_ = static_cast<IndentingScanner&>(*feed_.scanner);
    const Indentation& rules_ = lexicon_.indentation;
    Interner sets_;
};

// The tokens are a feed that has read nothing yet, or else a whole list with its offsets.
inline std::unique_ptr<Stream> stream_for(Recogniser& recogniser, const RecoveryData& data,
                                          Tokens& tokens) {
    auto* feed = dynamic_cast<TokenFeed*>(&tokens);
    if (!feed) return std::make_unique<ReadyStream>(recogniser, data, tokens);
    if (dynamic_cast<IndentingScanner*>(feed->scanner.get()))
        return std::make_unique<IndentedStream>(recogniser, data, *feed);
    return std::make_unique<TextStream>(recogniser, data, *feed);
}

}  // namespace lrgen
