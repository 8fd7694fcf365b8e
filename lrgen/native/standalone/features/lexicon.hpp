// From text to analysed words. The twin of nlp/features/lexicon.py.
#pragma once

#include "sentence.hpp"

namespace lrgen {

class GrammeLexicon {
public:
    explicit GrammeLexicon(AnalysedSentence& sentence) : sentence_(sentence) {}

    void of_text() {
        const std::u32string& text = source_.text;
        for (Int start = 0, end = 0; start < source_.size(); start = ++end) {
            while (end < source_.size() && !is_space(text[end])) ++end;
            if (start < end) gramme_.tagged ? tagged_word(start, end) : cut(start, end);
        }
    }

    // Gives the next word an entry, joined with each in SYNTAX of its category and base form.
    void with_syntax(SymbolId terminal, Value word) {
        Atom only;
        const Int key = gramme_.search_key;
        const Value bases = key == kNone ? kNoValue : scope_.get(word, key);
        bool found = false;
        for (Atom base :
             is_set(bases) ? sentence_.atoms.in_order(scope_.members(bases, only)) : Ints()) {
            const auto [sort, text] = sentence_.atoms[base];
            if (sort != Atoms::kString) continue;
            const Slice more = gramme_.syntax[gramme_.unicode.composed(text)];
            for (Int i = 0; i < more.size(); i += 2) {
                if (more[i] != terminal) continue;
                add(terminal, scope_.draft().overlay(word).overlay(stored(more[i + 1])).done());
                found = true;
            }
        }
        if (!found) add(terminal, word);
    }

    void end_word(Int start, Int end) {
        if (count_of(sentence_.tokens) == sentence_.firsts.back()) add(kNone, kNoValue);
        sentence_.starts.push_back(start);
        sentence_.ends.push_back(end);
        sentence_.firsts.push_back(count_of(sentence_.tokens));
    }

private:
    void add(SymbolId terminal, Value structure) {
        if (seen_.find_or_add(terminal, structure, sentence_.size()).second)
            sentence_.tokens.push_back({terminal, structure, sentence_.size()});
    }

    // This recurses only as deep as the brackets in the grammar's text.
    Value stored(Int number) {
        const Slice pairs = gramme_.stored[number];
        Draft draft = scope_.draft();
        for (Int i = 0; i < pairs.size(); i += 2) {
            const Value value = pairs[i + 1];
            if (pairs[i] < 0)
                draft.set_bit(~pairs[i], value);
            else if (kind_of(value) == kAtoms)
                draft.set_value(pairs[i], scope_.atoms(gramme_.sets[number_of(value)]));
            else
                draft.set_value(pairs[i],
                                kind_of(value) == kAtom ? value : stored(number_of(value)));
        }
        return draft.done();
    }

    void word(Int start, Int end) {
        const Slice known = entries(start, end);
        for (Int i = 0; i < known.size(); i += 2) with_syntax(known[i], stored(known[i + 1]));
        if (known.empty() && end - start == 1 && marks(start, end, 1))
            if (const SymbolId mark = gramme_.terminal("PUNC"); mark != kNone)
                bare(mark, start, end);
        end_word(start, end);
    }

    void tagged_word(Int start, Int end) {
        Int slash = end - 1;
        while (slash > start && source_.text[slash] != '/') --slash;
        const SymbolId tag = gramme_.terminal(source_.between(slash + 1, end));
        if (slash == start || tag == kNone) return end_word(start, end);
        const Slice known = entries(start, slash);
        for (Int i = 0; i < known.size(); i += 2)
            if (known[i] == tag) with_syntax(tag, stored(known[i + 1]));
        if (count_of(sentence_.tokens) == sentence_.firsts.back()) bare(tag, start, slash);
        end_word(start, slash);
    }

    // Splits off the fewest punctuation marks that leave a known word, or else all of them.
    void cut(Int start, Int end) {
        const Int most_after = marks(end - 1, start, -1);
        const Int most_before = marks(start, end - most_after - 1, 1);
        Int before = 0, after = 0;
        while ((before < most_before || after < most_after) &&
               entries(start + before, end - after).empty())
            if (after++ == most_after) after = 0, ++before;
        for (Int at = start; at < start + before; ++at) word(at, at + 1);
        word(start + before, end - after);
        for (Int at = end - after; at < end; ++at) word(at, at + 1);
    }

    // The entries of the word as it is, or else in lower case.
    Slice entries(Int start, Int end) const {
        const std::string text = gramme_.unicode.composed(source_.between(start, end));
        const Slice found = gramme_.morph[text];
        return found.empty() ? gramme_.morph[gramme_.unicode.lower(text)] : found;
    }

    // An entry with only its text.
    void bare(SymbolId terminal, Int start, Int end) {
        Draft draft = scope_.draft();
        if (gramme_.text_key != kNone) {
            const Atom text = sentence_.atoms.number(Atoms::kString, source_.between(start, end));
            draft.set_value(gramme_.text_key, scope_.atom(text));
        }
        with_syntax(terminal, draft.done());
    }

    // How many characters in a row are punctuation.
    Int marks(Int from, Int to, Int step) const {
        Int count = 0;
        for (; from != to && count < gramme_.most_marks; from += step, ++count)
            if (!gramme_.unicode.is(Unicode::kMark, source_.text[from])) break;
        return count;
    }

    AnalysedSentence& sentence_;
    const Gramme& gramme_ = compiled();
    const Source& source_ = sentence_.source;
    Scope& scope_ = sentence_.scope;
    TripleMap seen_;
};

}  // namespace lrgen
