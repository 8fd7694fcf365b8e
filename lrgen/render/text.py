"""Small tools that every text form shares: columns, long words, huge numbers, JSON."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence

from lrgen.base.diagnostics import BIDI, CONTROLS, Diagnostic, display_width, printable
from lrgen.base.errors import ParseError

Json = dict[str, object]

ELLIPSIS = "..."
_MOST_JSON_DIGITS = 4300
"""`json.loads` refuses a longer number."""
_UNSAFE = rf"[{CONTROLS}{BIDI}](?<![\t\n])"
_UNSAFE_IN_JSON = re.compile(rf"[{CONTROLS}{BIDI}](?<![\0-\x1f])")

to_json = json.JSONEncoder(ensure_ascii=False).encode


def printable_lines(text: str) -> str:
    """As `printable`, but line feeds and tabs stay."""
    return text if text.removesuffix("\n").isprintable() else printable(text, _UNSAFE)


def printable_json(text: str) -> str:
    """The same JSON, with escapes for the control and bidirectional characters that it allows."""
    if text.isascii() and "\x7f" not in text:
        return text
    return _UNSAFE_IN_JSON.sub(lambda char: f"\\u{ord(char[0]):04x}", text)


def shorten(text: str, most: int) -> str:
    """The text on one line, cut in the middle if it has more than `most` characters."""
    if len(text) > most:
        half = (most - len(ELLIPSIS)) // 2
        text = text[:half] + ELLIPSIS + text[-half:]
    return printable(text)


def short_words(text: str, most: int) -> str:
    """As `shorten`, with a single blank for each run of white space."""
    return shorten(" ".join(text.split()), most)


def column_widths(rows: Iterable[Sequence[str]]) -> list[int]:
    return [max(map(display_width, column)) for column in zip(*rows, strict=True)]


def columns(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """The rows as lines of left-aligned columns. Quick enough for a long trace."""
    widths = column_widths(rows)
    for row in rows:
        cells = (c + " " * (width - display_width(c)) for c, width in zip(row, widths, strict=True))
        yield "  ".join(cells).rstrip()


def exact_count(count: int | float) -> str:
    """All the digits, or `inf`. `str` refuses an integer of more than 4,300 digits."""
    if count == math.inf or count < 10**100:
        return str(count)
    from decimal import Decimal

    return f"{Decimal(count):f}"


def count_as_json(digits: str) -> int | str:
    """An `exact_count` as a number, or as a string if it is `inf` or too long to be loaded."""
    return int(digits) if digits.isdecimal() and len(digits) <= _MOST_JSON_DIGITS else digits


def count_in_words(count: int | float) -> str:
    """A count for a message, where a thousand digits would not help."""
    if count == math.inf:
        return "infinitely many"
    return f"{count:,}" if count < 10**30 else f"about 10^{round(math.log10(count))}"


def trees_in_words(count: int | float) -> str:
    return "1 tree" if count == 1 else f"{count_in_words(count)} trees"


def diagnostic_as_json(diagnostic: Diagnostic) -> Json:
    entry: Json = {
        "severity": diagnostic.severity,
        "code": diagnostic.code,
        "message": diagnostic.message,
        "hint": diagnostic.hint,
    }
    if span := diagnostic.span:
        entry.update(file=span.source.name, line=span.line, column=span.column)
    return entry


def error_as_json(error: ParseError) -> Json:
    position = {"offset": error.offset, "expected": error.expected}
    return diagnostic_as_json(error.diagnostics[0]) | position
