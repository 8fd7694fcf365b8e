// An input that can be read from anywhere, so that each repair sees the tokens that follow it. The
// twin of parsing/recovery/streams.py.
#pragma once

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
    Int keywords;       // how many the grammar has
    Slice doubts;       // by terminal
    Slice costs, ways;  // by symbol: the cost of its shortest text, and the rule for that
    Slice defaults;     // with an `error` token, by state: Yacc's default reduction, or 0
    Slice refused;      // pairs of a state and a terminal for which that is not made

    explicit RecoveryData(const Rows& rows)
        : end_token(rows[0][0]),
          error_token(rows[0][1]),
          most_end_tokens(rows[0][2]),
          keywords(rows[0][3]),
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
    // Spares the first `run` the scanning of tokens that LR took from a lexer without state.
    virtual void fill(Slice /*kinds*/, Slice /*starts*/, Slice /*ends*/) {}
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

}  // namespace lrgen
