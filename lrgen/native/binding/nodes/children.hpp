// The children of one arena's trees, and the search for nodes among its records.
#pragma once

#include "../../engine/trees/shaping.hpp"
#include "../nodes.hpp"

namespace lrgen::binding {

// For each rule of a grammar, its label and the children that its trees show.
struct TreeShapes {
    Shapes rules;
    nb::tuple labels, names, anonymous, roles;
    nb::object skipped;  // the symbol of skipped text, or None if trees do not keep it
};

// Making an object could run the collector, and so a finalizer or another thread. Not during this.
class CollectorPause {
public:
    CollectorPause() = default;
    CollectorPause(const CollectorPause&) = delete;
    ~CollectorPause() {
        if (was_enabled_) PyGC_Enable();
    }

private:
    int was_enabled_ = PyGC_Disable();
};

// The twin of `Arena.children` in trees/tree/records.py.
//
// A tree's `_children` are None, then a tuple. In between, a search may leave its result there:
// the route to the nodes that it made, the symbols that it looked for, and those nodes. They take
// their places when the children are read, so no node is ever made twice.
class ChildBuilder {
public:
    enum Found : Int { kRoute, kSymbols, kFirstNode };

    // It is a tuple too, since the collector would empty a list without telling the owner.
    static bool is_search_result(PyObject* held) {
        return PyTuple_GET_SIZE(held) > kFirstNode &&
               PyBytes_CheckExact(PyTuple_GET_ITEM(held, kRoute));
    }

    ChildBuilder(const TreeShapes& shapes, Buffer records, Buffer starts, Buffer ends,
                 nb::object source)
        : shapes_(shapes),
          buffers_{records, starts, ends},
          records_(to_slice(records)),
          starts_(to_slice(starts)),
          ends_(to_slice(ends)),
          source_(source),
          shaper_(shapes.rules, records_) {}

    void expand(nb::handle tree) {
        const CollectorPause pause;
        if (slots_.children.of(tree) == Py_None)
            make_children(tree, slots_.start.offset(tree, base_), slots_.end.offset(tree, base_));
        else
            graft(tree, nb::borrow(slots_.children.of(tree)));
    }

    // Makes the topmost nodes with these symbols under a tree that has no children yet.
    //
    // The route is the tree's offsets, and then for each node: how many steps it shares with the
    // path to the node before, the number of further steps, and the child's index at each.
    void search(nb::handle tree, nb::handle symbols) {
        struct Step {
            Child child;
            Int start, end, depth, index;
        };
        const CollectorPause pause;
        Ints route{slots_.start.offset(tree, base_), slots_.end.offset(tree, base_)}, path;
        std::vector<Step> todo;
        const auto open = [&](Node node, Int low, Int high) {
            read_row(node, low, high);
            for (Int i = count_of(row_); i-- > 0;) {
                const Child& child = row_[i];
                if (child.node == kNoNode || (child.node < 0 && !is_among(name_of(child), symbols)))
                    continue;
                const auto [start, end] = place(child, low, high);
                todo.push_back({child, start, end, count_of(path), i});
            }
        };
        nb::list found;
        found.append(nb::none());
        found.append(symbols);
        open(slots_.node.offset(tree), route[0], route[1]);
        for (Int shared = 0; !todo.empty();) {
            const Step step = todo.back();
            todo.pop_back();
            path.resize(step.depth);
            path.push_back(step.index);
            shared = std::min(shared, step.depth);
            if (!is_among(name_of(step.child), symbols)) {
                open(step.child.node, step.start, step.end);
                continue;
            }
            route.insert(route.end(), {shared, count_of(path) - shared});
            route.insert(route.end(), path.begin() + shared, path.end());
            shared = step.depth;
            found.append(make(step.child, step.start, step.end, tree));
        }
        if (found.size() == kFirstNode) return;
        found[Int(kRoute)] = nb::bytes(route.data(), route.size() * sizeof(Int));
        slots_.children.replace(tree, checked(PyList_AsTuple(found.ptr())));
    }

private:
    // A child that is skipped text. Its `symbol` and `role` are the offsets.
    static constexpr Node kSkipped = kNoNode + 1;

    // Both a grammar's names and the symbols are interned.
    static bool is_among(nb::handle name, nb::handle symbols) {
        for (Int i = 0; i < PyTuple_GET_SIZE(symbols.ptr()); ++i)
            if (entry(symbols, i).is(name)) return true;
        return false;
    }

    void read_row(Node node, Int low, Int high) {
        shaper_.children(node, row_);
        if (!shapes_.skipped.is_none()) add_skipped(row_, low, high);
    }

