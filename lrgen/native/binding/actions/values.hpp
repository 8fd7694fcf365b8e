// Strings and numbers made of the input's text. The twin of parsing/actions/values.py.
//
// A null result leaves the case to that module, which also words every error.
#pragma once

#include <cfloat>
#include <charconv>

#include "../../engine/lexing/matching.hpp"
#include "../nodes.hpp"

namespace lrgen::binding {

class TextValues {
public:
    explicit TextValues(nb::str string)
        : string_(std::move(string)),
          text_{PyUnicode_DATA(string_.ptr()), int(PyUnicode_KIND(string_.ptr())),
                Int(PyUnicode_GET_LENGTH(string_.ptr()))},
          is_ascii_(PyUnicode_IS_ASCII(string_.ptr())),
          recent_(text_.size < kLeastTextToCache ? 0 : kRecent) {}

    bool contains(Int start, Int end) const {
        return 0 <= start && start <= end && end <= text_.size;
    }

    nb::object text(Int start, Int end) {
        if (!contains(start, end)) return substring(start, end);
        return text_.visit([&](const auto* chars) { return text(chars, start, end); });
    }

    nb::object unquoted(Int start, Int end, Int quotes, nb::handle escapes) {
        if ((end - start) / 2 < quotes) return {};
        start += quotes, end -= quotes;
        return text_.visit([&](const auto* chars) {
            const bool is_plain = escapes.is_none() || !has_backslash(chars + start, chars + end);
            return is_plain ? text(chars, start, end) : decoded(start, end, escapes);
        });
    }

    nb::object number(Int start, Int end, bool may_be_int, bool may_be_float) {
        const Decimal read =
            text_.visit([&](const auto* chars) { return Decimal(chars + start, chars + end); });
        if (read.is_valid && read.digits <= kMostDigits) {
            if (read.is_integer && may_be_int) {
                const long long value = read.mantissa;
                return checked(PyLong_FromLongLong(read.is_negative ? -value : value));
            }
            if (may_be_float && read.is_exact()) return checked(PyFloat_FromDouble(read.value()));
        }
        if (may_be_int && may_be_float && !read.is_valid) return {};
        const bool is_int = !may_be_float || (may_be_int && read.is_integer);
#ifdef __cpp_lib_to_chars
        if (char digits[40]; !is_int && read.is_valid && end - start <= Int(sizeof digits)) {
            text_.visit([&](const auto* chars) { std::copy(chars + start, chars + end, digits); });
            double value;
            const auto [last, error] = std::from_chars(digits, digits + (end - start), value);
            if (error == std::errc() && last == digits + (end - start))
                return checked(PyFloat_FromDouble(value));
        }
#endif
        const nb::object word = substring(start, end);
        PyObject* const value = is_int
                                    ? PyLong_FromUnicodeObject(word.ptr(), read.is_valid ? 10 : 0)
                                    : PyFloat_FromString(word.ptr());
        if (!value) PyErr_Clear();
        return nb::steal(value);
    }

private:
    static constexpr Int kRecent = 1024, kLeastTextToCache = 4096, kLongestCached = 24;
    static constexpr Int kMostDigits = 18;

    // Digits with an optional sign, fraction and exponent.
    struct Decimal {
        std::uint64_t mantissa = 0;
        std::int64_t exponent = 0;
        Int digits = 0;
        bool is_negative, is_integer, is_valid;

        template <class Char>
        Decimal(const Char* at, const Char* end) {
            const auto takes = [&](char c) { return at < end && *at == Char(c) && ++at; };
            const auto sign = [&] { return !takes('+') && takes('-'); };
            const auto run = [&](std::uint64_t& value) {
                const Char* const first = at;
                for (; at < end && std::uint32_t(*at - '0') < 10; ++at)
                    value = value * 10 + (*at - '0');
                return Int(at - first);
            };
            is_negative = sign();
            digits = run(mantissa);
            is_integer = at == end;
            if (takes('.')) digits += Int(-(exponent = -run(mantissa)));
            is_valid = digits > 0;
            if (takes('e') || takes('E')) {
                const bool is_small = sign();
                std::uint64_t power = 0;
                const Int length = run(power);
                is_valid &= length > 0 && length < 9;
                if (is_valid) exponent += is_small ? -std::int64_t(power) : std::int64_t(power);
            }
            is_valid &= at == end;
        }

