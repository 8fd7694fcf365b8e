// Lark's classes, whose instances are made and read with no Python call.
#pragma once

#include <array>
#include <string>

#include "../../engine/base/polling.hpp"
#include "../actions/instances.hpp"

namespace lrgen::binding::lark {

// Owns the Python objects that a class refers to by handle, and shows them to the collector.
struct Owner {
    nb::list owned;

    nb::handle keep(nb::handle object) {
        owned.append(object);
        return object;
    }
    nb::handle intern(const char* name) { return keep(checked(PyUnicode_InternFromString(name))); }
};

inline nb::object get_attribute(nb::handle object, nb::handle name) {
    return checked(PyObject_GetAttr(object.ptr(), name.ptr()));
}

// Calls a method that raises. A function that returns this null object passes the exception on to
// Python, in a fraction of the time that unwinding would take.
template <class... Handles>
nb::object raised_by(nb::handle object, const char* method, Handles... arguments) {
    const nb::object function = object.attr(method);
    return nb::steal(PyObject_CallFunctionObjArgs(function.ptr(), arguments.ptr()..., nullptr));
}

inline bool is_instance(nb::handle object, nb::handle type) {
    return PyObject_TypeCheck(object.ptr(), reinterpret_cast<PyTypeObject*>(type.ptr()));
}

inline nb::object to_object(Py_ssize_t number) { return checked(PyLong_FromSsize_t(number)); }

inline Py_ssize_t to_number(nb::handle object) {
    const Py_ssize_t number = PyLong_AsSsize_t(object.ptr());
    if (number == -1 && PyErr_Occurred()) nb::raise_python_error();
    return number;
}

// An attribute that a class lists in `__slots__`. Instances of other classes are asked by name.
class SlotAttribute {
public:
    SlotAttribute(Owner& owner, nb::handle type, const char* name)
        : type_(owner.keep(type)), name_(owner.intern(name)) {
        const nb::object slot = type.attr(name);
        if (!Py_IS_TYPE(slot.ptr(), &PyMemberDescr_Type)) throw nb::type_error("not a slot");
        offset_ = reinterpret_cast<PyMemberDescrObject*>(slot.ptr())->d_member->offset;
    }

    nb::object get(nb::handle object) const {
        if (object.type().is(type_) && place(object)) return nb::borrow(place(object));
        return get_attribute(object, name_);
    }
    void set(nb::handle object, nb::handle value) const {
        if (!object.type().is(type_)) return nb::setattr(object, name_, value);
        Py_XDECREF(std::exchange(place(object), Py_NewRef(value.ptr())));
    }

private:
    PyObject*& place(nb::handle object) const {
        return *reinterpret_cast<PyObject**>(reinterpret_cast<char*>(object.ptr()) + offset_);
    }

    nb::handle type_, name_;
    Py_ssize_t offset_;
};

// A line, a column and an offset.
using Position = std::array<nb::object, 3>;

struct TokenClass {
    nb::handle type;
    SlotAttribute kind, value;
    std::array<SlotAttribute, 3> ends[2];  // the fields of its start, and those of its end

    TokenClass(Owner& o, nb::handle t)
        : type(t),
          kind(o, t, "type"),
          value(o, t, "value"),
          ends{{{{o, t, "line"}, {o, t, "column"}, {o, t, "start_pos"}}},
               {{{o, t, "end_line"}, {o, t, "end_column"}, {o, t, "end_pos"}}}} {}

    nb::object make(nb::handle name, nb::handle text, const Position& start,
                    const Position& end) const {
        const nb::object arguments = checked(PyTuple_Pack(1, text.ptr()));
        nb::object token = checked(PyUnicode_Type.tp_new(
            reinterpret_cast<PyTypeObject*>(type.ptr()), arguments.ptr(), nullptr));
        kind.set(token, name);
        value.set(token, text);
        for (int i = 0; i < 3; ++i) {
            ends[0][i].set(token, start[i]);
            ends[1][i].set(token, end[i]);
        }
        return token;
    }
};

// The characters of a `str`, or the bytes of a `bytes`.
class InputText {
public:
    explicit InputText(nb::handle text) : text_(text) {
        if (PyBytes_Check(text.ptr())) {
            data_ = PyBytes_AS_STRING(text.ptr());
            size = PyBytes_GET_SIZE(text.ptr());
            is_bytes = true;
            return;
        }
        if ((size = PyUnicode_GetLength(text.ptr())) < 0) nb::raise_python_error();
        kind_ = PyUnicode_KIND(text.ptr());
        data_ = PyUnicode_DATA(text.ptr());
    }

    Py_UCS4 operator[](Py_ssize_t at) const { return PyUnicode_READ(kind_, data_, at); }
    nb::handle object() const { return text_; }
    nb::object slice(Py_ssize_t start, Py_ssize_t end) const {
        if (!is_bytes) return checked(PyUnicode_Substring(text_.ptr(), start, end));
        return checked(
            PyBytes_FromStringAndSize(static_cast<const char*>(data_) + start, end - start));
    }

    Py_ssize_t size;
    bool is_bytes = false;

private:
    nb::handle text_;
    int kind_ = PyUnicode_1BYTE_KIND;
    const void* data_;
};

}  // namespace lrgen::binding::lark
