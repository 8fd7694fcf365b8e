// The children of trees, and the count of a forest. trees/engine.py is the other end.
#include "../engine/trees/shaping.hpp"
#include "nodes.hpp"

namespace lrgen::binding {
namespace {

// For each rule of a grammar, its label and the children that its trees show.
struct TreeShapes {
    Shapes rules;
    nb::tuple labels, names, anonymous, roles;
    nb::object skipped;  // the symbol of skipped text, or None if trees do not keep it
};

// The Python classes whose slots the engine fills.
struct NodeClasses {
    TreeClass tree;
    TokenClass token;
    nb::object arena;
    Slot maker{arena, "_maker"};
};

// Nodes that start or end at one offset share its Python integer.
struct Offset {
    Int value;
    nb::object object;

    explicit Offset(Int at) : value(at), object(to_int(at)) {}
    explicit Offset(nb::handle at) : value(nb::cast<Int>(at)), object(nb::borrow(at)) {}
};

// Builds the children of one arena's trees. The twin of `Arena.children` in trees/tree.py.
class ChildBuilder {
public:
    ChildBuilder(const TreeShapes& shapes, Buffer records, Buffer starts, Buffer ends,
                 nb::object source)
        : shapes_(shapes),
          buffers_{records, starts, ends},
          records_(to_slice(records)),
          starts_(to_slice(starts)),
          ends_(to_slice(ends)),
          source_(source),
          text_(source.attr("text")),
          shaper_(shapes.rules, records_) {}

    void expand(const NodeClasses& classes, nb::handle tree, nb::handle arena) {
        const TreeClass& slots = classes.tree;
        const Offset low(slots.start.of(tree)), high(slots.end.of(tree));
        // Making an object can run the collector, and so let another thread in here.
        Children row = std::move(spare_);
        shaper_.children(nb::cast<Node>(nb::handle(slots.node.of(tree))), row);
        if (!shapes_.skipped.is_none()) add_skipped(row, low.value, high.value);

        const nb::object children = checked(PyTuple_New(row.size()));
        PyObject_GC_UnTrack(children.ptr());
        Offset last = low;
        bool named = false;
        for (std::size_t i = 0; i < row.size(); ++i) {
            named |= row[i].role != Shapes::kNoRole && row[i].node != kSkipped;
            nb::object child = nb::none();
            if (row[i].node != kNoNode) {
                const auto [start, end] = place(row[i], low.value, high.value);
                const Offset from = start == last.value ? std::move(last) : Offset(start);
                last = end == high.value ? high : Offset(end);
                child = make(classes, row[i], from, last, arena);
            }
            PyTuple_SET_ITEM(children.ptr(), i, child.release().ptr());
        }
        if (named) slots.roles.replace(tree, roles_of(row));
        if (slots.children.of(tree) == Py_None) slots.children.replace(tree, children);
        spare_ = std::move(row);
    }

private:
    // A child that is skipped text. Its `symbol` and `role` are the offsets.
    static constexpr Node kSkipped = kNoNode + 1;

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

    nb::object make(const NodeClasses& classes, const Child& child, const Offset& from,
                    const Offset& to, nb::handle arena) const {
        if (child.node >= 0) {
            const RuleId rule = records_[child.node + kRule];
            return classes.tree.make(entry(shapes_.labels, rule), rule, from.object, to.object,
                                     arena, child.node);
        }
        const nb::object word = checked(PyUnicode_Substring(text_.ptr(), from.value, to.value));
        if (child.node == kSkipped)
            return classes.token.make(shapes_.skipped, word, from.object, to.object, source_,
                                      Py_False);
        return classes.token.make(entry(shapes_.names, child.symbol), word, from.object, to.object,
                                  source_, entry(shapes_.anonymous, child.symbol));
    }

    nb::object roles_of(const Children& row) const {
        nb::object roles = checked(PyTuple_New(row.size()));
        for (std::size_t i = 0; i < row.size(); ++i) {
            const Int role = row[i].node == kSkipped ? Shapes::kNoRole : row[i].role;
            PyTuple_SET_ITEM(roles.ptr(), i, entry(shapes_.roles, role).inc_ref().ptr());
        }
        return roles;
    }

