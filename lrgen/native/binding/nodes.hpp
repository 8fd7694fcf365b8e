// Instances of the Python classes Tree and Token, made by filling their slots.
//
// They are hidden from the cyclic collector, which would otherwise take longer than making them.
// That is safe while they lead to no object of the user's: see `can_hide` in trees/engine.py, and
// `expose` in nodes.cpp, which gives the two classes the accessors that such nodes need.
// One cycle is never freed: that through the token which `tree.head` gives.
#pragma once

#include <cstring>

#include "../engine/trees/arena.hpp"
#include "convert.hpp"
#include "nodes/pool.hpp"

// After Python.h, which it needs.
#include <structmember.h>

namespace lrgen::binding {

inline nb::object checked(PyObject* result) {
    if (!result) throw nb::python_error();
    return nb::steal(result);
}

inline nb::handle entry(nb::handle tuple, Int index) {
    return PyTuple_GET_ITEM(tuple.ptr(), index);
}

inline nb::object to_int(std::int64_t value) { return checked(PyLong_FromLongLong(value)); }

// The characters of a Source. The engine's offsets count from the first of them, which in an
// excerpt of a stream (base/io/excerpt.py) comes after `base` others.
struct SourceText {
    explicit SourceText(nb::handle source) {
        static PyObject* const name = PyUnicode_InternFromString("text");
        if (chars = nb::getattr(source, name); PyUnicode_Check(chars.ptr())) return;
        base = nb::cast<std::int64_t>(chars.attr("base"));
        chars = nb::str(nb::object(chars.attr("chars")));
    }

    nb::object chars;
    std::int64_t base = 0;
};

// One of the `__slots__` of a class.
class Slot {
public:
    Slot(nb::handle type, const char* name) {
        auto* owner =
            PyType_Check(type.ptr()) ? reinterpret_cast<PyTypeObject*>(type.ptr()) : nullptr;
        for (; owner; owner = owner->tp_base)
            for (const PyMemberDef* member = owner->tp_members; member && member->name; ++member)
                if (member->type == T_OBJECT_EX && std::strcmp(member->name, name) == 0) {
                    offset_ = member->offset;
                    return;
                }
        throw nb::type_error("not a slot");
    }

    // Null if the slot is empty.
    PyObject*& of(nb::handle object) const {
        return *reinterpret_cast<PyObject**>(reinterpret_cast<char*>(object.ptr()) + offset_);
    }
    void fill(nb::handle object, nb::handle value) const { of(object) = Py_NewRef(value.ptr()); }
    void replace(nb::handle object, nb::handle value) const {
        Py_XDECREF(std::exchange(of(object), Py_NewRef(value.ptr())));
    }

private:
    Py_ssize_t offset_;
};

// A slot that holds either an object or, marked by its lowest bit, a number that stands for one.
class TaggedSlot : private Slot {
public:
    using Slot::fill;
    using Slot::Slot;

    static bool is_tag(const PyObject* held) { return reinterpret_cast<std::intptr_t>(held) & 1; }

    PyObject*& raw(nb::handle object) const { return of(object); }
    bool is_tagged(nb::handle object) const { return is_tag(of(object)); }
    std::intptr_t number(nb::handle object) const {
        return reinterpret_cast<std::intptr_t>(of(object)) >> 1;
    }
    void tag(nb::handle object, std::intptr_t number) const {
        of(object) = reinterpret_cast<PyObject*>(std::uintptr_t(number) << 1 | 1);
    }

    // For a slot of integers. Null if it is empty.
    nb::object integer(nb::handle object) const {
        return is_tagged(object) ? to_int(number(object)) : nb::borrow(of(object));
    }
    Int offset(nb::handle object, std::int64_t base = 0) const {
        if (is_tagged(object)) return Int(number(object) - base);
        std::int64_t value;
        if (!of(object) || !PyLong_Check(of(object)) ||
            !nb::try_cast(nb::handle(of(object)), value)) {
            PyErr_SetString(PyExc_TypeError, "a tree's start and end must be offsets");
            throw nb::python_error();
        }
        return Int(value - base);
    }
};

// The tagged form of a slot that also holds the node's owner, the tree that keeps it alive. The
// pointer counts as no reference: the owner clears it when it lets go.
struct OwnerSlot : TaggedSlot {
    using TaggedSlot::TaggedSlot;

