"""Python's Unicode tables as C++ arrays.

They fill in `Unicode` in native/standalone/features/text/unicode.hpp.
"""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import chain, groupby

from wcwidth import wcwidth

from lrgen.codegen.cpp.data import Fields
from lrgen.lr.rows import Rows

_MARK, _CASED, _CASELESS, _WORD, _DIGIT, _WIDE, _ZERO_WIDTH, _CLASS = (1 << bit for bit in range(8))
_VARIED = range(0x40001), range(0xE0000, 0xE0200), range(0xF0000, 0xF0001)
"""Other code points are unassigned or private, and share the traits of the last one listed."""
_HANGUL = range(0xAC00, 0xD7A4)
_SIGMA = "\N{GREEK CAPITAL LETTER SIGMA}"


@cache
def unicode_fields() -> Fields:
    characters = list(map(chr, chain(*_VARIED)))
    runs = [(ord(next(run)), traits) for traits, run in groupby(characters, _traits)]
    parted = [c for c in characters if unicodedata.decomposition(c) and ord(c) not in _HANGUL]
    decomposed = {c: parts for c in parted if (parts := unicodedata.normalize("NFD", c)) != c}
    compositions = defaultdict[str, list[str]](list)
    for c in (c for c in decomposed if unicodedata.is_normalized("NFC", c)):
        first, second = (chr(int(code, 16)) for code in unicodedata.decomposition(c).split())
        compositions[second] += first, c
    folds = {c: c.casefold() for c in characters if c.casefold() != c.lower()}
    return {
        "unicode.bounds": [bound for bound, _ in runs],
        "unicode.traits": [traits for _, traits in runs],
        **_replacements("decompositions", decomposed),
        **_replacements("compositions", compositions),
        **_replacements("lowers", {c: c.lower() for c in characters if c.lower() != c}),
        **_replacements("folds", folds),
    }


def _traits(c: str) -> int:
    """`unicodedata` does not tell what is cased or ignores case, but a final sigma shows it."""
    is_cased = (c + _SIGMA).lower()[-1] != _SIGMA.lower()
    is_caseless = not is_cased and f"a{c}{_SIGMA}".lower()[-1] != _SIGMA.lower()
    return (
        _MARK * unicodedata.category(c).startswith("P")
        + _CASED * is_cased
        + _CASELESS * is_caseless
        + _WORD * (c.isalnum() or c == "_")
        + _DIGIT * c.isdecimal()
        + {0: _ZERO_WIDTH, 2: _WIDE}.get(wcwidth(c), 0)
        + _CLASS * unicodedata.combining(c)
    )


def _replacements(name: str, table: Mapping[str, Iterable[str]]) -> Fields:
    keys = sorted(table)
    return {
        f"unicode.{name}.keys": list(map(ord, keys)),
        f"unicode.{name}.rows": Rows([ord(c) for c in table[key]] for key in keys),
    }
