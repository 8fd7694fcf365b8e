// A compiled grammar: its arrays and functions. codegen/cpp/gramme_data.py fills this in.
#pragma once

#include <string_view>

#include "../results.hpp"
#include "constraints.hpp"
#include "text/unicode.hpp"

namespace lrgen {

using Texts = generated::Range<std::string_view>;
using Test = bool (*)(Scope&);
using Make = Value (*)(Scope&);

// The index of a text in a sorted list, or kNone.
inline Int find_sorted(Texts texts, std::string_view text) {
    const std::string_view* found = std::lower_bound(texts.begin(), texts.end(), text);
    return found != texts.end() && *found == text ? Int(found - texts.begin()) : kNone;
}

struct Functions {
    const Test* checks;  // by step, or null: after each daughter, and then with the contexts
    Make needed;         // the actions that some constraint may come to read
    Make actions;
};

// Each word has a row of pairs: a terminal and a stored structure.
struct Entries {
    Texts words;
    Rows entries;

    Slice operator[](std::string_view word) const {
        const Int found = find_sorted(words, word);
        return found == kNone ? Slice() : entries[found];
    }
};

struct Gramme {
    Unicode unicode;
    bool tagged;
    Int most_steps, most_structures, most_marks;
    // By symbol. `corners` has a bit for each symbol that can begin it.
    Texts names;
    Rows corners, opens;
    Int start;
    // By rule; none is empty. `links` are the features that the actions set to each daughter, or
    // kNone.
    const Functions* functions;
    Texts rule_names;
    Ints lhs, heads, starred, is_word;
    Rows rhs, kept_until, left, right, links;
    // The declarations. `text_key` holds the text of a word that has no entry.
    Texts binary, valued;
    Ints nonhead, is_link;
    Int search_key, text_key;
    // Three lists of sorted names, and what the names mean. A binary feature is ~bit.
    Texts categories, folded_names, constant_names;
    Ints terminals, folded_features, constant_atoms;
    // Atoms are numbered through these three. The strings are sorted.
    Texts constants, numbers, strings;
    // A stored structure is a list of pairs: ~bit and whether it is on, or a feature and a value.
    // The number in such a value is that of an atom, of a row of `sets`, or of a row of `stored`.
    Rows stored, sets;
    Entries morph, syntax;

    SymbolId terminal(std::string_view category) const {
        const Int found = find_sorted(categories, category);
        return found == kNone ? kNone : terminals[found];
    }
    Scope scope() const { return Scope(count_of(binary), count_of(valued), nonhead); }
};

Gramme generated_gramme();

inline const Gramme& compiled() {
    static const Gramme made = generated_gramme();
    return made;
}

}  // namespace lrgen
