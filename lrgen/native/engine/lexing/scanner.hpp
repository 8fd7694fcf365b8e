// Cutting text into tokens as the parser asks for them. The twin of lexing/scanner.py.
#pragma once

#include <optional>

#include "../trees/tokens.hpp"
#include "lexicon.hpp"

namespace lrgen {

// The text is an array of code points, of whatever width holds them.
template <class Char>
class Scanner : public Tokens {
public:
    Scanner(const Lexicon& lexicon, const Char* text, Int size, MatchIrregular irregular)
        : lexicon_(lexicon), text_(text), size_(size), irregular_(std::move(irregular)) {}

    bool retry(Int position) override {
        const Int start = starts[position];
        if (ends[position] == start) return false;
        if (retried_ != start) {
            offered_ = lexicon_.matches(text_, size_, start, irregular_);
            retried_ = start;
            refused_ = 0;
        }
        if (offered_.size() <= 1) return false;
        truncate(position);
        ahead_ = 1;
        const bool more = ++refused_ < offered_.size();
        const Match match = offered_[refused_ % offered_.size()];  // at last, the best is reported
        offset_ = match.categories.empty() ? match.end : start;
        if (match.categories.empty())
            read();
        else
            take({match.end, kind_of(match.categories)});
        return more;
    }

    double share_before(Int position) const override { return starts[position] / (size_ + 1.0); }

protected:
    struct Found {
        Int end, kind;
    };

    void read() override {
        if (read_ahead()) return;
        if (const std::optional<Found> found = next_match())
            take(*found);
        else
            mark(kEnd);
    }

    // Passes over skipped text, and looks at the token after it.
    std::optional<Found> next_match() {
        while (offset_ < size_) {
            poller_.step();
            const auto [end, verdict] = lexicon_.longest(text_, size_, offset_);
            if (verdict >= 0) return Found{end, verdict};
            if (verdict == Lexicon::kSkipped)
                offset_ = end;
            else if (const std::optional<Found> found = unusual_match(verdict))
                return found;
        }
        return std::nullopt;
    }

    void take(Found found) { add(std::exchange(offset_, found.end), found.end, found.kind); }
    // Adds a token with no text, just after the last one.
    void mark(SymbolId terminal) {
        const Int end = ends.empty() ? 0 : ends.back();
        add(end, end, terminal);
    }

    const Lexicon& lexicon_;
    const Char* text_;
    Int size_, offset_ = 0;

private:
    static constexpr Int kMostAhead = 256;

    // Reads a batch of tokens, as far as the automaton alone decides them, and says if it got any.
    // A retry throws the rest of a batch away, so batches then start small again.
    bool read_ahead() {
        const Int first = Int(kinds.size()), stop = first + ahead_, size = size_;
        poller_.step(ahead_);
        ahead_ = std::min(2 * ahead_, kMostAhead);
        for (Column* column : {&kinds, &starts, &ends}) {
            column->forecast(offset_ / (size + 1.0));
            column->reserve(stop);
        }
        Int *const kind = kinds.data(), *const start = starts.data(), *const end = ends.data();
        Int count = first, offset = offset_;
        while (count < stop && offset < size) {
            const auto [after, verdict] = lexicon_.longest(text_, size, offset);
            if (verdict >= 0) {
                kind[count] = verdict;
                start[count] = offset;
                end[count++] = after;
            } else if (verdict != Lexicon::kSkipped) {
                break;
            }
            offset = after;
        }
        offset_ = offset;
        truncate(count);
        return count > first;
    }

    // Nothing if the text was skipped. What matches nothing is a token of no category.
    std::optional<Found> unusual_match(Int verdict) {
        std::vector<Match> all;
        if (verdict == Lexicon::kCareful) all = lexicon_.matches(text_, size_, offset_, irregular_);
        if (all.empty()) {
            Int end = offset_ + 1;
            while (end < size_ && is_word_character(text_[end - 1]) &&
                   is_word_character(text_[end]))
                ++end;
            return Found{end, kind_of({})};
        }
        if (!all[0].categories.empty()) return Found{all[0].end, kind_of(all[0].categories)};
        offset_ = all[0].end;
        return std::nullopt;
    }

    MatchIrregular irregular_;
    InterruptPoller poller_;
    std::vector<Match> offered_;
    Int ahead_ = 1;
    Int retried_ = kNone;  // the offset that `offered_` is for
    std::size_t refused_ = 0;
};

struct Indentation {
    SymbolId newline, indent, dedent;
    Ints openers, closers;
};

// Adds empty indent and dedent tokens, as Python's tokenizer does.
template <class Char>
class IndentingScanner : public Scanner<Char> {
    using Base = Scanner<Char>;
    using Base::kinds, Base::mark, Base::offset_, Base::text_;

public:
    IndentingScanner(Base scanner, Indentation rules)
        : Base(std::move(scanner)), rules_(std::move(rules)) {}

protected:
    void read() override {
        const Int last = kinds.empty() ? rules_.newline : kinds.back();
        if (counted_ < kinds.size()) {  // the parser has taken the last token for good
            counted_ = kinds.size();
            brackets_ =
                std::max(0, brackets_ + among(rules_.openers, last) - among(rules_.closers, last));
            line_is_new_ |= last == rules_.newline;
        }
        const bool line_is_empty = last == rules_.newline || last == rules_.dedent;
        auto found = this->next_match();
        for (; found && found->kind == rules_.newline && (brackets_ || line_is_empty);
             found = this->next_match())
            offset_ = found->end;
        if (!found) {
            if (!line_is_empty && !brackets_) return mark(rules_.newline);
            if (levels_.size() == 1 || brackets_) return mark(kEnd);
            levels_.pop_back();
            mark(rules_.dedent);
        } else if (!(line_is_new_ && change_level(last == rules_.dedent))) {
            line_is_new_ = false;
            this->take(*found);
        }
    }

private:
    static Int among(const Ints& terminals, Int kind) {
        return std::find(terminals.begin(), terminals.end(), kind) != terminals.end();
    }

    bool change_level(bool dedented) {
        const Int width = indentation();
        if (width == levels_.back()) return false;
        if (width < levels_.back()) {
            levels_.pop_back();
            mark(rules_.dedent);
        } else {
            levels_.push_back(width);
            this->add(offset_, offset_, dedented ? this->kind_of({}) : rules_.indent);
        }
        return true;
    }

    Int indentation() const {
        Int at = offset_, width = 0;
        while (at && text_[at - 1] != '\n' && text_[at - 1] != '\r') --at;
        for (; at < offset_ && (text_[at] == ' ' || text_[at] == '\t'); ++at)
            width += text_[at] == ' ' ? 1 : 8 - width % 8;
        return width;
    }

    Indentation rules_;
    Ints levels_{0};
    Int brackets_ = 0;
    std::size_t counted_ = 0;
    bool line_is_new_ = false;
};

}  // namespace lrgen