    bool flag(nb::handle node) const { return bits(node) & 2; }
    PyObject* owner(nb::handle node) const {
        return is_tagged(node) ? reinterpret_cast<PyObject*>(bits(node) & ~std::uintptr_t(3))
                               : nullptr;
    }
    void link(nb::handle node, nb::handle owner, bool flag) const {
        raw(node) = reinterpret_cast<PyObject*>(std::uintptr_t(owner.ptr()) | flag << 1 | 1);
    }

private:
    std::uintptr_t bits(nb::handle node) const { return std::uintptr_t(raw(node)); }
};

// They are never destroyed, since a node may be freed as the process ends.
inline NodePool& tree_pool = *new NodePool;
inline NodePool& token_pool = *new NodePool;

struct NodeClass {
    nb::object type;
    Slot symbol{type, "symbol"};
    TaggedSlot start{type, "start"}, end{type, "end"};

    PyTypeObject* c_type() const { return reinterpret_cast<PyTypeObject*>(type.ptr()); }

    // The caller fills every other slot.
    nb::object with_symbol(PyObject* blank, nb::handle name) const {
        nb::object node = checked(blank);
        symbol.fill(node, name);
        return node;
    }
};

struct TokenClass : NodeClass {
    TaggedSlot text{type, "text"};  // tagged until it is first read
    Slot source{type, "_source"};
    OwnerSlot anonymous{type, "anonymous"};

    nb::object make(nb::handle name, nb::handle word, nb::handle from, nb::handle to,
                    nb::handle origin, nb::handle is_literal) const {
        nb::object token = with_symbol(PyObject_GC_New(PyObject, c_type()), name);
        start.fill(token, from);
        end.fill(token, to);
        text.fill(token, word);
        source.fill(token, origin);
        anonymous.fill(token, is_literal);
        return token;
    }

    // A token whose text is yet to be cut.
    nb::object make(nb::handle name, std::intptr_t from, std::intptr_t to, nb::handle origin,
                    bool is_literal, nb::handle owner) const {
        nb::object token = with_symbol(token_pool.allocate(c_type()), name);
        start.tag(token, from);
        end.tag(token, to);
        text.tag(token, 0);
        source.fill(token, origin);
        anonymous.link(token, owner, is_literal);
        return token;
    }

    // Null if the slot is empty.
    nb::object text_of(nb::handle token) const {
        if (text.is_tagged(token)) {
            const auto [chars, base] = SourceText(source.of(token));
            text.fill(token, checked(PyUnicode_Substring(chars.ptr(), start.number(token) - base,
                                                         end.number(token) - base)));
        }
        return nb::borrow(text.raw(token));
    }
};

struct TreeClass : NodeClass {
    TaggedSlot rule{type, "rule"}, node{type, "_node"};
    OwnerSlot source{type, "_source"};
    Slot arena{type, "_arena"}, children{type, "_children"}, roles{type, "_roles"};
    Slot head{type, "_head"}, log{type, "_log"}, memo{type, "_memo"};
    nb::tuple nothing{};

    // A tree whose children are yet to be made.
    nb::object make(nb::handle name, RuleId number, std::intptr_t from, std::intptr_t to,
                    nb::handle records, Node record, nb::handle owner) const {
        nb::object tree = with_symbol(tree_pool.allocate(c_type()), name);
        start.tag(tree, from);
        end.tag(tree, to);
        rule.tag(tree, number);
        node.tag(tree, record);
        source.link(tree, owner, false);
        arena.fill(tree, records);
        children.fill(tree, Py_None);
        roles.fill(tree, nothing);
        head.fill(tree, nothing);
        log.of(tree) = nullptr;
        memo.fill(tree, Py_None);
        return tree;
    }
};

// The Python classes whose slots the engine fills.
struct NodeClasses {
    TreeClass tree;
    TokenClass token;
    nb::object arena;
    Slot maker{arena, "_maker"};
};

// Set by `adopt_node_classes`, when lrgen.trees.tree is imported.
inline const NodeClasses* node_classes = nullptr;

// Makes `owner` the owner of a node that the engine made.
void set_owner(PyObject* node, PyObject* owner);

// The getter of `Tree.children`.
PyObject* read_children(PyObject* tree, void* = nullptr);

void bind_nodes(nb::module_& module);

// For a function that Python calls directly: an exception becomes its error, and the result null.
template <class Work>
PyObject* or_error(Work work) noexcept {
    try {
        return work();
    } catch (nb::python_error& error) {
        error.restore();
        return nullptr;
    } catch (const std::bad_alloc&) {
        return PyErr_NoMemory();
    }
}

}  // namespace lrgen::binding
