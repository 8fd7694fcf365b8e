// Lexicons, and the token sources that the runtimes read.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/unique_ptr.h>

#include "../engine/lexing/end_token.hpp"
#include "../engine/lexing/scanner.hpp"
#include "convert.hpp"
#include "own_tokens.hpp"

namespace lrgen::binding {
namespace {

using Rules = std::optional<std::tuple<SymbolId, SymbolId, SymbolId, Ints, Ints>>;

template <class Char>
std::unique_ptr<Tokens> scanner_of(const Lexicon& lexicon, nb::handle text, nb::handle ask_re,
                                   const Rules& rules) {
    const auto size = PyUnicode_GET_LENGTH(text.ptr());
    if (size >= std::numeric_limits<Int>::max() / 8)
        throw TooLarge("the text passes the limit of 2^28 characters");
    Scanner<Char> scanner(
        lexicon, static_cast<const Char*>(PyUnicode_DATA(text.ptr())), Int(size),
        [text, ask_re](Int matcher, Int start) {
            return with_gil([&] { return nb::cast<Int>(ask_re(matcher, text, start)); });
        });
    if (!rules) return std::make_unique<Scanner<Char>>(std::move(scanner));
    const auto& [newline, indent, dedent, openers, closers] = *rules;
    return std::make_unique<IndentingScanner<Char>>(
        std::move(scanner), Indentation{newline, indent, dedent, openers, closers});
}

// The scanner reads the string's own buffer.
std::unique_ptr<Tokens> scanner(const Lexicon& lexicon, nb::handle text, nb::handle ask_re,
                                const Rules& rules) {
    if (!PyUnicode_Check(text.ptr())) throw nb::type_error("the text must be a str");
    switch (PyUnicode_KIND(text.ptr())) {
        case PyUnicode_1BYTE_KIND:
            return scanner_of<Py_UCS1>(lexicon, text, ask_re, rules);
        case PyUnicode_2BYTE_KIND:
            return scanner_of<Py_UCS2>(lexicon, text, ask_re, rules);
        default:
            return scanner_of<Py_UCS4>(lexicon, text, ask_re, rules);
    }
}

}  // namespace

void bind_scanning(nb::module_& module) {
    nb::class_<Lexicon>(module, "Lexicon")
        .def("__init__", [](Lexicon* self, const Buffer& bounds, const Buffer& classes,
                            const Buffer& rows, const RowBuffers& accepts,
                            const std::vector<std::tuple<Int, Int, Int, bool>>& given) {
            std::vector<Matcher> matchers;
            for (auto [form, terminal, priority, regular] : given)
                matchers.push_back({form, terminal, priority, regular});
            new (self) Lexicon(to_ints(bounds), to_ints(classes), to_slice(rows), to_rows(accepts),
                               std::move(matchers));
        });
    nb::class_<Tokens>(module, "Tokens").def("exhaust", [](Tokens& tokens) {
        without_gil([&] { tokens.exhaust(); });
        std::vector<Ints> sets;
        for (Int i = 0; i < tokens.category_sets.rows.size(); ++i)
            sets.emplace_back(tokens.category_sets.rows[i].begin(),
                              tokens.category_sets.rows[i].end());
        return nb::make_tuple(to_memoryview(std::move(tokens.kinds)),
                              to_memoryview(std::move(tokens.starts)),
                              to_memoryview(std::move(tokens.ends)), sets);
    });
    module.def("scanner", &scanner, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
               nb::keep_alive<0, 1>(), nb::keep_alive<0, 2>(), nb::keep_alive<0, 3>());
    module.def("fixed_tokens", [](const Buffer& kinds, const std::vector<Ints>& category_sets) {
        auto tokens = std::make_unique<Tokens>();
        tokens->kinds = to_slice(kinds);
        for (const Ints& categories : category_sets) tokens->category_sets.number(categories);
        return tokens;
    });
    module.def("with_end_token",
               [](Tokens& tokens, const Buffer& starts, const Buffer& ends, SymbolId end_token,
                  Int most) -> std::unique_ptr<Tokens> {
                   tokens.starts = to_slice(starts);
                   tokens.ends = to_slice(ends);
                   return std::make_unique<WithEndToken>(std::move(tokens), end_token, most);
               });
    module.def("lay_out", &lay_out);
}

}  // namespace lrgen::binding
