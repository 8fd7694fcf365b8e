// Runs a generated parser for generated.py. Each input is its size in bytes, a blank and its text.
// Each result is a record: "tree", the S-expression and the span of each leaf; or the error's
// code, offset, line and column, and the expected terminals.
#pragma once

#include <iostream>
#include <string>
#include <vector>

constexpr char kField = '\x1f', kRecord = '\x1e', kGroup = '\x1d';

template <class Node>
void print_leaves(const Node& root) {
    std::vector<const Node*> todo{&root};
    while (!todo.empty()) {
        const Node& node = *todo.back();
        todo.pop_back();
        if (node.kind == Node::Kind::kBlank) std::cout << kField << '_';
        if (node.kind == Node::Kind::kToken) std::cout << kField << node.start << '-' << node.end;
        for (std::size_t i = node.children.size(); i > 0; --i)
            todo.push_back(&node.children[i - 1]);
    }
}

template <class ParseError, class Parse>
void probe(Parse parse) {
    for (std::size_t size; std::cin >> size; std::cout << kRecord) {
        std::string text(size, '\0');
        std::cin.ignore().read(text.data(), size);
        try {
            const auto tree = parse(text);
            std::cout << "tree" << kField << tree.sexpr();
            print_leaves(tree.root());
        } catch (const ParseError& error) {
            std::cout << error.code << kField << error.offset << kField << error.line << kField
                      << error.column;
            for (const std::string& name : error.expected) std::cout << kField << name;
        }
    }
}

// A record is that of the tree, if there is one, and then a group for each error.
template <class ParseError, class Recover>
void probe_recovery(Recover recover) {
    for (std::size_t size; std::cin >> size; std::cout << kRecord) {
        std::string text(size, '\0');
        std::cin.ignore().read(text.data(), size);
        std::vector<ParseError> errors;
        try {
            const auto found = recover(text);
            std::cout << "tree" << kField << found.tree.sexpr();
            print_leaves(found.tree.root());
            errors = found.errors;
        } catch (const ParseError& error) {
            errors.push_back(error);
        }
        for (const ParseError& error : errors)
            std::cout << kGroup << error.offset << kField << error.code << kField << error.message
                      << kField << error.hint;
    }
}
