// A user's own tokens, laid out as a text. The twin of `WordLexer.of_tokens` in lexing/words.py.
#pragma once

#include <optional>

#include "../engine/trees/tokens.hpp"
#include "nodes.hpp"

namespace lrgen::binding {

struct OwnToken {
    nb::object name, text;
    std::int64_t line = 0, column = 0;
};

// Reads the fields of tuples and of `Token`s.
class OwnTokenReader {
public:
    explicit OwnTokenReader(nb::handle token_class) : token_class_{{nb::borrow(token_class)}} {}

    std::optional<OwnToken> read(nb::handle given) {
        OwnToken token;
        if (given.type().is(token_class_.type)) {
            token = {nb::borrow(token_class_.symbol.of(given)), token_class_.text_of(given)};
            if (!locate(token_class_.source.of(given), token_class_.start.integer(given), token))
                return std::nullopt;
        } else if (PyTuple_Check(given.ptr()) || PyList_Check(given.ptr())) {
            PyObject** fields = PySequence_Fast_ITEMS(given.ptr());
            const auto size = PySequence_Fast_GET_SIZE(given.ptr());
            const bool is_placed =
                size == 4 && to_offset(fields[2], token.line) && to_offset(fields[3], token.column);
            if (size != 2 && !is_placed) return std::nullopt;
            token.name = nb::borrow(fields[0]);
            token.text = nb::borrow(fields[1]);
        }
        const auto is_text = [](nb::handle field) { return field && PyUnicode_Check(field.ptr()); };
        return is_text(token.name) && is_text(token.text) ? std::optional(token) : std::nullopt;
    }

private:
    static bool to_offset(nb::handle given, std::int64_t& value) {
        Int narrow = 0;
        const bool fits = given && PyLong_Check(given.ptr()) && nb::try_cast(given, narrow);
        value = narrow;
        return fits;
    }

    // The twin of `Source.locate`.
    bool locate(nb::handle source, nb::handle start, OwnToken& token) {
        std::int64_t offset = 0;
        if (!source || !to_offset(start, offset) || offset < 0) return false;
        if (!source.is(source_)) {
            source_ = nb::borrow(source);
            line_starts_ = source_.attr("_line_starts");
            first_line_ = nb::cast<std::int64_t>(source_.attr("first_line"));
            line_ = 0;
        }
        const auto start_of = [&](std::size_t line) {
            return nb::cast<std::int64_t>(line_starts_[line]);
        };
        std::size_t low = line_,
                    high = nb::len(line_starts_);  // it is mostly on the last line used
        if (start_of(low) > offset) low = 0;
        if (low + 1 < high && start_of(low + 1) > offset) high = low + 1;
        while (high - low > 1) {
            const std::size_t middle = (low + high) / 2;
            (start_of(middle) > offset ? high : low) = middle;
        }
        token.line = first_line_ + std::int64_t(line_ = low);
        token.column = offset - start_of(low) + 1;
        return true;
    }

    TokenClass token_class_;
    nb::object source_, line_starts_;
    std::int64_t first_line_ = 1;
    std::size_t line_ = 0;
};

// Gives the text and the tokens, or None if an entry is unusual or wrong.
inline nb::object lay_out(const nb::list& entries, const nb::dict& terminals,
                          nb::handle token_class) {
    constexpr std::int64_t kMostCharacters = 1 << 28;
    OwnTokenReader reader(token_class);
    std::vector<Py_UCS4> text;
    Tokens tokens;
    std::int64_t line = 1, line_start = 0;
    for (std::size_t index = 0; index < entries.size(); ++index) {
        const std::optional<OwnToken> token = reader.read(nb::object(entries[index]));
        PyObject* terminal = token ? PyDict_GetItem(terminals.ptr(), token->name.ptr()) : nullptr;
        if (!terminal) return nb::none();
        const std::int64_t breaks = std::max<std::int64_t>(token->line - line, 0);
        const std::int64_t size = std::int64_t(text.size());
        const std::int64_t column = breaks ? 1 : size - line_start + 1;
        const std::int64_t blanks =
            std::max<std::int64_t>(token->line ? token->column - column : index > 0, 0);
        PyObject* word = token->text.ptr();
        const auto length = PyUnicode_GET_LENGTH(word);
        if (size + breaks + blanks + length > kMostCharacters)
            throw TooLarge("the tokens pass the limit of 2^28 characters");
        if (breaks) {
            text.insert(text.end(), breaks, '\n');
            line += breaks;
            line_start = size + breaks;
        }
        text.insert(text.end(), blanks, ' ');
        const Int start = Int(text.size());
        for (Py_ssize_t i = 0; i < length; ++i) {
            text.push_back(PyUnicode_READ_CHAR(word, i));
            if (text.back() == '\n') ++line, line_start = std::int64_t(text.size());
        }
        tokens.add(start, Int(text.size()), Int(PyLong_AsLong(terminal)));
    }
    tokens.finish();
    const nb::object joined =
        checked(PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, text.data(), text.size()));
    return nb::make_tuple(joined, std::move(tokens));
}

}  // namespace lrgen::binding
