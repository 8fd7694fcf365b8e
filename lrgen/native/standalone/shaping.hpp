// From a runtime's records to the nodes that users see. The twin of trees/shaping.py.
#pragma once

#include "driver.hpp"
#include "interface.hpp"

namespace lrgen {

class Shaper {
public:
    Shaper(const Language& parsed, const Source& source, const Tokens& tokens, Slice records)
        : language_(parsed), source_(source), tokens_(tokens), records_(records) {}

    // Level by level, so that each node's children lie together. The root is first.
    std::vector<generated::Node> nodes(Node root) && {
        const Child top{root, kNone, {}}, inner = collapsed(top);
        add(inner.node >= 0 ? inner : top, 0, source_.size());
        Ints first_child;
        for (Int i = 0; i < count_of(places_); ++i) {
            first_child.push_back(count_of(places_));
            const Place place = places_[i];
            if (place.node < 0) continue;
            for (const Child& child : shown_children(place.node, kAll))
                add(collapsed(child), place.start, place.end);
            nodes_[i].children.count = count_of(places_) - first_child[i];
        }
        for (std::size_t i = 0; i < nodes_.size(); ++i)
            nodes_[i].children.first = nodes_.data() + first_child[i];
        return std::move(nodes_);
    }

private:
    static constexpr std::size_t kAll = std::numeric_limits<std::size_t>::max();

    struct Child {
        Node node;  // kNoNode for a blank
        SymbolId symbol;
        std::string_view role;
    };
    struct Place {
        Node node;
        Int start, end;
    };

    RuleId rule_of(Node node) const { return records_[node + kRule]; }

    // Pushes them from the last to the first.
    void push_own_children(std::vector<Child>& todo, Node node, std::string_view role) const {
        const RuleId rule = rule_of(node);
        const Slice children = children_of(records_, node);
        const Slice dropped = language_.dropped[rule], blanks = language_.blanks[rule];
        for (Int i = children.size(); i >= 0; --i) {
            const Item item = language_.table.items().first[rule] + i;
            const std::string_view own = language_.inherits[item] ? role : language_.roles[item];
            if (i < children.size() && !std::count(dropped.begin(), dropped.end(), i))
                todo.push_back({children[i], language_.after[item], own});
            for (Int before : blanks)
                if (before == i) todo.push_back({kNoNode, kNone, role});
        }
    }

    // With inline rules spliced in, dropped tokens left out, and blanks put in.
    std::vector<Child> shown_children(Node node, std::size_t most) const {
        std::vector<Child> todo, shown;
        push_own_children(todo, node, {});
        while (!todo.empty() && shown.size() < most) {
            const Child child = todo.back();
            todo.pop_back();
            if (child.node >= 0 && language_.inlined[rule_of(child.node)])
                push_own_children(todo, child.node, child.role);
            else
                shown.push_back(child);
        }
        return shown;
    }

    // What stands for a phrase whose rule gives way to an only child.
    Child collapsed(Child child) const {
        while (child.node >= 0 && language_.collapsed[rule_of(child.node)]) {
            const std::vector<Child> only = shown_children(child.node, 2);
            if (only.size() != 1) break;
            child = {only[0].node, only[0].symbol, child.role.empty() ? only[0].role : child.role};
        }
        return child;
    }

    // An empty phrase is placed between the offsets `low` and `high`.
    void add(const Child& child, Int low, Int high) {
        Place place{child.node, low, low};
        generated::Node made;
        if (child.node != kNoNode) {
            const Int first = start_of(records_, child.node);
            const Int last = end_of(records_, child.node) - 1;
            if (first <= last)
                place = {child.node, tokens_.starts[first], tokens_.ends[last]};
            else
                place.start = place.end =
                    std::min(high, std::max(low, first ? tokens_.ends[last] : 0));
        }
        if (child.node >= 0) {
            made.kind = generated::Node::Kind::kPhrase;
            made.rule = rule_of(child.node);
            made.symbol = language_.labels[made.rule];
        } else if (child.node != kNoNode) {
            made.kind = generated::Node::Kind::kToken;
            made.symbol = language_.names[child.symbol];
            made.anonymous = language_.anonymous[child.symbol];
        }
        made.role = child.role;
        made.text = source_.between(place.start, place.end);
        made.start = source_.byte(place.start);
        made.end = source_.byte(place.end);
        std::tie(made.line, made.column) = source_.locate(place.start);
        nodes_.push_back(made);
        places_.push_back(place);
    }

    const Language& language_;
    const Source& source_;
    const Tokens& tokens_;
    Slice records_;
    std::vector<generated::Node> nodes_;
    std::vector<Place> places_;
};

}  // namespace lrgen
