// The characters of a Source. The engine's offsets count from the first of them, which in an excerpt
// of a stream (base/io/excerpt.py) comes after `base` others.
#pragma once

#include "convert.hpp"

namespace lrgen::binding {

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

}  // namespace lrgen::binding
