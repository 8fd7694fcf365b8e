// Trees and errors, as every kind of parser gives them.
#pragma once

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace generated {

struct Node;

template <class Element>
struct Range {
    const Element* first = nullptr;
    std::size_t count = 0;

    const Element* begin() const { return first; }
    const Element* end() const { return first + count; }
    std::size_t size() const { return count; }
    bool empty() const { return count == 0; }
    const Element& operator[](std::size_t index) const { return first[index]; }
};

using Children = Range<Node>;

// A part of a tree. It is valid as long as its Tree, or a copy of that, is.
struct PlainNode {
    enum class Kind { kPhrase, kToken, kBlank };  // a blank stands for a missing optional part

    Kind kind = Kind::kBlank;
    bool anonymous = false;  // whether the rule has this token as a literal
    int rule = 0;            // that made a phrase, from 1; 0 for `error` and `missing`
    std::string_view symbol;
    std::string_view role;  // the name that the grammar gives this child, if any
    std::string_view text;
    std::size_t start = 0, end = 0;  // in bytes
    int line = 1, column = 1;        // columns count code points
    Children children;

    // On one line: (NP (det a) (n man)).
    std::string sexpr() const;
};

// Owns the nodes and a copy of the input. Copies share them.
class Tree {
public:
    explicit Tree(std::shared_ptr<const Node> top) : root_(std::move(top)) {}

    const Node& root() const { return *root_; }
    std::string sexpr() const;

private:
    std::shared_ptr<const Node> root_;
};

struct ParseError : std::runtime_error {
    using std::runtime_error::runtime_error;  // what() is "line:column: message; hint"

    std::string code;  // such as syntax, unknown-token or bad-encoding
    std::string message, hint;
    std::size_t offset = 0;  // in bytes
    int line = 1, column = 1;
    std::vector<std::string> expected;  // the terminals that could stand here
};

}  // namespace generated