        // Both operands are exact, so one operation rounds correctly: Clinger, "How to Read
        // Floating Point Numbers Accurately".
        bool is_exact() const {
            return FLT_EVAL_METHOD == 0 && mantissa >> 53 == 0 && std::abs(exponent) <= 22;
        }
        double value() const {
            static constexpr double kPowers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                 1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
            const double whole = double(std::int64_t(mantissa));
            const double size =
                exponent < 0 ? whole / kPowers[-exponent] : whole * kPowers[exponent];
            return is_negative ? -size : size;
        }
    };

    template <class Char>
    static bool has_backslash(const Char* at, const Char* end) {
        if (sizeof(Char) == 1 && end - at > kLongestCached) return std::memchr(at, '\\', end - at);
        while (at < end && *at != '\\') ++at;
        return at < end;
    }

    static const Py_UCS1* ascii_of(nb::handle compact) {
        return reinterpret_cast<Py_UCS1*>(reinterpret_cast<PyASCIIObject*>(compact.ptr()) + 1);
    }

    nb::object substring(Int start, Int end) const {
        return checked(PyUnicode_Substring(string_.ptr(), start, end));
    }

    // Names and keys recur. To share a recent string saves making it, and later hashing it.
    template <class Char>
    nb::object text(const Char* chars, Int start, Int end) {
        const Int size = end - start;
        const Char* const word = chars + start;
        if (size < 2) return substring(start, end);
        if (size > kLongestCached || recent_.empty()) return copied(word, size);
        const std::uint32_t sample = word[0] ^ word[size / 2] << 7 ^ word[size - 2] << 14 ^
                                     std::uint32_t(word[size - 1]) << 21;
        nb::object& recent = recent_[(sample * 32 + size + (sample >> 27)) * 0x9E3779B1u >> 22];
        if (recent && PyUnicode_GET_LENGTH(recent.ptr()) == size &&
            std::mismatch(word, word + size, ascii_of(recent)).first == word + size)
            return recent;
        nb::object made = copied(word, size);
        if (PyUnicode_IS_COMPACT_ASCII(made.ptr())) recent = made;
        return made;
    }

    template <class Char>
    nb::object copied(const Char* word, Int size) const {
        if (!is_ascii_) return checked(PyUnicode_FromKindAndData(sizeof(Char), word, size));
        nb::object made = checked(PyUnicode_New(size, 127));
        std::memcpy(PyUnicode_1BYTE_DATA(made.ptr()), word, size);
        return made;
    }

    [[gnu::noinline]] nb::object decoded(Int at, Int end, nb::handle escapes) {
        decoded_.clear();
        for (Int after_high = kNone; at < end;) {  // where an escaped high surrogate ends
            const Int first = at;
            if (const Py_UCS4 c = text_[at++]; c != '\\') {
                decoded_.push_back(c);
                continue;
            }
            if (at == end) return {};
            const nb::object key = checked(PyUnicode_FromOrdinal(text_[at++]));
            PyObject* const meaning = PyDict_GetItem(escapes.ptr(), key.ptr());
            if (!meaning) return {};
            if (PyUnicode_Check(meaning)) {
                for (Py_ssize_t i = 0; i < PyUnicode_GET_LENGTH(meaning); ++i)
                    decoded_.push_back(PyUnicode_READ_CHAR(meaning, i));
                continue;
            }
            Py_UCS4 code = 0;
            for (Int left = nb::cast<Int>(nb::handle(meaning)); left > 0; --left) {
                const Py_UCS4 c = at < end ? text_[at++] : 0, letter = (c | 32) - 'a';
                if (c - '0' > 9 && letter > 5) return {};
                code = code * 16 + (c <= '9' ? c - '0' : letter + 10);
            }
            if (code > 0x10FFFF) return {};
            if (first == after_high && Py_UNICODE_IS_LOW_SURROGATE(code))
                decoded_.back() = Py_UNICODE_JOIN_SURROGATES(decoded_.back(), code);
            else
                decoded_.push_back(code);
            if (Py_UNICODE_IS_HIGH_SURROGATE(code)) after_high = at;
        }
        return checked(
            PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, decoded_.data(), decoded_.size()));
    }

    nb::str string_;
    Text text_;
    bool is_ascii_;
    std::vector<nb::object> recent_;  // ASCII strings, by a hash of a few characters
    std::vector<Py_UCS4> decoded_;
};

}  // namespace lrgen::binding
