// The walk over a tree, and the count of a forest. trees/engine.py is the other end.
#include "nodes/children.hpp"

namespace lrgen::binding {
namespace {

// Null unless the engine makes this tree's children.
ChildBuilder* builder_of(nb::handle tree) {
    const nb::handle arena = node_classes->tree.arena.of(tree);
    if (!arena.is_valid() || !arena.type().is(node_classes->arena)) return nullptr;
    const nb::handle maker = node_classes->maker.of(arena);
    return maker.is_none() ? nullptr : nb::inst_ptr<ChildBuilder>(maker);
}

// The twin of `Tree._walk`, for a tree whose nodes all come from an arena. With symbols, it gives
// only the nodes that have one of them.
class Walk {
public:
    Walk(nb::object tree, nb::object symbols) : symbols_(symbols), todo_{tree} {}

    static PyObject* next(PyObject* self) {
        return or_error([&] { return nb::inst_ptr<Walk>(self)->step(); });
    }

    static int traverse(PyObject* self, visitproc visit, void* arg) {
        Py_VISIT(Py_TYPE(self));
        if (!nb::inst_ready(self)) return 0;
        const Walk& walk = *nb::inst_ptr<Walk>(self);
        Py_VISIT(walk.parent_.ptr());
        for (const nb::object& node : walk.todo_)
            if (node.is_valid()) Py_VISIT(node.ptr());
        return 0;
    }

private:
    // It holds only what is still to come, so a tree that has no other owner is freed on the way.
    PyObject* step() {
        for (;;) {
            if (++steps_ == 0 && PyErr_CheckSignals()) return nullptr;  // `list` checks for none
            if (const nb::object parent = std::move(parent_); parent.is_valid()) open(parent);
            if (todo_.empty()) return nullptr;
            nb::object node = std::move(todo_.back());
            todo_.pop_back();
            const TreeClass& trees = node_classes->tree;
            if (!node.type().is(node_classes->token.type) &&
                PyObject_TypeCheck(node.ptr(), trees.c_type()))
                parent_ = node;
            if (symbols_.is_none() || is_wanted(node)) return node.release().ptr();
        }
    }

    bool is_wanted(nb::handle node) const {
        static PyObject* const name = PyUnicode_InternFromString("symbol");
        const int found =
            PySequence_Contains(symbols_.ptr(), checked(PyObject_GetAttr(node.ptr(), name)).ptr());
        if (found < 0) throw nb::python_error();
        return found;
    }

    void open(nb::handle tree) {
        if (ChildBuilder* builder = symbols_.is_none() ? nullptr : builder_of(tree)) {
            PyObject*& held = node_classes->tree.children.of(tree);
            if (held == Py_None) builder->search(tree, symbols_);
            if (held == Py_None) return;
            if (held && PyTuple_Check(held) && ChildBuilder::is_search_result(held) &&
                symbols_.equal(entry(held, ChildBuilder::kSymbols)))
                return push(held, ChildBuilder::kFirstNode);
        }
        const nb::object children = checked(read_children(tree.ptr()));
        push(checked(PySequence_Tuple(children.ptr())).ptr(), 0);
    }

    void push(PyObject* row, Py_ssize_t first) {
        PyObject** const items = PySequence_Fast_ITEMS(row);
        for (Py_ssize_t i = Py_SIZE(row); i-- > first;)
            if (items[i] != Py_None) todo_.push_back(nb::borrow(items[i]));
    }

    nb::object symbols_;  // a tuple of interned strings, or None
    std::uint16_t steps_ = 0;
    nb::object parent_;  // the node last given, if its children come next
    std::vector<nb::object> todo_;
};

PyType_Slot walk_slots[] = {{Py_tp_iter, reinterpret_cast<void*>(PyObject_SelfIter)},
                            {Py_tp_iternext, reinterpret_cast<void*>(Walk::next)},
                            {Py_tp_traverse, reinterpret_cast<void*>(Walk::traverse)},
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

// What the engine cannot do, it leaves to `Tree._read_children`.
PyObject* read_children(PyObject* tree, void*) {
    PyObject*& children = node_classes->tree.children.of(tree);
    const bool is_row = children && PyTuple_Check(children);
    if (is_row && !ChildBuilder::is_search_result(children)) return Py_NewRef(children);
    ChildBuilder* const builder = is_row || children == Py_None ? builder_of(tree) : nullptr;
    if (!builder) return PyObject_CallMethod(tree, "_read_children", nullptr);
    return or_error([&] {
        builder->expand(tree);
        return Py_NewRef(children);
    });
}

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
    nb::class_<Walk>(module, "Walk", nb::type_slots(walk_slots))
        .def(nb::init<nb::object, nb::object>(), nb::arg(), nb::arg().none());
    module.def("count_trees", &count_trees);
    bind_nodes(module);
}

}  // namespace lrgen::binding
