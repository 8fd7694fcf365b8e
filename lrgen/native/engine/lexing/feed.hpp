// The tokens of a text, read as a parser asks for them. The twin of lexing/feed.py, which explains
// it.
#pragma once

#include <memory>

#include "indentation.hpp"

namespace lrgen {

class TokenFeed : public Tokens {
public:
    // Without contexts, the parser plays no part.
    TokenFeed(const Lexicon& lexicon, const LexerContexts* parser_contexts, Text text,
              MatchIrregular irregular, bool names_skips, Int start)
        : contexts(parser_contexts),
          scanner(
              lexicon.indentation.newline == kNone
                  ? new Scanner(lexicon, text, std::move(irregular), *this, names_skips)
                  : new IndentingScanner(lexicon, text, std::move(irregular), *this, names_skips)),
          cursor(scanner->begin(start)),
          lexicon_(lexicon),
          text_(text),
          start_(start),
          frontier_(lexicon.has_no_state && !names_skips ? start : text.size + 1) {}

    const LexerContexts* const contexts;
    const std::unique_ptr<Scanner> scanner;
    Cursor cursor;  // after the last token

    // A token of several terminals is refused only as the first that the state has.
    bool retry(Int position, StateId state) override {
        if (std::exchange(refused_at_, position) != position) refused_.clear();
        contexts->of({&state, &state + 1}, context_);
        context_.wanted.remove_all(refused_.words);
        for (SymbolId terminal : categories(position)) {
            if (!context_.wanted.contains(terminal)) continue;
            refused_.add(terminal);
            context_.wanted.remove(terminal);
            break;
        }
        rewind(position);
        append(scanner->read(cursor, context_.wanted, context_.unspaced));
        if (!scanner->fits(*last_, context_.wanted)) return false;
        if (last_->kind >= 0) return true;
        Ints left;
        for (SymbolId terminal : categories(position))
            if (!refused_.contains(terminal)) left.push_back(terminal);
        kinds[position] = kind_of(left);
        return true;
    }

    bool ignores_states() const override {
        return lexicon_.has_no_state && lexicon_.is_always_sure() && lexicon_.end_token == kNone;
    }

    Int forget_before(Int position) override {
        const std::size_t left = kinds.size() - position;
        for (Column* column : {&kinds, &starts, &ends})
            std::copy_n(column->data() + position, left, column->data());
        truncate(Int(left));
        refused_at_ = std::max(refused_at_ - position, kNone);
        resumed_.first = std::max(resumed_.first - position, kNone);
        return position;
    }

    double share_before(Int position) const override {
        return starts[position] / (text_.size + 1.0);
    }

    // Reads the next token. Says whether it had been read ahead wrongly for these states.
    bool corrects(Int position, Slice states) {
        pull(position, states);
        if (last_ && position + 1 == Int(kinds.size())) return false;
        contexts->of(states, context_);
        if (context_.wanted.contains(kinds[position])) return false;
        rewind(position);
        append(scanner->read(cursor, context_.wanted, context_.unspaced));
        return true;
    }

    // The last token, or one that was read ahead, with the cursor before it.
    std::pair<Cursor, Scanned> token_at(Int position) const {
        if (last_ && position + 1 == Int(kinds.size())) return {before_, *last_};
        const Int after_last = position ? ends[position - 1] : start_, end = ends[position];
        const Int at = position == resumed_.first ? resumed_.second : after_last;
        return {{at, at}, {starts[position], end, kinds[position], {end, end}}};
    }

    // Forgets such a token, and those after it.
    void rewind(Int position) { resume(position, token_at(position).first); }

    void resume(Int count, const Cursor& from) {
        truncate(count);
        cursor = from;
        resumed_ = {count, from.offset};
        last_.reset();
        ahead_ = 1;
    }

    void keep_only(const Ints& positions, const Cursor& from) {
        for (Column* column : {&kinds, &starts, &ends})
            for (Int i = 0; i < count_of(positions); ++i) (*column)[i] = (*column)[positions[i]];
        resume(count_of(positions), from);
    }

    void append(const Scanned& token) {
        add(token.start, token.end, token.kind);
        before_ = std::exchange(cursor, token.after);
        last_ = token;
        if (token.fault) faults.emplace_back(token.start, token.fault);
    }

private:
    static constexpr Int kMostAhead = 256;
    static constexpr Int kMostOverrun = 32;  // characters read past a match, while reading ahead

    // Without states, the token is read as at an error.
    void read(Slice states) override {
        const bool is_directed = contexts && !states.empty();
        if (cursor.offset >= frontier_ && (is_directed || !lexicon_.has_catch_all()) &&
            text_.visit([&](const auto* chars) { return read_ahead(chars); }))
            return;
        if (is_directed) {
            contexts->of(states, context_);
        } else {
            context_.wanted.copy(lexicon_.ordinary.words);
            context_.wanted.add(kEnd);
            context_.unspaced.clear();
        }
        append(scanner->read(cursor, context_.wanted, context_.unspaced));
    }

    // Reads a batch of tokens, as far as the automaton alone decides them, and says if it got any.
    template <class Char>
    bool read_ahead(const Char* text) {
        const Int first = Int(kinds.size()), stop = first + ahead_, size = text_.size;
        poller_.step(ahead_);
        for (Column* column : {&kinds, &starts, &ends}) {
            column->forecast(cursor.offset / (size + 1.0));
            column->reserve(stop);
        }
        Int *const kind = kinds.data(), *const start = starts.data(), *const end = ends.data();
        const Int *const cells = lexicon_.cells(), *const initial = cells + lexicon_.starts[0];
        const Lexicon& lexicon = lexicon_;
        const Char *const limit = text + size, *from = text + cursor.offset, *at = from;
        std::ptrdiff_t count = first;
        for (const std::ptrdiff_t most = *initial == Lexicon::kUnsure ? 0 : stop;
             count < most && from < limit;) {
            const Char* after = from;
            Int verdict = Lexicon::kNoMatch;
            for (const Int* row = initial; at < limit;) {
                const Int state = row[lexicon.column(*at++)];
                if (!state) break;
                row = cells + state;
                while (at < limit && row[lexicon.column(*at)] == state) ++at;
                if (*row == Lexicon::kNoMatch) continue;
                after = at;
                if ((verdict = *row) == Lexicon::kUnsure) break;
            }
            if (at - after > kMostOverrun) break;
            if (verdict >= 0) {
                kind[count] = verdict;
                start[count] = Int(from - text);
                end[count++] = Int(after - text);
            } else if (verdict != Lexicon::kSkippedText) {
                break;
            }
            at = from = after;
        }
        frontier_ = Int(at - text);
        truncate(Int(count));
        if (count == first) return false;
        cursor = {end[count - 1], end[count - 1]};
        last_.reset();
        ahead_ = std::min(2 * ahead_, kMostAhead);
        return true;
    }

    const Lexicon& lexicon_;
    const Text text_;
    const Int start_;
    Int frontier_;  // no text before it is read ahead again
    Cursor before_;
    std::pair<Int, Int> resumed_{kNone, 0};  // a position and its offset, past any deleted text
    std::optional<Scanned> last_;            // the last token, unless it was read ahead
    LexerContext context_{lexicon_.more};
    Bits refused_{lexicon_.more + 1};
    Int ahead_ = 1, refused_at_ = kNone;
    InterruptPoller poller_;
};

}  // namespace lrgen
