"""The syntax of Flex's patterns. Definitions are put in as text, as Flex does it."""

from __future__ import annotations

import re
import string
from collections.abc import Mapping
from typing import NamedTuple

from lrgen.base.diagnostics import Span, did_you_mean, text_at
from lrgen.base.errors import GrammarError, LimitError
from lrgen.base.recursion import Call, run
from lrgen.grammar.digraph import mask_of
from lrgen.readers.bounds import check_nesting
from lrgen.readers.flex.expressions import (
    ALL_BYTES,
    ByteRegex,
    byte_range,
    choice,
    one_of,
    repeat,
    sequence,
)

NAME = r"[A-Za-z_][A-Za-z0-9_-]*+"
_ESCAPE = r"\\(?:[0-7]{1,3}|x[0-9A-Fa-f]{1,2}|[^\n])"
PIECE = re.compile(
    rf"""{_ESCAPE}|"(?:\\.|[^"\\\n])*+"|\[\^?+\]?+(?:\[:\^?[a-zA-Z]+:\]|\\.|[^]\\\n])*+\]"""
    rf"|\(\?\#[^)]*+\)|\(\?[a-z-]*+:|\{{(?:{NAME}|[0-9]++(?:,[0-9]*+)?|[-+])\}}|[\s\S]"
)
_MEMBER = re.compile(rf"\[:\^?[a-zA-Z]+:\]|{_ESCAPE}|[\s\S]")
_CHARACTER = re.compile(rf"{_ESCAPE}|[\s\S]")
_CONTROLS = dict(zip("abfnrtv", b"\a\b\f\n\r\t\v", strict=True))
_SIGNS: dict[str, tuple[int, int | None]] = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_GRAPHIC = string.ascii_letters + string.digits + string.punctuation
_CLASSES = {
    "alnum": string.ascii_letters + string.digits,
    "alpha": string.ascii_letters,
    "blank": " \t",
    "cntrl": "".join(map(chr, (*range(32), 127))),
    "digit": string.digits,
    "graph": _GRAPHIC,
    "lower": string.ascii_lowercase,
    "print": _GRAPHIC + " ",
    "punct": string.punctuation,
    "space": string.whitespace,
    "upper": string.ascii_uppercase,
    "xdigit": string.hexdigits,
}
_UPPER = byte_range(ord("A"), ord("Z"))
_MOST_CHARACTERS = 50_000
_MOST_REPEATS = 32_767


class FlexPattern(NamedTuple):
    head: ByteRegex
    tail: ByteRegex | None
    """The trailing context."""
    at_line_start: bool


def parse_flex_pattern(span: Span, definitions: Mapping[str, Span], caseless: bool) -> FlexPattern:
    return _PatternParser(span, definitions).whole("i" * caseless)


def bytes_of(piece: str) -> bytes:
    """Those of a character or an escape."""
    if len(piece) > 1:
        piece = piece[1:]
        if piece[0] in string.octdigits or len(piece) > 1:
            return bytes([(int(piece[1:], 16) if piece[0] == "x" else int(piece, 8)) & 0xFF])
        if piece in _CONTROLS:
            return bytes([_CONTROLS[piece]])
    return piece.encode("utf-8", "surrogatepass")


def literal(data: bytes, caseless: bool) -> ByteRegex:
    return sequence(one_of(_folded(1 << byte) if caseless else 1 << byte) for byte in data)


def flags_after(opening: str, flags: str) -> str:
    """Those inside a group such as `(?i-s:`."""
    added, _, removed = opening[2:-1].partition("-")
    return "".join(sorted({*flags, *added} - {*removed}))


def _folded(mask: int) -> int:
    letters = (mask | mask >> 32) & _UPPER
    return mask | letters | letters << 32


