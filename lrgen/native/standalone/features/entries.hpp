// Reading `word : entries word : entries ...`. The twin of readers/gramme/entries.py.
#pragma once

#include <cmath>

#include "lexicon.hpp"
#include "text/lexemes.hpp"

namespace lrgen {

class AnalysedReader {
public:
    explicit AnalysedReader(AnalysedSentence& sentence) : sentence_(sentence), lexicon_(sentence) {}

    void read_analysed() {
        std::optional<LexemeScanner::Headword> head = text_.headword(0);
        if (!head && text_.has(text_.blanks(0)))
            throw error(text_.blanks(0), "syntax", "expected a word and its analyses");
        while (head) {
            const LexemeScanner::Headword word = *std::exchange(head, std::nullopt);
            text_.at = word.after;
            if (!has_more())
                throw error(word.start, "syntax",
                            "the word " + quote(sentence_.source, word.start, word.end) +
                                " has no analysis");
            while (!head && has_more()) {
                entry();
                head = text_.headword(text_.at);
                if (!head && (text_.take(',') || text_.take('|') || text_.take(';')))
                    head = text_.headword(text_.at);
            }
            lexicon_.end_word(word.start, word.end);
        }
    }

private:
    static constexpr Int kDeepest = 100;

    bool has_more() { return text_.peek() || text_.has(text_.at); }

    void entry() {
        const Int start = text_.at;
        const SymbolId terminal = gramme_.terminal(name("a category"));
        if (terminal == kNone) throw undefined(start, "NODE");
        const Int end = text_.at;
        const bool opens = text_.peek() == '(' && !(text_.at > end && text_.headword(text_.at));
        text_.at = opens ? text_.at + 1 : end;
        lexicon_.with_syntax(terminal, opens ? actions(')', 0) : scope_.draft().done());
    }

    Value actions(char closer, Int depth) {
        if (depth > kDeepest)
            throw error(text_.at - 1, "too-deep",
                        "this is nested more than " + grouped(kDeepest) + " deep");
        Draft draft = scope_.draft();
        for (; !text_.take(closer); separator(closer)) action(draft, depth);
        return draft.done();
    }

    void action(Draft& draft, Int depth) {
        char sign = take_sign();
        text_.peek();
        const Int start = text_.at;
        const std::string folded = gramme_.unicode.folded(name("a feature"));
        const Int found = find_sorted(gramme_.folded_names, folded);
        if (found == kNone) throw undefined(start, "feature");
        const Int feature = gramme_.folded_features[found];
        const std::string quoted = quote(sentence_.source, start, text_.at);
        if (!sign && !text_.take('=')) throw unexpected("'='");
        if (!sign) sign = take_sign();
        if (feature < 0 && !sign)
            throw error(text_.at, "bad-action", quoted + " is a binary feature");
        if (feature >= 0 && sign == '+')
            throw error(start, "bad-action", quoted + " is not a binary feature");
        if (feature >= 0 && !sign && gramme_.is_link[feature])
            throw error(text_.at, "bad-action",
                        "the DLINK " + quoted + " can only be set to a daughter");
        if (feature < 0)
            draft.set_bit(~feature, sign == '+');
        else
            draft.set_value(feature, sign ? kNoValue : operand(depth));
    }

    char take_sign() {
        if (text_.take('+')) return '+';
        return text_.number(text_.at) == text_.at && text_.take('-') ? '-' : 0;
    }

    Value operand(Int depth) {
        if (text_.take('[')) return actions(']', depth + 1);
        Value value = atoms();
        while (text_.take('&')) value = scope_.common({value, atoms()});
        return value;
    }

    Value atoms() {
        if (!text_.take('{')) return scope_.atom(atom());
        std::set<Atom> members;
        for (; !text_.take('}'); separator('}')) members.insert(atom());
        return scope_.atoms(Ints(members.begin(), members.end()));
    }

    Atom atom() {
        text_.peek();
        const Int start = text_.at;
        if (text_.string(start) > start)
            return sentence_.atoms.number(Atoms::kString, text_.take_string());
        if (text_.number(start) > start) {
            const double size = Atoms::value_of_number(text_.take_until(text_.number(start)));
            if (std::abs(size) >= 0x1p53)
                throw error(start, "bad-value", "this number is too large");
            return sentence_.atoms.number(Atoms::kNumber, spelling(size));
        }
        const Int found = find_sorted(gramme_.constant_names, name("a value"));
        if (found == kNone) throw undefined(start, "constant");
        return gramme_.constant_atoms[found];
    }

    // The shortest spelling that reads back as this number.
    static std::string spelling(double size) {
        if (size == std::floor(size)) return std::to_string(std::int64_t(size));
        for (int digits = 1;; ++digits) {
            std::ostringstream stream;
            stream.imbue(std::locale::classic());
            stream.precision(digits);
            stream << size;
            if (digits == 17 || Atoms::value_of_number(stream.str()) == size) return stream.str();
        }
    }

    std::string name(const char* wanted) {
        text_.peek();
        if (text_.name(text_.at) == text_.at) throw unexpected(wanted);
        return text_.take_until(text_.name(text_.at));
    }

    void separator(char closer) {
        if (text_.peek() != char32_t(closer) && !text_.take(','))
            throw unexpected(std::string("',' or '") + closer + "'");
    }

    generated::ParseError unexpected(const std::string& wanted) {
        const Int end = std::max(text_.name(text_.at), text_.at + 1);
        const std::string found =
            text_.has(text_.at) ? quote(sentence_.source, text_.at, end) : "nothing more";
        return error(text_.at, "syntax", "expected " + wanted + ", but found " + found);
    }
    generated::ParseError undefined(Int start, const std::string& what) const {
        return error(start, "undefined-name",
                     "no " + what + " is called " + quote(sentence_.source, start, text_.at));
    }
    generated::ParseError error(Int offset, const char* code, const std::string& message) const {
        return error_at(sentence_.source, offset, code, message,
                        "write word : CATEGORY(FEATURE=value, +f)");
    }

    AnalysedSentence& sentence_;
    GrammeLexicon lexicon_;
    const Gramme& gramme_ = compiled();
    Scope& scope_ = sentence_.scope;
    LexemeScanner text_{sentence_.source};
};

}  // namespace lrgen
