// From a runtime's records to the nodes that users see.
#pragma once

#include "interface.hpp"
#include "strategy.hpp"

namespace lrgen {

class NodeMaker {
public:
    NodeMaker(const Looks& looks, const Source& source, const Tokens& tokens, Slice records)
        : looks_(looks), source_(source), tokens_(tokens), records_(records) {}

    // Level by level, so that each node's children lie together. The root is first.
    std::vector<generated::Node> nodes(Node root) && {
        Shaper shaper(looks_.shapes, records_);
        Children row;
        const Child top{root, kNone, Shapes::kNoRole}, inner = shaper.collapsed(top);
        add(inner.node >= 0 ? inner : top, 0, source_.size());
        Ints first_child;
        for (Int i = 0; i < count_of(places_); ++i) {
            first_child.push_back(count_of(places_));
            const Place place = places_[i];
            if (place.node < 0) continue;
            shaper.children(place.node, row);
            for (const Child& child : row) add(child, place.start, place.end);
            nodes_[i].children.count = count_of(places_) - first_child[i];
        }
        for (std::size_t i = 0; i < nodes_.size(); ++i)
            nodes_[i].children.first = nodes_.data() + first_child[i];
        return std::move(nodes_);
    }

private:
    struct Place {
        Node node;
        Int start, end;
    };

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
            made.rule = records_[child.node + kRule];
            made.symbol = looks_.labels[made.rule];
            if (!looks_.numbers.empty()) made.rule = looks_.numbers[made.rule];
        } else if (child.node != kNoNode) {
            made.kind = generated::Node::Kind::kToken;
            made.symbol = looks_.names[child.symbol];
            made.anonymous = looks_.anonymous[child.symbol];
        }
        made.role = looks_.roles[child.role];
        made.text = source_.between(place.start, place.end);
        made.start = source_.byte(place.start);
        made.end = source_.byte(place.end);
        std::tie(made.line, made.column) = source_.locate(place.start);
        nodes_.push_back(made);
        places_.push_back(place);
    }

    const Looks& looks_;
    const Source& source_;
    const Tokens& tokens_;
    Slice records_;
    std::vector<generated::Node> nodes_;
    std::vector<Place> places_;
};

}  // namespace lrgen