class _PatternParser:
    def __init__(self, span: Span, definitions: Mapping[str, Span]) -> None:
        self.span = span
        self.pieces = self._expanded(definitions)[::-1]

    def _expanded(self, definitions: Mapping[str, Span]) -> list[tuple[str, Span]]:
        pieces, size = list[tuple[str, Span]](), 0

        def pieces_of(span: Span, within: tuple[str, ...]) -> Call[None]:
            nonlocal size
            check_nesting(len(within), "this definition", span)
            for found in PIECE.finditer(span.source.text, span.start, span.end):
                piece, place = found[0], Span(span.source, *found.span())
                if (size := size + len(piece)) > _MOST_CHARACTERS:
                    message = f"with its definitions, this has over {_MOST_CHARACTERS:,} characters"
                    raise LimitError.of("too-large", message, self.span, "use several rules")
                if not re.fullmatch(rf"\{{{NAME}\}}", piece):
                    pieces.append((piece, place))
                    continue
                if (name := piece[1:-1]) not in definitions:
                    message, hint = f"{piece} is not defined", did_you_mean(name, definitions)
                    raise GrammarError.of("undefined-symbol", message, place, hint)
                if name in within:
                    raise GrammarError.of("syntax", f"{piece} is defined by itself", place)
                body = definitions[name]
                text = text_at(body)
                is_bare = text[0] == "^" or PIECE.findall(text)[-1] == "$"
                pieces.extend(() if is_bare else [("(", place)])
                yield pieces_of(body, (*within, name))
                pieces.extend(() if is_bare else [(")", place)])

        run(pieces_of(self.span, ()))
        return pieces

    def peek(self) -> str:
        return self.pieces[-1][0] if self.pieces else ""

    def accept(self, piece: str) -> bool:
        return self.peek() == piece and bool(self.pieces.pop())

    def error(self, message: str, hint: str = "") -> GrammarError:
        place = self.pieces[-1][1] if self.pieces else self.span
        return GrammarError.of("syntax", message, place, hint)

    def whole(self, flags: str) -> FlexPattern:
        at_line_start = self.accept("^")
        if ends_line := len(self.pieces) > 1 and self.pieces[0][0] == "$":
            del self.pieces[0]
        head, tail = run(self.options(flags, 0)), literal(b"\n", False) if ends_line else None
        if tail is None and self.accept("/"):
            tail = run(self.options(flags, 0))
        if self.peek() == "/":
            raise self.error("a rule can have only one trailing context", "$ is one too")
        if self.pieces:
            raise self.error("this ) closes nothing", 'the character is written ")"')
        return FlexPattern(head, tail, at_line_start)

    def options(self, flags: str, depth: int) -> Call[ByteRegex]:
        check_nesting(depth, "this pattern", self.span)
        options, parts = [], list[ByteRegex]()
        while True:
            piece = self.peek()
            if piece.startswith("(?#") or ("x" in flags and piece.isspace()):
                self.pieces.pop()
            elif "x" in flags and [p for p, _ in self.pieces[-2:]] == ["*", "/"]:
                del self.pieces[-2:]
                while self.pieces and not (self.pieces.pop()[0] == "*" and self.accept("/")):
                    pass
            elif piece in ("", "|", ")", "/"):
                if not parts:
                    raise self.error(
                        "a pattern is missing here", "put a sign in quotes to match it"
                    )
                options.append(sequence(parts))
                if not self.accept("|"):
                    return choice(options)
                parts = []
            elif piece in _SIGNS or re.match(r"\{[0-9]", piece):
                if not parts:
                    raise self.error(f"{piece} has nothing to repeat", f'write "{piece}"')
                parts[-1] = repeat(parts[-1], *self.counts(piece))
                self.pieces.pop()
            elif piece[0] == "(":
                if not re.fullmatch(r"[isx]*-?[isx]*", piece[2:-1]):
                    raise self.error("a group's options are i, s and x")
                opening = self.pieces.pop()[1]
                parts.append((yield self.options(flags_after(piece, flags), depth + 1)))
                if self.peek() == "/":
                    raise self.error("trailing context cannot be inside brackets or a definition")
                if not self.accept(")"):
                    raise GrammarError.of("syntax", "this ( is never closed", opening)
            else:
                parts.append(self.atom(piece, flags))

    def counts(self, piece: str) -> tuple[int, int | None]:
        if piece in _SIGNS:
            return _SIGNS[piece]
        numbers = piece[1:-1].split(",")
        if any(len(n) > 5 or int(n or 0) > _MOST_REPEATS for n in numbers):
            raise self.error(f"a count is at most {_MOST_REPEATS:,}")
        least, most = int(numbers[0]), int(numbers[-1]) if numbers[-1] else None
        if most is not None and most < least:
            raise self.error(f"in {piece} the smaller count must come first")
        return least, most

    def atom(self, piece: str, flags: str) -> ByteRegex:
        if piece in ('"', "[", "{"):
            raise self.error(f"this {piece} is never closed", f"the character is written \\{piece}")
        if piece in ("{-}", "{+}"):
            raise self.error(f"{piece} must stand between two [sets]")
        if piece[0] == "[":
            mask = self.members(flags)
            while self.peek() in ("{-}", "{+}"):
                is_union = self.pieces.pop()[0] == "{+}"
                mask = mask | self.members(flags) if is_union else mask & ~self.members(flags)
            return one_of(mask)
        self.pieces.pop()
        if piece == ".":
            return one_of(ALL_BYTES if "s" in flags else ALL_BYTES & ~(1 << ord("\n")))
        characters = _CHARACTER.findall(piece[1:-1]) if piece[0] == '"' else [piece]
        return literal(b"".join(map(bytes_of, characters)), "i" in flags)

    def members(self, flags: str) -> int:
        if len(piece := self.peek()) < 3 or piece[0] != "[":
            raise self.error("expected a [set]")
        is_negated, mask = piece[1] == "^", 0
        members = _MEMBER.findall(piece[1 + is_negated : -1])[::-1]
        while members:
            if (member := members.pop()).startswith("[:"):
                if (name := member.strip("[:^]").lower()) not in _CLASSES:
                    raise self.error(f"there is no class {member}", did_you_mean(name, _CLASSES))
                named = mask_of(_CLASSES[name].encode())
                named = _folded(named) if "i" in flags else named
                mask |= ALL_BYTES & ~named if "^" in member else named
                continue
            mask |= mask_of(low := bytes_of(member))
            if len(members) > 1 and members[-1] == "-" and not members[-2].startswith("[:"):
                high = bytes_of(members[-2])
                if high[0] < low[-1]:
                    raise self.error(f"the range {member}-{members[-2]} runs backwards")
                mask |= byte_range(low[-1], high[0]) | mask_of(high)
                del members[-2:]
        self.pieces.pop()
        mask = _folded(mask) if "i" in flags else mask
        return ALL_BYTES & ~mask if is_negated else mask