    void make_children(nb::handle tree, Int low, Int high) {
        read_row(slots_.node.offset(tree), low, high);
        const nb::object children = checked(PyTuple_New(row_.size()));
        PyObject_GC_UnTrack(children.ptr());
        bool named = false;
        for (std::size_t i = 0; i < row_.size(); ++i) {
            named |= row_[i].role != Shapes::kNoRole && row_[i].node != kSkipped;
            PyObject* child;
            if (row_[i].node == kNoNode) {
                child = Py_NewRef(Py_None);
            } else {
                const auto [start, end] = place(row_[i], low, high);
                child = make(row_[i], start, end, tree).release().ptr();
            }
            PyTuple_SET_ITEM(children.ptr(), i, child);
        }
        if (named) slots_.roles.replace(tree, roles_of(row_));
        slots_.children.replace(tree, children);
    }

    // Makes the nodes between a tree and those that a search has found.
    void graft(nb::handle tree, nb::object found) {
        PyObject** const items = PySequence_Fast_ITEMS(found.ptr());
        const Py_ssize_t size = PyTuple_GET_SIZE(found.ptr());
        Ints route(PyBytes_GET_SIZE(items[kRoute]) / sizeof(Int));
        std::memcpy(route.data(), PyBytes_AS_STRING(items[kRoute]), route.size() * sizeof(Int));
        make_children(tree, route[0], route[1]);
        for (Py_ssize_t i = kFirstNode; i < size; ++i) set_owner(items[i], nullptr);
        std::vector<nb::handle> path{tree};
        const Int* at = route.data() + 2;
        for (Py_ssize_t i = kFirstNode; i < size; ++i) {
            path.resize(1 + *at++);
            for (Int steps = *at++; steps > 1; --steps) {
                path.push_back(entry(slots_.children.of(path.back()), *at++));
                expand(path.back());
            }
            PyObject** const row = PySequence_Fast_ITEMS(slots_.children.of(path.back()));
            Py_DECREF(std::exchange(row[*at++], Py_NewRef(items[i])));
            set_owner(items[i], path.back().ptr());
        }
    }

    // An empty node is placed between the offsets `low` and `high`.
    std::pair<Int, Int> place(const Child& child, Int low, Int high) const {
        if (child.node == kSkipped) return {child.symbol, child.role};
        const Int first = start_of(records_, child.node), last = end_of(records_, child.node) - 1;
        if (first <= last) return {starts_[first], ends_[last]};
        const Int at = std::min(std::max(low, first ? ends_[last] : 0), high);
        return {at, at};
    }

    void add_skipped(Children& row, Int low, Int high) const {
        Children filled;
        Int reached = low;
        for (const Child& child : row) {
            if (child.node != kNoNode) {
                const auto [start, end] = place(child, low, high);
                if (reached < start) filled.push_back({kSkipped, reached, start});
                reached = std::max(reached, end);
            }
            filled.push_back(child);
        }
        if (reached < high) filled.push_back({kSkipped, reached, high});
        row = std::move(filled);
    }

    nb::handle name_of(const Child& child) const {
        if (child.node >= 0) return entry(shapes_.labels, records_[child.node + kRule]);
        return child.node == kSkipped ? nb::handle(shapes_.skipped)
                                      : entry(shapes_.names, child.symbol);
    }

    nb::object make(const Child& child, Int start, Int end, nb::handle owner) const {
        if (child.node >= 0)
            return slots_.make(name_of(child), records_[child.node + kRule], base_ + start,
                               base_ + end, slots_.arena.of(owner), child.node, owner);
        const bool is_literal =
            child.node != kSkipped && entry(shapes_.anonymous, child.symbol).is(Py_True);
        return node_classes->token.make(name_of(child), base_ + start, base_ + end, source_,
                                        is_literal, owner);
    }

    nb::object roles_of(const Children& row) const {
        nb::object roles = checked(PyTuple_New(row.size()));
        for (std::size_t i = 0; i < row.size(); ++i) {
            const Int role = row[i].node == kSkipped ? Shapes::kNoRole : row[i].role;
            PyTuple_SET_ITEM(roles.ptr(), i, entry(shapes_.roles, role).inc_ref().ptr());
        }
        return roles;
    }

    const TreeClass& slots_ = node_classes->tree;
    const TreeShapes& shapes_;
    Buffer buffers_[3];  // they keep the slices alive
    Slice records_, starts_, ends_;
    nb::object source_;
    const std::int64_t base_ = SourceText(source_).base;
    Shaper shaper_;
    Children row_;
};

}  // namespace lrgen::binding
