// The characters of a Source. The engine's offsets count from the first of them, which in an excerpt
// of a stream (base/io/excerpt.py) is not the first of the input.
#pragma once

#include "convert.hpp"

namespace lrgen::binding {

class SourceText {
public:
    explicit SourceText(nb::handle source) : chars_(source.attr("text")) {
        if (PyUnicode_Check(chars_.ptr())) return;
        base_ = nb::cast<std::int64_t>(chars_.attr("base"));
        chars_ = nb::str(chars_.attr("chars"));
    }

    // The str that the engine's offsets index.
    PyObject* ptr() const { return chars_.ptr(); }

    // From an offset of the engine's to one in the whole input, and back.
    nb::object whole(Int offset) const { return nb::int_(base_ + offset); }
    Int local(nb::handle offset) const { return Int(nb::cast<std::int64_t>(offset) - base_); }

private:
    nb::object chars_;
    std::int64_t base_ = 0;
};

}  // namespace lrgen::binding