    const TreeShapes& shapes_;
    Buffer buffers_[3];  // they keep the slices alive
    Slice records_, starts_, ends_;
    nb::object source_, text_;
    Shaper shaper_;
    Children spare_;
};

// The getter of `Tree.children`. What the engine cannot do, it leaves to `Tree._read_children`.
PyObject* read_children(PyObject* self, PyObject* tree) {
    const NodeClasses& classes = *nb::inst_ptr<NodeClasses>(self);
    const TreeClass& slots = classes.tree;
    if (PyObject_TypeCheck(tree, slots.c_type())) {
        PyObject*& children = slots.children.of(tree);
        if (children && children != Py_None) return Py_NewRef(children);
        const nb::object arena = nb::borrow(slots.arena.of(tree));
        if (children && arena.is_valid() && arena.type().is(classes.arena) &&
            slots.start.of(tree) && slots.end.of(tree)) {
            const nb::object maker = nb::borrow(classes.maker.of(arena));
            try {
                if (!maker.is_none()) {
                    nb::inst_ptr<ChildBuilder>(maker)->expand(classes, tree, arena);
                    return Py_NewRef(children);
                }
            } catch (nb::python_error& error) {
                error.restore();
                return nullptr;
            } catch (const std::bad_alloc&) {
                return PyErr_NoMemory();
            } catch (const nb::cast_error&) {
                PyErr_SetString(PyExc_TypeError, "a tree's start and end must be offsets");
                return nullptr;
            }
        }
    }
    return PyObject_CallMethod(tree, "_read_children", nullptr);
}

PyMethodDef read_children_method{"children", read_children, METH_O, nullptr};

// The twin of `Tree._walk`, for a tree whose nodes all come from an arena.
class Walk {
public:
    Walk(nb::object classes, nb::object tree)
        : classes_(classes), tree_type_(nb::inst_ptr<NodeClasses>(classes)->tree.c_type()) {
        todo_.push_back(tree);
    }

    static PyObject* next(PyObject* self) {
        try {
            return nb::inst_ptr<Walk>(self)->step();
        } catch (const std::bad_alloc&) {
            return PyErr_NoMemory();
        }
    }

private:
    // It holds only what is still to come, so a tree that has no other owner is freed on the way.
    PyObject* step() {
        if (++steps_ == 0 && PyErr_CheckSignals()) return nullptr;  // `list` shapes for none
        if (const nb::object parent = std::move(parent_); parent.is_valid()) {
            const nb::object children = nb::steal(read_children(classes_.ptr(), parent.ptr()));
            if (!children.is_valid()) return nullptr;
            for (Int i = Int(PyTuple_GET_SIZE(children.ptr())); i-- > 0;)
                if (!entry(children, i).is_none()) todo_.push_back(nb::borrow(entry(children, i)));
        }
        if (todo_.empty()) return nullptr;
        nb::object node = std::move(todo_.back());
        todo_.pop_back();
        if (Py_IS_TYPE(node.ptr(), tree_type_)) parent_ = node;
        return node.release().ptr();
    }

    nb::object classes_;
    PyTypeObject* tree_type_;
    std::uint16_t steps_ = 0;
    nb::object parent_;  // the node last given, if its children come next
    std::vector<nb::object> todo_;
};

PyType_Slot walk_slots[] = {{Py_tp_iter, reinterpret_cast<void*>(PyObject_SelfIter)},
                            {Py_tp_iternext, reinterpret_cast<void*>(Walk::next)},
                            {0, nullptr}};

// The twin of `count_trees` in trees/forest/ranking.py. It uses Python's integers, so it is exact.
nb::object count_trees(const Buffer& buffer, Node root) {
    const Slice records = to_slice(buffer);
    const Postorder order = without_gil([&] { return postorder(records, root); });
    if (order.cyclic) return nb::float_(std::numeric_limits<double>::infinity());
    const nb::object one = to_int(1);
    ByNode<Int> index(records, kNone);
    std::vector<nb::object> totals;
    for (Node node : order.nodes) {
        nb::object total;
        for (Node record = node; record != kNoNode; record = next_of(records, record)) {
            nb::object product = one;
            for (Node child : children_of(records, record)) {
                if (child < 0) continue;
                const nb::object& ways = totals[index[child]];
                if (!ways.is(one)) product = product.is(one) ? ways : product * ways;
            }
            total = total.is_valid() ? total + product : product;
        }
        index[node] = count_of(totals);
        totals.push_back(std::move(total));
        if (PyErr_CheckSignals()) throw nb::python_error();
    }
    return totals.back();
}

}  // namespace

void bind_trees(nb::module_& module) {
    nb::class_<TreeShapes>(module, "TreeShapes")
        .def(
            "__init__",
            [](TreeShapes* self, const RowBuffers& shown, const Buffer& flags, nb::tuple labels,
               nb::tuple names, nb::tuple anonymous, nb::tuple roles, nb::object skipped) {
                new (self) TreeShapes{
                    {to_rows(shown), to_ints(flags)}, labels, names, anonymous, roles, skipped};
            },
            nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
    nb::class_<ChildBuilder>(module, "ChildBuilder")
        .def(nb::init<const TreeShapes&, Buffer, Buffer, Buffer, nb::object>(),
             nb::keep_alive<1, 2>());
    nb::class_<Walk>(module, "Walk", nb::type_slots(walk_slots));
    nb::class_<NodeClasses>(module, "NodeClasses")
        .def("__init__",
             [](NodeClasses* self, nb::object tree, nb::object token, nb::object arena) {
                 new (self) NodeClasses{{{tree}}, {{token}}, arena};
             })
        .def_prop_ro("children",
                     [](nb::handle_t<NodeClasses> self) {
                         return checked(PyCFunction_New(&read_children_method, self.ptr()));
                     })
        .def("walk", [](nb::handle_t<NodeClasses> self, nb::object tree) {
            return Walk(nb::borrow(self), tree);
        });
    module.def("count_trees", &count_trees);
}

}  // namespace lrgen::binding
