// Containers and instances of the user's classes, made with no Python call.
#pragma once

#include "../nodes.hpp"

namespace lrgen::binding {

// Keeps new objects from the cyclic collector until the parse ends. It would otherwise visit the
// growing result again and again. To the collector, what such an object refers to is alive.
class UntrackedObjects {
public:
    // Only a Python action can use up many objects, which are then to be freed early.
    explicit UntrackedObjects(bool sweeps) : next_sweep_(sweeps ? kFirstSweep : SIZE_MAX) {}
    UntrackedObjects(const UntrackedObjects&) = delete;
    ~UntrackedObjects() { track_all(); }

    // Not for a plain tuple: one that is untracked is taken to hold no container.
    void add(nb::handle object) {
        if (!PyObject_GC_IsTracked(object.ptr())) return;
        add_untracked(object);
        PyObject_GC_UnTrack(object.ptr());
    }
    void add_untracked(nb::handle object) {
        if (objects_.size() >= next_sweep_) sweep();
        objects_.push_back(object.ptr());
        object.inc_ref();
    }

    // An instance of a class, as `object.__new__` makes it.
    nb::object make_instance(nb::handle type) {
        auto* const c_type = reinterpret_cast<PyTypeObject*>(type.ptr());
        const bool has_only_slots = PyType_IS_GC(c_type) && !c_type->tp_dictoffset &&
                                    !c_type->tp_itemsize &&
                                    !(c_type->tp_flags & Py_TPFLAGS_IS_ABSTRACT);
        if (!has_only_slots) {
            nb::object made = checked(PyBaseObject_Type.tp_new(c_type, nb::tuple().ptr(), nullptr));
            add(made);
            return made;
        }
        nb::object made = checked(PyObject_GC_New(PyObject, c_type));
        std::memset(made.ptr() + 1, 0, c_type->tp_basicsize - sizeof(PyObject));
        add_untracked(made);
        return made;
    }

    void track_all() {
        for (std::size_t i = 0; i < objects_.size(); ++i) {
#ifdef __GNUC__
            if (i + 16 < objects_.size()) __builtin_prefetch(objects_[i + 16], 1);
#endif
            release(objects_[i]);
        }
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
    std::size_t next_sweep_;
};

// Sets an attribute of a new instance. The target is one of its class's slots, or else a name.
inline void set_attribute(nb::handle object, nb::handle target, nb::handle value) {
    if (!Py_IS_TYPE(target.ptr(), &PyMemberDescr_Type)) {
        if (PyObject_GenericSetAttr(object.ptr(), target.ptr(), value.ptr()))
            nb::raise_python_error();
        return;
    }
    const PyMemberDef* const slot = reinterpret_cast<PyMemberDescrObject*>(target.ptr())->d_member;
    if (slot->type == T_OBJECT_EX) {
        char* const place = reinterpret_cast<char*>(object.ptr()) + slot->offset;
        Py_XDECREF(std::exchange(*reinterpret_cast<PyObject**>(place), Py_NewRef(value.ptr())));
    } else if (PyMemberDescr_Type.tp_descr_set(target.ptr(), object.ptr(), value.ptr())) {
        nb::raise_python_error();
    }
}

inline nb::object make_named_tuple(nb::handle type, PyObject* const* values, Int count) {
    auto* const c_type = reinterpret_cast<PyTypeObject*>(type.ptr());
#if PY_VERSION_HEX < 0x030E0000
    nb::object items = checked(c_type->tp_alloc(c_type, count));
    for (Int i = 0; i < count; ++i) PyTuple_SET_ITEM(items.ptr(), i, Py_NewRef(values[i]));
    return items;
#else  // a tuple also has a hash to set up
    const nb::object items = checked(PyTuple_New(count));
    for (Int i = 0; i < count; ++i) PyTuple_SET_ITEM(items.ptr(), i, Py_NewRef(values[i]));
    return checked(PyTuple_Type.tp_new(c_type, nb::make_tuple(items).ptr(), nullptr));
#endif
}

}  // namespace lrgen::binding
