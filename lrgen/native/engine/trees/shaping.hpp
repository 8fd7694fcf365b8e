// The children that a tree shows. The twin of trees/shaping.py.
#pragma once

#include "arena.hpp"

namespace lrgen {

// The integers of trees/engine.py.
struct Shapes {
    enum Flag : Int { kInline = 1, kCollapse = 2 };
    enum Role : Int { kOuterRole = -1, kNoRole = 0 };
    enum Column : Int { kIndex, kSymbol, kRole, kWidth };

    Rows shown;  // for each rule, the columns of each child that shows; a blank's index is kNone
    Ints flags;
};

struct Child {
    Node node;  // kNoNode for a blank
    SymbolId symbol;
    Int role;
};

using Children = std::vector<Child>;

class Shaper {
public:
    Shaper(const Shapes& shapes, Slice records) : shapes_(shapes), records_(records) {}

    // What stands for each child of a phrase.
    void children(Node node, Children& row) {
        shown_children(node, row, std::numeric_limits<std::size_t>::max());
        for (Child& child : row) child = collapsed(child);
    }

    // What stands for a node whose rule gives way to an only child.
    Child collapsed(Child child) {
        while (has(child.node, Shapes::kCollapse)) {
            shown_children(child.node, only_, 2);
            if (only_.size() != 1) break;
            child = {only_[0].node, only_[0].symbol, child.role ? child.role : only_[0].role};
        }
        return child;
    }

private:
    bool has(Node node, Shapes::Flag flag) const {
        return node >= 0 && shapes_.flags[records_[node + kRule]] & flag;
    }

    void shown_children(Node node, Children& row, std::size_t most) {
        row.clear();
        todo_.clear();
        const Slice shown = shapes_.shown[records_[node + kRule]];
        const Int* at = shown.begin();
        for (; at != shown.end(); at += Shapes::kWidth) {  // most rules inline nothing
            const Child child = own_child(node, at, Shapes::kNoRole);
            if (has(child.node, Shapes::kInline)) break;
            row.push_back(child);
        }
        push_children(node, {at, shown.end()}, Shapes::kNoRole);
        while (!todo_.empty() && row.size() < most) {
            const Child child = todo_.back();
            todo_.pop_back();
            if (has(child.node, Shapes::kInline))
                push_children(child.node, shapes_.shown[records_[child.node + kRule]], child.role);
            else
                row.push_back(child);
        }
    }

    void push_children(Node node, Slice shown, Int outer) {
        for (const Int* at = shown.end(); at != shown.begin();)
            todo_.push_back(own_child(node, at -= Shapes::kWidth, outer));
    }

    Child own_child(Node node, const Int* columns, Int outer) const {
        const Int index = columns[Shapes::kIndex], role = columns[Shapes::kRole];
        return {index == kNone ? kNoNode : records_[node + kChildren + index],
                columns[Shapes::kSymbol], role == Shapes::kOuterRole ? outer : role};
    }

    const Shapes& shapes_;
    Slice records_;
    Children todo_, only_;
};

}  // namespace lrgen
