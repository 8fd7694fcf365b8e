// Instances of the Python classes Tree and Token, made by filling their slots.
//
// They are hidden from the cyclic collector, which would otherwise take longer than making them.
// That is safe while they lead to no object of the user's: see `can_hide` in trees/engine.py.
#pragma once

#include <cstring>

#include "../engine/trees/arena.hpp"
#include "convert.hpp"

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

inline nb::object to_int(Int value) { return checked(PyLong_FromLong(value)); }

// One of the `__slots__` of a class.
class Slot {
public:
    Slot(nb::handle type, const char* name) {
        const nb::object member = type.attr(name);
        if (!Py_IS_TYPE(member.ptr(), &PyMemberDescr_Type)) throw nb::type_error("not a slot");
        offset_ = reinterpret_cast<PyMemberDescrObject*>(member.ptr())->d_member->offset;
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

struct NodeClass {
    nb::object type;
    Slot symbol{type, "symbol"}, start{type, "start"}, end{type, "end"};

    PyTypeObject* c_type() const { return reinterpret_cast<PyTypeObject*>(type.ptr()); }

    nb::object make(nb::handle name, nb::handle from, nb::handle to) const {
        nb::object node = checked(PyObject_GC_New(PyObject, c_type()));
        std::memset(node.ptr() + 1, 0, c_type()->tp_basicsize - sizeof(PyObject));
        symbol.fill(node, name);
        start.fill(node, from);
        end.fill(node, to);
        return node;
    }
};

struct TokenClass : NodeClass {
    Slot text{type, "text"}, source{type, "_source"}, anonymous{type, "anonymous"};

    nb::object make(nb::handle name, nb::handle word, nb::handle from, nb::handle to,
                    nb::handle origin, nb::handle is_literal) const {
        nb::object token = NodeClass::make(name, from, to);
        text.fill(token, word);
        source.fill(token, origin);
        anonymous.fill(token, is_literal);
        return token;
    }
};

struct TreeClass : NodeClass {
    Slot rule{type, "rule"}, arena{type, "_arena"}, node{type, "_node"};
    Slot children{type, "_children"}, head{type, "_head"}, roles{type, "_roles"};
    nb::tuple nothing{};

    // A tree whose children are yet to be made.
    nb::object make(nb::handle name, RuleId number, nb::handle from, nb::handle to,
                    nb::handle owner, Node record) const {
        nb::object tree = NodeClass::make(name, from, to);
        rule.fill(tree, to_int(number));
        arena.fill(tree, owner);
        node.fill(tree, to_int(record));
        children.fill(tree, Py_None);
        head.fill(tree, nothing);
        roles.fill(tree, nothing);
        return tree;
    }
};

}  // namespace lrgen::binding
