// The streams that scan a text. Their twins are in parsing/recovery/streams.py.
#pragma once

#include <array>
#include <iterator>

#include "../../lexing/feed.hpp"
#include "streams.hpp"

namespace lrgen {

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
        for (;;) {
            const StreamToken found = next(at, context_);
            if (const Heads taken = after(heads, found)) return {taken, found};
            bool has_tried = false;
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

    // As if they were read ahead. A token of several terminals has its number from another list.
    void fill(Slice kinds, Slice starts, Slice ends) override {
        const Int* stop = std::find_if(kinds.begin(), kinds.end(), [](Int k) { return k <= 0; });
        const Int count = Int(stop - kinds.begin());
        if (!count || data.end_token != kNone) return;
        tokens.kinds = kinds, tokens.starts = starts, tokens.ends = ends;
        feed_.resume(count, {ends[count - 1], ends[count - 1]});
        is_filled_ = true;
    }

    // The feed would supply end tokens, and knows of no unseen levels.
    Stop run(DeterministicLoop& loop, Bookmark& at) override {
        Place from = place(at);
        Int position = count_of(tokens.kinds);
        Stop stop = Stop::kDone;
        if (data.end_token == kNone && from.unseen == kNone) {
            if (std::exchange(is_filled_, false))
                position = 0;
            else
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
    bool is_filled_ = false;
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
