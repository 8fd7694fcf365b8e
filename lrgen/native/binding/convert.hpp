// Integer arrays and the GIL, between Python and the engine.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "../engine/base/column.hpp"
#include "../engine/lr/automaton.hpp"

namespace nb = nanobind;

namespace lrgen::binding {

// Any Python buffer of 32-bit integers, read in place.
using Buffer = nb::ndarray<const Int, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using RowBuffers = std::pair<Buffer, Buffer>;
using Offsets = std::pair<Buffer, Buffer>;  // where each token starts, and where it ends
using MemoryView = nb::ndarray<nb::memview, const Int, nb::ndim<1>>;

inline Slice to_slice(const Buffer& buffer) {
    return {buffer.data(), buffer.data() + buffer.size()};
}
inline Ints to_ints(const Buffer& buffer) { return {buffer.data(), buffer.data() + buffer.size()}; }
inline Rows to_rows(const RowBuffers& rows) { return {to_ints(rows.first), to_ints(rows.second)}; }

inline nb::bytes to_bytes(Slice values) {
    return nb::bytes(static_cast<const void*>(values.begin()), values.size() * sizeof(Int));
}
inline nb::tuple to_bytes(const Rows& rows) {
    return nb::make_tuple(to_bytes(rows.offsets), to_bytes(rows.values));
}

// Hands an array over to Python without copying it.
inline MemoryView to_memoryview(Column&& values) {
    values.trim();
    auto* owned = new Column(std::move(values));
    nb::capsule owner(owned, [](void* array) noexcept { delete static_cast<Column*>(array); });
    return MemoryView(owned->data(), {owned->size()}, owner);
}

// Holds or releases the GIL for a scope. Unlike `PyGILState_Ensure`, it is safe after Python has
// finalized, since it reuses the thread's own state. See also shutdown.cpp.
class GilScope {
public:
    explicit GilScope(bool hold) : was_held_(!released_) { set(hold); }
    GilScope(const GilScope&) = delete;
    ~GilScope() { set(was_held_); }

private:
    static void set(bool hold) {
        if (hold && released_) PyEval_RestoreThread(std::exchange(released_, nullptr));
        if (!hold && !released_) released_ = PyEval_SaveThread();
    }

    static inline thread_local PyThreadState* released_ = nullptr;
    bool was_held_;
};

template <class Work>
auto without_gil(Work work) {
    const GilScope scope(false);
    return work();
}

// For a callback from the engine, whether or not it runs inside `without_gil`.
template <class Work>
auto with_gil(Work work) {
    const GilScope scope(true);
    return work();
}

Lookaheads to_lookaheads(const Buffer& indices, const std::vector<nb::bytes>& sets, Int width);

void watch_signals();

void bind_chart(nb::module_& module);
void bind_tables(nb::module_& module);
void bind_scanning(nb::module_& module);
void bind_runtimes(nb::module_& module);
void bind_actions(nb::module_& module);
void bind_finisher(nb::module_& module);
void bind_lark(nb::module_& module);
void bind_trail(nb::module_& module);
void bind_trees(nb::module_& module);
void bind_streaming(nb::module_& module);
void bind_weights(nb::module_& module);

}  // namespace lrgen::binding
