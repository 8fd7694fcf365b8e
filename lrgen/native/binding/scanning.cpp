// Lexicons, and the token sources that the runtimes read.
#include <nanobind/stl/unique_ptr.h>

#include "../engine/lexing/end_token.hpp"
#include "../engine/lexing/feed.hpp"
#include "convert.hpp"
#include "own_tokens.hpp"

namespace lrgen::binding {
namespace {

// The feed reads the string's own buffer.
std::unique_ptr<Tokens> token_feed(const Lexicon& lexicon, const LexerContexts* contexts,
                                   nb::handle text, nb::handle ask_re, bool names_skips,
                                   Int start) {
    if (!PyUnicode_Check(text.ptr())) throw nb::type_error("the text must be a str");
    const auto size = PyUnicode_GET_LENGTH(text.ptr());
    if (size >= std::numeric_limits<Int>::max() / 8)
        throw TooLarge("the text passes the limit of 2^28 characters");
    const Text chars{PyUnicode_DATA(text.ptr()), int(PyUnicode_KIND(text.ptr())), Int(size)};
    const auto irregular = [text, ask_re](Int matcher, Int from) {
        return with_gil([&] { return nb::cast<Int>(ask_re(matcher, text, from)); });
    };
    return std::make_unique<TokenFeed>(lexicon, contexts, chars, irregular, names_skips, start);
}

nb::tuple close_tokens(Tokens& tokens, bool exhausts) {
    if (exhausts) without_gil([&] { tokens.exhaust(); });
    const Rows& rows = tokens.category_sets.rows;
    std::vector<Ints> sets;
    for (Int i = 0; i < rows.size(); ++i) sets.emplace_back(rows[i].begin(), rows[i].end());
    const nb::tuple columns = nb::make_tuple(to_memoryview(std::move(tokens.kinds)),
                                             to_memoryview(std::move(tokens.starts)),
                                             to_memoryview(std::move(tokens.ends)));
    const Slice skipped = tokens.skipped;
    return nb::make_tuple(columns, sets, tokens.faults, tokens.detours,
                          Ints(skipped.begin(), skipped.end()), tokens.length);
}

}  // namespace

void bind_scanning(nb::module_& module) {
    nb::class_<Lexicon>(module, "Lexicon")
        .def("__init__", [](Lexicon* self, const RowBuffers& automaton, const RowBuffers& accepts,
                            const RowBuffers& matchers, const RowBuffers& layout) {
            new (self)
                Lexicon(to_rows(automaton), to_rows(accepts), to_rows(matchers), to_rows(layout));
        });
    nb::class_<LexerContexts>(module, "LexerContexts")
        .def("__init__", [](LexerContexts* self, const Table& table, const RowBuffers& unspaced) {
            new (self) LexerContexts(table, to_rows(unspaced));
        });
    nb::class_<Tokens>(module, "Tokens").def("close", &close_tokens);
    module.def("token_feed", &token_feed, nb::arg(), nb::arg().none(), nb::arg(), nb::arg(),
               nb::arg(), nb::arg(), nb::keep_alive<0, 1>(), nb::keep_alive<0, 2>(),
               nb::keep_alive<0, 3>(), nb::keep_alive<0, 4>());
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
