"""From an expression over the bytes of UTF-8 to a pattern over characters.

A set of bytes takes each character whose first byte it holds. If continuation bytes come after it,
as in `\\xE2\\x80[\\x98\\x99]`, they narrow that down to the characters that they spell.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import takewhile
from typing import NamedTuple

from lrgen.base.recursion import Call, each, run
from lrgen.grammar.digraph import members_of
from lrgen.readers.flex.expressions import ByteRegex, byte_range

_ASCII, _CONTINUATION = byte_range(0, 0x7F), byte_range(0x80, 0xBF)
_LAST = 0x10FFFF
_LENGTHS = (
    (1, byte_range(0xC2, 0xDF), 0x80, 0x7FF),
    (2, byte_range(0xE0, 0xEF), 0x800, 0xFFFF),
    (3, byte_range(0xF0, 0xF4), 0x10000, _LAST),
)
"""For each number of continuation bytes: the first bytes, and the first and last code point."""
_MOST_TAILS = 256
_Ranges = list[tuple[int, int]]
_Tails = list[tuple[int, ...]]


class CharPattern(NamedTuple):
    text: str
    """In the syntax of `re`. It can stand beside another without brackets."""
    width: int | None
    """The length of every match, if they all have the same."""
    word: str | None = None
    """The only text that it matches, letter case apart."""
    is_caseless: bool = False


def over_characters(regex: ByteRegex) -> CharPattern:
    return run(_written(regex))


def _written(regex: ByteRegex) -> Call[CharPattern]:
    if regex.kind == "set":
        return _class(_characters(regex.first, None))
    if regex.kind == "sequence":
        return (yield from _sequence(regex.parts))
    parts = yield from each(map(_written, regex.parts))
    if regex.kind == "choice":
        widths = {part.width for part in parts}
        text = "|".join(part.text for part in parts)
        return CharPattern(f"(?:{text})", widths.pop() if len(widths) == 1 else None)
    (part,), least, most = parts, regex.least, regex.most
    counts = f"{{{least},{'' if most is None else most}}}"
    sign = {"{0,}": "*", "{1,}": "+", "{0,1}": "?"}.get(counts, counts)
    text = part.text if regex.parts[0].kind == "set" else f"(?:{part.text})"
    return CharPattern(text + sign, part.width and (part.width * least if least == most else None))


def _sequence(parts: tuple[ByteRegex, ...]) -> Call[CharPattern]:
    written, at = list[CharPattern](), 0
    while at < len(parts):
        part, at = parts[at], at + 1
        later = map(parts.__getitem__, range(at, len(parts) if part.used & ~_ASCII else at))
        following = list(takewhile(lambda p: not p.used & ~_CONTINUATION, later))
        at += len(following)
        if following and part.kind == "set":
            written.append(_class(_characters(part.first, (yield from _joined_tails(following)))))
        else:
            written.append((yield _written(part)))
    widths, words = [part.width for part in written], [part.word for part in written]
    return CharPattern(
        "".join(part.text for part in written),
        None if None in widths else sum(filter(None, widths)),
        None if None in words else "".join(filter(None, words)),
        any(part.is_caseless for part in written),
    )


def _tails(regex: ByteRegex) -> Call[_Tails]:
    """The sequences of up to three sets that an expression of continuation bytes stands for."""
    if regex.kind == "set":
        return [(regex.first,)]
    if regex.kind == "sequence":
        return (yield from _joined_tails(regex.parts))
    options = [tail for tails in (yield from each(map(_tails, regex.parts))) for tail in tails]
    if regex.kind == "choice":
        return options[:_MOST_TAILS]
    found: _Tails = []
    power: _Tails = [()]
    for count in range(min(3, regex.most or 3) + 1):
        found += power if count >= regex.least else ()
        power = _product(power, options)
    return found[:_MOST_TAILS]


def _joined_tails(parts: Iterable[ByteRegex]) -> Call[_Tails]:
    found: _Tails = [()]
    for part in parts:
        found = _product(found, (yield _tails(part)))
    return found


def _product(left: _Tails, right: _Tails) -> _Tails:
    joined = dict.fromkeys(a + b for a in left for b in right if len(a + b) <= 3)
    return list(joined)[:_MOST_TAILS]


def _characters(mask: int, tails: _Tails | None) -> _Ranges:
    ranges = list(_runs(mask & _ASCII)) if tails is None or () in tails else []
    for length, leads, least, most in _LENGTHS if mask & ~_ASCII else ():
        for tail in [(_CONTINUATION,) * length] if tails is None else tails:
            if len(tail) != length:
                continue
            bits = 0x3F >> length
            codes = [(low & bits, high & bits) for low, high in _runs(mask & leads)]
            for later in tail:
                codes = _extended(codes, later)
            ranges += ((max(low, least), min(high, most)) for low, high in codes)
    merged: _Ranges = []
    for low, high in sorted(pair for pair in ranges if pair[0] <= pair[1]):
        if merged and low <= merged[-1][1] + 1:
            merged[-1] = merged[-1][0], max(high, merged[-1][1])
        else:
            merged.append((low, high))
    return merged


def _extended(codes: _Ranges, continuation: int) -> _Ranges:
    if continuation == _CONTINUATION:
        return [(low << 6, high << 6 | 0x3F) for low, high in codes]
    runs = list(_runs(continuation >> 0x80))
    starts = (code << 6 for low, high in codes for code in range(low, high + 1))
    return [(start | low, start | high) for start in starts for low, high in runs]


def _runs(mask: int) -> Iterator[tuple[int, int]]:
    edges = list(members_of(mask ^ mask << 1))
    return ((low, high - 1) for low, high in zip(edges[::2], edges[1::2], strict=True))


def _class(ranges: _Ranges) -> CharPattern:
    if not ranges or ranges == [(0, _LAST)]:
        return CharPattern(r"[\x00-\U0010ffff]" if ranges else r"[^\x00-\U0010ffff]", 1)
    first = chr(ranges[0][0])
    if ranges == [(ord(first),) * 2]:
        return CharPattern(_escaped(ord(first)), 1, first)
    sign = ""
    if ranges[0][0] == 0 and ranges[-1][1] == _LAST:
        sign = "^"
        ranges = [(ranges[n][1] + 1, ranges[n + 1][0] - 1) for n in range(len(ranges) - 1)]
    text = "".join("-".join(map(_escaped, dict.fromkeys(pair))) for pair in ranges)
    is_letter = not sign and first.isascii() and text == first + first.lower()
    return CharPattern(f"[{sign}{text}]", 1, first.lower() if is_letter else None, is_letter)


def _escaped(code: int) -> str:
    char = chr(code)
    return re.escape(char) if " " <= char <= "~" else char.encode("unicode_escape").decode()
