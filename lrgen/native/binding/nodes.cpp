// The attributes and the lifetime of Tree and Token, whose slots may hold tagged numbers.
#include "nodes.hpp"

namespace lrgen::binding {
namespace {

std::uint64_t edits = 0;  // see trees/tree/hashing.py

// Where a class's own slots lie. Those of a subclass follow, and Python looks after them.
template <bool kIsTree>
struct Slots {
    static inline std::size_t count = 0;
    PyObject* node;

    PyObject** begin() const { return reinterpret_cast<PyObject**>(node + 1); }
    PyObject** end() const { return begin() + count; }
};

template <bool kIsTree>
void deallocate(PyObject* node);

// Null for an object that is no node.
const OwnerSlot* owner_slot(PyObject* object) {
    for (const PyTypeObject* type = Py_TYPE(object); type; type = type->tp_base) {
        if (type->tp_dealloc == deallocate<false>) return &node_classes->token.anonymous;
        if (type->tp_dealloc == deallocate<true>) return &node_classes->tree.source;
    }
    return nullptr;
}

// False if the collector knew it already.
bool track(PyObject* object) {
    if (!object || !PyObject_IS_GC(object) || PyObject_GC_IsTracked(object)) return false;
    PyObject_GC_Track(object);
    return true;
}

// Shows the collector a node that may now be part of a cycle, and the hidden trees above it.
void expose(PyObject* node) {
    track(node);
    while ((node = owner_slot(node)->owner(node)) && Py_REFCNT(node) > 0) {
        track(node_classes->tree.children.of(node));
        if (!track(node)) break;
    }
}

// To be called before a tree lets go of its children.
void disown_children(PyObject* tree) {
    PyObject* const row = node_classes->tree.children.of(tree);
    if (!row || !PyTuple_CheckExact(row)) return;
    PyObject** const items = PySequence_Fast_ITEMS(row);
    for (Py_ssize_t i = 0; i < Py_SIZE(row); ++i)
        if (const OwnerSlot* slot = owner_slot(items[i]); slot && slot->owner(items[i]) == tree)
            slot->link(items[i], nb::handle(), slot->flag(items[i]));
    if (Py_REFCNT(row) > 1 && Py_SIZE(row) > 0) track(row);  // `expose` can no longer reach it
}

template <bool kIsTree>
int traverse(PyObject* node, visitproc visit, void* arg) {
    for (PyObject* held : Slots<kIsTree>{node})
        if (!TaggedSlot::is_tag(held)) Py_VISIT(held);
    Py_VISIT(Py_TYPE(node));
    return 0;
}

template <bool kIsTree>
int clear(PyObject* node) {
    if (kIsTree) disown_children(node);
    for (PyObject*& slot : Slots<kIsTree>{node})
        if (PyObject* held = std::exchange(slot, nullptr); !TaggedSlot::is_tag(held))
            Py_XDECREF(held);
    return 0;
}

template <bool kIsTree>
void release(PyObject* node) {
    PyTypeObject* const type = Py_TYPE(node);
    clear<kIsTree>(node);
    (kIsTree ? tree_pool : token_pool).free(node);
    Py_DECREF(type);
}

// A hidden node leads to others only through a tuple, which bounds the recursion itself.
template <bool kIsTree>
void deallocate(PyObject* node) {
    if (!PyObject_GC_IsTracked(node)) return release<kIsTree>(node);
    PyObject_GC_UnTrack(node);
    // clang-format off
    Py_TRASHCAN_BEGIN(node, deallocate<kIsTree>)
    release<kIsTree>(node);
    Py_TRASHCAN_END
    // clang-format on
}

// An attribute that takes the place of a slot's own descriptor.
struct Attribute {
    enum Kind { kSymbol, kText, kInteger, kTokenPlace, kAnonymous, kSource, kChildren };

