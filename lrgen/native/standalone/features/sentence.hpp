// An input: its words, each with any number of analyses. The twin of nlp/features/sentence.py.
#pragma once

#include <locale>
#include <map>
#include <sstream>

#include "../errors.hpp"
#include "gramme.hpp"

namespace lrgen {

// A word's reading. A word that has none gets one with no terminal.
struct WordAnalysis {
    SymbolId terminal;
    Value structure;
    Int word;
};

// The grammar's atoms, and after them those that only the input has.
class Atoms {
public:
    enum Sort { kConstant, kNumber, kString };
    using Spelling = std::pair<Sort, std::string_view>;

    // A number must be spelt as Python would print it.
    Atom number(Sort sort, std::string_view text) {
        const Texts numbers = gramme_.numbers;
        const Int found =
            sort == kString
                ? find_sorted(gramme_.strings, text)
                : Int(std::find(numbers.begin(), numbers.end(), text) - numbers.begin());
        if (sort == kString && found != kNone) return first_string_ + found;
        if (sort == kNumber && found < count_of(numbers)) return first_number_ + found;
        const auto [at, added] = own_.try_emplace({sort, std::string(text)}, count_of(spelt_));
        if (added) spelt_.push_back({sort, at->first.second});
        return first_own_ + at->second;
    }

    Spelling operator[](Atom atom) const {
        if (atom < first_number_) return {kConstant, gramme_.constants[atom]};
        if (atom < first_string_) return {kNumber, gramme_.numbers[atom - first_number_]};
        if (atom < first_own_) return {kString, gramme_.strings[atom - first_string_]};
        return spelt_[atom - first_own_];
    }

    // As `in_order` in grammar/features/gramme.py.
    Ints in_order(Slice members) const {
        Ints sorted(members.begin(), members.end());
        if (sorted.back() < first_own_) return sorted;
        const auto key = [&](Atom atom) {
            const auto [sort, text] = (*this)[atom];
            const double size = sort == kConstant ? atom
                                : sort == kNumber ? value_of_number(text)
                                                  : 0;
            return std::tuple(sort, size, text);
        };
        std::sort(sorted.begin(), sorted.end(), [&](Atom a, Atom b) { return key(a) < key(b); });
        return sorted;
    }

    static double value_of_number(std::string_view text) {
        double size = 0;
        std::istringstream stream{std::string(text)};
        stream.imbue(std::locale::classic());
        stream >> size;
        return size;
    }

private:
    const Gramme& gramme_ = compiled();
    const Int first_number_ = count_of(gramme_.constants);
    const Int first_string_ = first_number_ + count_of(gramme_.numbers);
    const Int first_own_ = first_string_ + count_of(gramme_.strings);
    std::map<std::pair<Sort, std::string>, Int> own_;
    std::vector<Spelling> spelt_;
};

// Each analysis is a token, so a forest's leaves tell which one a tree has taken.
struct AnalysedSentence {
    const std::string bytes;
    const Source source;
    Atoms atoms;
    Scope scope = compiled().scope();
    Ints starts, ends;
    std::vector<WordAnalysis> tokens;
    Ints firsts{0};  // for each word, and for the end, the position of its first token

    explicit AnalysedSentence(std::string_view text) : bytes(text), source(bytes) {
        check_encoding(source);
    }
    AnalysedSentence(const AnalysedSentence&) = delete;

    Int size() const { return count_of(starts); }
    // The end of input is just after the last word.
    Int start_of_word(Int word) const {
        return word < size() ? starts[word] : ends.empty() ? 0 : ends.back();
    }
    generated::Range<WordAnalysis> analyses(Int word) const {
        if (word < 0 || word >= size() || tokens[firsts[word]].terminal == kNone) return {};
        return {tokens.data() + firsts[word], std::size_t(firsts[word + 1] - firsts[word])};
    }
};

}  // namespace lrgen
