// The interface of the parser of a GrammE grammar.
#pragma once

#include <cstdint>

#include "../results.hpp"

namespace generated {

struct Atom {
    enum class Kind { kConstant, kNumber, kString };

    Kind kind;
    std::string_view text;  // a constant's name, a number's digits, or the string
};

struct Feature;

// Those with values first and then the binary ones, each in the order of their declarations.
struct Features : Range<Feature> {
    // The feature with a name, in any letter case, or null if it is not set.
    const Feature* find(std::string_view name) const;
};

struct Feature {
    enum class Kind { kBinary, kAtoms, kStructure, kNode };

    std::string_view name;
    Kind kind = Kind::kBinary;
    bool on = false;
    Range<Atom> atoms;  // one, or the members of a set
    Features structure;
    const Node* node = nullptr;  // a daughter, as in SBJ = NP

    // The value on one line: +, NOM, {NOM, ACC}, "he", [NUM=SG] or NP[0:1].
    std::string text() const;
};

struct Node : PlainNode {
    Features features;
    std::string_view rule_name;  // the id of a phrase's rule, or its number
    std::size_t first_word = 0, end_word = 0;
    // What the parent's rule says of this node.
    bool is_head = false;     // it has the parent's head word
    bool is_starred = false;  // and `*` copies its features
    std::string_view link;    // the DLINK that is set to it, if any
};

// All the analyses of one input: at least one. Copies share them, and threads may too.
class Forest {
public:
    struct Packed;
    explicit Forest(std::shared_ptr<Packed> packed) : packed_(std::move(packed)) {}

    // The exact number of trees in decimal digits, or "inf".
    std::string count() const;
    bool has(std::uint64_t index) const;
    // The preferred tree is 0. Throws std::out_of_range.
    Tree operator[](std::uint64_t index) const;

private:
    std::shared_ptr<Packed> packed_;
};

// An analysed input is the string of an outside analyser: word : CATEGORY(FEATURE=value) word : ...
enum class Input { kText, kAnalysed };

// Any number of threads may call these. The text is UTF-8. They throw ParseError, or
// std::length_error if the text or its forest outgrows 32-bit indices.
Forest forest(std::string_view text, Input input = Input::kText);
// The preferred tree.
Tree parse(std::string_view text, Input input = Input::kText);

}  // namespace generated
