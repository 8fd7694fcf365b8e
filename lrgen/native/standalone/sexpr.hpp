// Trees on one line. The parser's interface, which completes Node, must come before this.
#pragma once

#include "results.hpp"
#include "source.hpp"

namespace generated {

std::string PlainNode::sexpr() const {
    std::string written;
    for (std::vector<const PlainNode*> todo{this}; !todo.empty();) {
        const PlainNode* node = todo.back();
        todo.pop_back();
        if (!node) {
            written += ')';
        } else if (node->kind == Kind::kPhrase) {
            written.append(" (").append(node->symbol);
            todo.push_back(nullptr);
            for (std::size_t i = node->children.size(); i-- > 0;)
                todo.push_back(&node->children[i]);
        } else if (node->kind == Kind::kBlank) {
            continue;
        } else if (node->text.empty()) {
            written.append(" (").append(node->symbol).append(")");
        } else if (node->anonymous) {
            written += " " + lrgen::printable(node->text);
        } else {
            written.append(" (").append(node->symbol);
            written += " " + lrgen::printable(node->text) + ")";
        }
    }
    return written.erase(0, 1);
}

std::string Tree::sexpr() const { return root_->sexpr(); }

}  // namespace generated
