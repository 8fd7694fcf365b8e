// Containers and instances of the user's classes, made with no Python call.
#pragma once

#include "../nodes.hpp"

namespace lrgen::binding {

// Keeps new objects from the cyclic collector until the parse ends. It would otherwise visit the
// growing result again and again. To the collector, what such an object refers to is alive.
class UntrackedObjects {
public:
    UntrackedObjects() = default;
    UntrackedObjects(const UntrackedObjects&) = delete;
    ~UntrackedObjects() { track_all(); }

    // Not for a plain tuple: one that is untracked is taken to hold no container.
    void add(nb::handle object) {
        if (!PyObject_GC_IsTracked(object.ptr())) return;
        if (objects_.size() >= next_sweep_) sweep();
        objects_.push_back(object.ptr());
        PyObject_GC_UnTrack(Py_NewRef(object.ptr()));
    }

    void track_all() {
        for (PyObject* object : objects_) release(object);
        objects_.clear();
    }

private:
    static constexpr std::size_t kFirstSweep = 256;

    static void release(PyObject* object) {
        if (!PyObject_GC_IsTracked(object)) PyObject_GC_Track(object);
        Py_DECREF(object);
    }

    // Frees those that an action has used up. Parents go first, so that their children follow.
    void sweep() {
        for (std::size_t i = objects_.size(); i-- > 0;)
            if (Py_REFCNT(objects_[i]) == 1) release(std::exchange(objects_[i], nullptr));
        objects_.erase(std::remove(objects_.begin(), objects_.end(), nullptr), objects_.end());
        next_sweep_ = 3 * objects_.size() + kFirstSweep;
    }

    std::vector<PyObject*> objects_;
    std::size_t next_sweep_ = kFirstSweep;
};

// Sets an attribute of a new instance. The target is a slot's descriptor, or else a name.
inline void set_attribute(nb::handle object, nb::handle target, nb::handle value) {
    if (!Py_IS_TYPE(target.ptr(), &PyMemberDescr_Type)) {
        if (PyObject_GenericSetAttr(object.ptr(), target.ptr(), value.ptr()))
            nb::raise_python_error();
        return;
    }
    const PyMemberDef* const slot = reinterpret_cast<PyMemberDescrObject*>(target.ptr())->d_member;
    if (slot->type == T_OBJECT_EX && PyObject_TypeCheck(object.ptr(), PyDescr_TYPE(target.ptr()))) {
        char* const place = reinterpret_cast<char*>(object.ptr()) + slot->offset;
        Py_XDECREF(std::exchange(*reinterpret_cast<PyObject**>(place), Py_NewRef(value.ptr())));
    } else if (PyMemberDescr_Type.tp_descr_set(target.ptr(), object.ptr(), value.ptr())) {
        nb::raise_python_error();
    }
}

// What `object.__new__` makes of the class, with a value for each target.
inline nb::object make_instance(nb::handle type, nb::handle targets, PyObject* const* values,
                                nb::handle empty_tuple) {
    auto* const c_type = reinterpret_cast<PyTypeObject*>(type.ptr());
    nb::object made = checked(PyBaseObject_Type.tp_new(c_type, empty_tuple.ptr(), nullptr));
    for (Int i = 0; i < PyTuple_GET_SIZE(targets.ptr()); ++i)
        set_attribute(made, entry(targets, i), values[i]);
    return made;
}

inline nb::object make_named_tuple(nb::handle type, PyObject* const* values, Int count) {
    const nb::object items = checked(PyTuple_New(count));
    for (Int i = 0; i < count; ++i) PyTuple_SET_ITEM(items.ptr(), i, Py_NewRef(values[i]));
    auto* const c_type = reinterpret_cast<PyTypeObject*>(type.ptr());
    return checked(PyTuple_Type.tp_new(c_type, nb::make_tuple(items).ptr(), nullptr));
}

}  // namespace lrgen::binding
