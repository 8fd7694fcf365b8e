// Phrase structure and dependencies in brackets. The twin of render/nlp/feature_text.py.
#pragma once

#include "features.hpp"

namespace lrgen {

constexpr Int kWidth = 100, kDeepestIndent = 30;

using TextItems = std::vector<std::string>;

inline bool is_word(const generated::Node& node) { return node.children.empty(); }

// As in the paper, a word is shown by its features. One that has none shows its text.
inline void add_features(TextItems& items, const generated::Node& node) {
    for (const generated::Feature& feature : node.features) {
        const std::string name(feature.name);
        const bool is_binary = feature.kind == generated::Feature::Kind::kBinary;
        items.push_back(is_binary ? feature.text() + name
                                  : "(" + name + " " + feature.text() + ")");
    }
    if (is_word(node) && node.features.empty()) items.push_back(in_quotes(node.text));
}

// The items, wrapped into lines. An item is never split.
inline std::string filled(const std::string& indent, const TextItems& items, Int closers) {
    const Unicode& unicode = compiled().unicode;
    std::string lines = indent + printable(items[0]);
    Int width = unicode.display_width(lines);
    for (std::size_t i = 1; i < items.size(); ++i) {
        const std::string item = " " + printable(items[i]);
        if (width + unicode.display_width(item) > kWidth)
            lines += "\n" + std::string(width = count_of(indent) + 5, ' ');
        lines += item;
        width += unicode.display_width(item);
    }
    return lines + std::string(closers, ')') + "\n";
}

// Short: words have their features, and heads a star. Long: every node has its span, rule and
// features.
inline std::string bracketed(const generated::Node& root, bool is_long) {
    std::string lines;
    for (std::vector<std::pair<const generated::Node*, Int>> todo{{&root, 0}}; !todo.empty();) {
        const auto [node, depth] = todo.back();
        todo.pop_back();
        for (std::size_t i = node->children.size(); i-- > 0;)
            todo.push_back({&node->children[i], depth + 1});
        TextItems items{"(" + std::string(node->symbol) +
                        (node->is_starred && !is_long ? "*" : "")};
        if (is_long) items.push_back(span_text(*node));
        if (is_long && !is_word(*node)) items.emplace_back(node->rule_name);
        if (is_long || is_word(*node)) add_features(items, *node);
        const Int closers = depth + 1 - (todo.empty() ? 0 : todo.back().second);
        lines += filled(std::string(2 * std::min(depth, kDeepestIndent), ' '), items, closers);
    }
    return lines;
}

inline std::string phrase_lines(const generated::Node& root) { return bracketed(root, false); }
inline std::string long_lines(const generated::Node& root) { return bracketed(root, true); }

// The head word of a phrase. The phrases linked to it are put in `dependents`, in order.
inline const generated::Node& head_word(const generated::Node* node,
                                        std::vector<const generated::Node*>& dependents) {
    while (!is_word(*node))
        for (const generated::Node& child : node->children) {
            if (child.is_head) node = &child;
            if (!child.is_head && !child.link.empty()) dependents.push_back(&child);
        }
    std::sort(dependents.begin(), dependents.end(),
              [](auto a, auto b) { return a->first_word < b->first_word; });
    return *node;
}

// A word is its link, its dependents, its category and its features.
inline std::string dependency_lines(const generated::Node& root) {
    struct Pending {
        const generated::Node* node;
        Int depth;
        bool is_open;
    };
    std::string lines, lead;  // the root's bracket, which shares a line with its first dependent
    for (std::vector<Pending> todo{{&root, 0, false}}; !todo.empty();) {
        const auto [node, depth, is_open] = todo.back();
        todo.pop_back();
        std::vector<const generated::Node*> dependents;
        const generated::Node& word = head_word(node, dependents);
        const std::string opener = "(" + std::string(node->link);
        const std::string blanks(std::clamp(2 * depth - 1, 0, 2 * kDeepestIndent), ' ');
        const std::string indent = lead.empty() ? blanks : lead;
        lead.clear();
        if (dependents.empty()) {
            TextItems items{(is_open ? " " : opener) + (depth ? " " : "") +
                            std::string(word.symbol)};
            add_features(items, word);
            lines += filled(indent, items, 1);
            continue;
        }
        todo.push_back({&word, depth, true});
        for (std::size_t i = dependents.size(); i-- > 0;)
            todo.push_back({dependents[i], depth + 1, false});
        if (depth)
            lines += printable(indent + opener) + "\n";
        else
            lead = "(";
    }
    return lines;
}

}  // namespace lrgen