    Kind kind;
    TaggedSlot slot;
    PyGetSetDef definition;
};

PyObject* no_attribute(PyObject* node, const Attribute& attribute) {
    return PyErr_Format(PyExc_AttributeError, "'%s' object has no attribute '%s'",
                        Py_TYPE(node)->tp_name, attribute.definition.name);
}

PyObject* get(PyObject* node, void* closure) {
    const Attribute& attribute = *static_cast<Attribute*>(closure);
    PyObject* const held = attribute.slot.raw(node);
    if (!TaggedSlot::is_tag(held)) return held ? Py_NewRef(held) : no_attribute(node, attribute);
    switch (attribute.kind) {
        case Attribute::kText:
            return or_error([&] { return node_classes->token.text_of(node).release().ptr(); });
        case Attribute::kAnonymous:
            return PyBool_FromLong(node_classes->token.anonymous.flag(node));
        case Attribute::kSource:
            Py_RETURN_NONE;
        default:
            return PyLong_FromSsize_t(attribute.slot.number(node));
    }
}

// A null value deletes.
int set(PyObject* node, PyObject* value, void* closure) {
    const Attribute& attribute = *static_cast<Attribute*>(closure);
    const Attribute::Kind kind = attribute.kind;
    PyObject*& slot = attribute.slot.raw(node);
    if (slot) {
        const auto cut_text = [&] { return node_classes->token.text_of(node), node; };
        if (kind == Attribute::kTokenPlace && !or_error(cut_text)) return -1;
        if (kind == Attribute::kSymbol || kind == Attribute::kText) ++edits;
        if (kind == Attribute::kChildren) disown_children(node);
    } else if (!value) {
        no_attribute(node, attribute);
        return -1;
    }
    const bool forgets_owner = kind == Attribute::kAnonymous || kind == Attribute::kSource;
    if ((forgets_owner || (value && PyType_IS_GC(Py_TYPE(value)))) && !PyObject_GC_IsTracked(node))
        expose(node);
    if (PyObject* old = std::exchange(slot, Py_XNewRef(value)); !TaggedSlot::is_tag(old))
        Py_XDECREF(old);
    return 0;
}

void define(const NodeClass& slots, PyGetSetDef& definition) {
    nb::setattr(slots.type, definition.name,
                checked(PyDescr_NewGetSet(slots.c_type(), &definition)));
}

// What it allocates must last as long as the class.
template <bool kIsTree>
void adopt(const NodeClass& slots,
           std::initializer_list<std::pair<const char*, Attribute::Kind>> names) {
    for (const auto& [name, kind] : names) {
        auto* attribute =
            new Attribute{kind, {slots.type, name}, {name, get, set, nullptr, nullptr}};
        attribute->definition.closure = attribute;
        define(slots, attribute->definition);
    }
    PyTypeObject* const type = slots.c_type();
    Slots<kIsTree>::count = Py_SIZE(type);
    type->tp_dealloc = deallocate<kIsTree>;
    type->tp_traverse = traverse<kIsTree>;
    type->tp_clear = clear<kIsTree>;
}

void adopt_node_classes(nb::object tree, nb::object token, nb::object arena) {
    using A = Attribute;
    static PyGetSetDef children{"children", read_children, nullptr, nullptr, nullptr};
    node_classes = new NodeClasses{{{tree}}, {{token}}, arena};
    adopt<true>(node_classes->tree, {{"symbol", A::kSymbol},
                                     {"start", A::kInteger},
                                     {"end", A::kInteger},
                                     {"rule", A::kInteger},
                                     {"_node", A::kInteger},
                                     {"_source", A::kSource},
                                     {"_children", A::kChildren}});
    adopt<false>(node_classes->token, {{"symbol", A::kSymbol},
                                       {"text", A::kText},
                                       {"start", A::kTokenPlace},
                                       {"end", A::kTokenPlace},
                                       {"_source", A::kTokenPlace},
                                       {"anonymous", A::kAnonymous}});
    define(node_classes->tree, children);
}

}  // namespace

void set_owner(PyObject* node, PyObject* owner) {
    const OwnerSlot& slot = *owner_slot(node);
    if (slot.is_tagged(node)) slot.link(node, owner, slot.flag(node));
    if (owner && PyObject_GC_IsTracked(node)) {
        track(node_classes->tree.children.of(owner));
        expose(owner);
    }
}

void bind_nodes(nb::module_& module) {
    module.def("adopt_node_classes", &adopt_node_classes);
    module.def("node_edits", [] { return edits; });
}

}  // namespace lrgen::binding
