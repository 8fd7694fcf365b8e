// The flat array in which trees and forests are built. trees/arena.py describes the layout.
#pragma once

#include <algorithm>

#include "../base/column.hpp"

namespace lrgen {

using Node = Int;

constexpr Node kNoNode = std::numeric_limits<Int>::min();

enum Field : Int { kRule, kCodedSize, kStart, kStop, kChildren };

// With ~size, the record has no place for a link to another.
inline void write_header(Int* record, Int rule, Int size, Int start, Int end) {
    record[kRule] = rule;
    record[kCodedSize] = size;
    record[kStart] = start;
    record[kStop] = end;
}

inline Node add_packed_node(Column& records, Int rule, Int start, Int end, Slice children) {
    const Node node = Node(records.size());
    records.resize(records.size() + kChildren + children.size() + 1);
    Int* record = records.data() + node;
    write_header(record, rule, children.size(), start, end);
    for (Int i = 0; i < children.size(); ++i) record[kChildren + i] = children[i];
    record[kChildren + children.size()] = kNoNode;
    return node;
}

// Both must have been made by `add_packed_node`.
inline void add_alternative(Column& records, Node node, Node record) {
    Int& link = records[node + kChildren + records[node + kCodedSize]];
    records[record + kChildren + records[record + kCodedSize]] = std::exchange(link, record);
}

inline Int size_of(Slice records, Node record) {
    const Int size = records[record + kCodedSize];
    return size < 0 ? ~size : size;
}

inline Node next_of(Slice records, Node record) {
    const Int size = records[record + kCodedSize];
    return size < 0 ? kNoNode : records[record + kChildren + size];
}

// The record that was added next.
inline Node record_after(Slice records, Node record) {
    return record + kChildren + size_of(records, record) + (records[record + kCodedSize] >= 0);
}

inline Slice children_of(Slice records, Node record) {
    const Int* first = records.begin() + record + kChildren;
    return {first, first + size_of(records, record)};
}

inline Int start_of(Slice records, Node node) { return node < 0 ? ~node : records[node + kStart]; }
inline Int end_of(Slice records, Node node) { return node < 0 ? ~node + 1 : records[node + kStop]; }
inline bool is_intermediate(Slice records, Node node) {
    return node >= 0 && records[node + kRule] < 0;
}

// A number for each rule and for each token, or null for zeros. The twin of
// trees/forest/weights.py.
struct Weights {
    const double *rules = nullptr, *tokens = nullptr;

    // The sum for a record's rule and for the tokens among its children.
    double of(Slice records, Node record) const {
        const Int rule = records[record + kRule];
        double total = rules && rule >= 0 ? rules[rule] : 0;
        if (tokens)
            for (Node child : children_of(records, record))
                if (child < 0) total += tokens[~child];
        return total;
    }
};

// Something kept for each node. No two records start within kChildren of each other.
template <class Value>
class ByNode {
public:
    ByNode(Slice records, Value initial) : values_(records.size() / kChildren + 1, initial) {}
    Value& operator[](Node node) { return values_[node / kChildren]; }
    const Value& operator[](Node node) const { return values_[node / kChildren]; }

private:
    std::vector<Value> values_;
};

struct Postorder {
    Ints nodes;
    bool cyclic = false;
};

// The nodes under the root, children first, and whether some node lies under itself.
inline Postorder postorder(Slice records, Node root) {
    enum Mark : char { kUnseen, kOpen, kFinished };
    Postorder order;
    ByNode<Mark> marks(records, kUnseen);
    InterruptPoller poller;
    for (Ints todo{root}; !todo.empty(); poller.step()) {
        const Node node = todo.back();
        todo.pop_back();
        if (node < 0) {
            marks[~node] = kFinished;
            order.nodes.push_back(~node);
        } else if (marks[node] == kUnseen) {
            marks[node] = kOpen;
            todo.push_back(~node);
            for (Node record = node; record != kNoNode; record = next_of(records, record)) {
                poller.step();
                for (Node child : children_of(records, record))
                    if (child >= 0 && marks[child] != kFinished) todo.push_back(child);
            }
        } else if (marks[node] == kOpen) {
            order.cyclic = true;
        }
    }
    return order;
}

}  // namespace lrgen
