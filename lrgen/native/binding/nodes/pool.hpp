// Memory for the nodes of one class. On a large tree, the page faults of Python's own allocator
// take longer than making the nodes, so these come from chunks that the kernel can map whole.
#pragma once

#include <cstring>
#include <new>
#include <unordered_set>

#include "../convert.hpp"

// It relies on the two words that the collector keeps before an object. A sanitizer should see
// each node by itself.
#if defined(__linux__) && PY_VERSION_HEX < 0x030F0000 && !defined(Py_GIL_DISABLED) && \
    !defined(PYPY_VERSION) && !defined(LRGEN_NO_NODE_POOL)
#include <sys/mman.h>

namespace lrgen::binding {

class NodePool {
public:
    // An untracked object with unset slots, or null with an error set.
    PyObject* allocate(PyTypeObject* type) {
        if (!open_ && !add_chunk()) return PyErr_NoMemory();
        Chunk& chunk = *open_;
        const std::size_t size = kHeader + type->tp_basicsize;
        void* cell = chunk.free;
        if (cell) {
            chunk.free = *static_cast<void**>(cell);
        } else {
            cell = reinterpret_cast<char*>(&chunk) + chunk.used;
            chunk.used += size;
        }
        ++chunk.live;
        if (!chunk.free && chunk.used + size > kChunk) close(chunk);
        std::memset(cell, 0, kHeader);
        return PyObject_Init(reinterpret_cast<PyObject*>(static_cast<char*>(cell) + kHeader), type);
    }

    // The object is untracked. It may have come from Python's allocator.
    void free(PyObject* object) {
        auto* const chunk = reinterpret_cast<Chunk*>(std::uintptr_t(object) & ~(kChunk - 1));
        if (!chunk || (chunk != latest_ && !chunks_.count(chunk))) return PyObject_GC_Del(object);
        latest_ = chunk;
        void* const cell = reinterpret_cast<char*>(object) - kHeader;
        *static_cast<void**>(cell) = std::exchange(chunk->free, cell);
        if (!chunk->is_open) open(*chunk);
        if (--chunk->live > 0) return;
        chunk->free = nullptr;
        chunk->used = kFirstCell;
        if (chunk != first_) remove(*chunk);
    }

private:
    static constexpr std::uintptr_t kChunk = 2 << 20, kFirstCell = 64, kHeader = 2 * sizeof(void*);

    // Those with room are open, and are linked.
    struct Chunk {
        Chunk *previous = nullptr, *next = nullptr;
        void* free = nullptr;
        std::size_t used = kFirstCell, live = 0;
        bool is_open = false;
    };
    static_assert(sizeof(Chunk) <= kFirstCell);

    // The first has small pages and is kept, so small trees need little memory and no system call.
    bool add_chunk() {
        void* const mapped =
            mmap(nullptr, 2 * kChunk, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (mapped == MAP_FAILED) return false;
        const std::size_t lead = -std::uintptr_t(mapped) & (kChunk - 1);
        char* const start = static_cast<char*>(mapped) + lead;
        if (lead) munmap(mapped, lead);
        munmap(start + kChunk, kChunk - lead);
        if (first_) madvise(start, kChunk, MADV_HUGEPAGE);
        Chunk* const chunk = new (start) Chunk;
        chunks_.insert(chunk);
        if (!first_) first_ = chunk;
        open(*chunk);
        return true;
    }

    void open(Chunk& chunk) {
        chunk.is_open = true;
        chunk.previous = nullptr;
        if ((chunk.next = std::exchange(open_, &chunk))) chunk.next->previous = &chunk;
    }

    void close(Chunk& chunk) {
        chunk.is_open = false;
        (chunk.previous ? chunk.previous->next : open_) = chunk.next;
        if (chunk.next) chunk.next->previous = chunk.previous;
    }

    void remove(Chunk& chunk) {
        close(chunk);
        chunks_.erase(&chunk);
        latest_ = nullptr;
        munmap(&chunk, kChunk);
    }

    std::unordered_set<Chunk*> chunks_;
    Chunk *first_ = nullptr, *open_ = nullptr, *latest_ = nullptr;
};

}  // namespace lrgen::binding

#else

namespace lrgen::binding {

struct NodePool {
    PyObject* allocate(PyTypeObject* type) { return PyObject_GC_New(PyObject, type); }
    void free(PyObject* object) { PyObject_GC_Del(object); }
};

}  // namespace lrgen::binding

#endif
