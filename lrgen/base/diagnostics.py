"""Places in a text, and the problems found there."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from lrgen.base import parts

Severity = Literal["error", "warning", "note"]

LINE_BREAK = re.compile(r"\r\n?|\n")
CONTROLS = r"\0-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff"
BIDI = r"\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069"
"""The characters that change the direction of text. Both are ranges for a character class."""
UNPRINTABLE = f"[{CONTROLS}{BIDI}]"
INVISIBLE = rf"[{CONTROLS}{BIDI}\xad\u200b\u2060\ufeff]"
_NARROW = r"[\0-\xac\xae-\u02ff\u0391-\u03c9\u2190-\u21ff\u2500-\u257f•…]*"
"""Our own signs and Latin text, which are measured without loading `wcwidth`."""
_REACH = 60  # characters shown on each side of the place in a long line


@dataclass(frozen=True)
class Source:
    """A grammar or an input, with the name that messages call it by."""

    name: str
    text: str = field(repr=False)
    first_line: int = 1
    """The number of the text's first line, when the text is cut from a longer file."""

    def __post_init__(self) -> None:
        """Copy an instance of a subclass of `str`, which could hold its own tree in a cycle."""
        for name, value in ("name", self.name), ("text", self.text):
            if type(value) is not str and isinstance(value, str):
                object.__setattr__(self, name, str.__str__(value))

    @cached_property
    def _line_starts(self) -> list[int]:
        """A search for one character is many times faster, and most texts allow it."""
        text = self.text
        has_lone_return = "\r" in text and text.count("\r") > text.count("\r\n")
        breaks = re.finditer(LINE_BREAK if has_lone_return else "\n", text)
        return [0, *map(re.Match.end, breaks)]

    def locate(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset, both from 1 and in code points."""
        index = bisect_right(self._line_starts, offset) - 1
        return index + self.first_line, offset - self._line_starts[index] + 1

    def line_text(self, line: int) -> str:
        """The text of a line, without its line break."""
        start = self._line_starts[line - self.first_line]
        end = LINE_BREAK.search(self.text, start)
        return self.text[start : end.start() if end else None]

    if parts.AMBIGUITY:  # a generated parser needs it only for the files of resolvers

        def lines(self) -> list[Source]:
            """Each non-blank line as a source of its own."""
            numbered = enumerate(LINE_BREAK.split(self.text), self.first_line)
            return [Source(self.name, text, line) for line, text in numbered if text.strip()]


@dataclass(frozen=True, slots=True)
class Span:
    """A range of a grammar's or an input's text.

    Attributes:
        start, end: Its offsets, in code points from 0.
        source: The whole `text`, with its `name`.
    """

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        """The line on which it starts, from 1."""
        return self.source.locate(self.start)[0]

    @property
    def column(self) -> int:
        """The column at which it starts, from 1."""
        return self.source.locate(self.start)[1]

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"


def text_at(span: Span) -> str:
    return span.source.text[span.start : span.end]


class _LazyHint:
    __slots__ = ("_word",)

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            """Python comes here for a slot that is not yet set."""
            if name != "hint":
                return object.__getattribute__(self, name)
            object.__setattr__(self, name, hint := self._word())
            object.__setattr__(self, "_word", hint.__str__)  # let go of the input
            return hint


@dataclass(frozen=True, slots=True)
class Diagnostic(_LazyHint):
    """One problem: its kind, where it is, and what to do about it.

    Attributes:
        severity: `error`, `warning` or `note`.
        code: The kind of problem, for programs: `undefined-symbol`, for example.
        message: What is wrong, for people.
        span: The `Span` at fault, or None.
        hint: What to do, or an empty string. A syntax error's hint is worded when it is first read,
            which can cost another pass over the tokens.
    """

    severity: Severity
    code: str
    message: str
    span: Span | None = None
    hint: str = ""

    def __str__(self) -> str:
        lines = [f"{self.severity}[{self.code}]: {printable(self.message)}"]
        if self.span is not None:
            lines += _excerpt(self.span, printable(self.hint))
        elif self.hint:
            lines.append(f"  {printable(self.hint)}")
        return "\n".join(lines)


def with_lazy_hint(diagnostic: Diagnostic, word: Callable[[], str]) -> Diagnostic:
    """Change a new diagnostic, so that its hint is worded when it is first read."""
    object.__delattr__(diagnostic, "hint")
    object.__setattr__(diagnostic, "_word", word)
    return diagnostic


def in_file_order(diagnostics: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
    def place(diagnostic: Diagnostic) -> tuple[str, int]:
        span = diagnostic.span
        return (span.source.name, span.start) if span else ("", -1)

    return tuple(sorted(diagnostics, key=place))


MOST_SPELLING_HINTS = 20
"""For one grammar: each costs a pass over all its names."""


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A hint that names the closest of the known names, or "" if none is close."""
    from difflib import get_close_matches

    folded = {other.casefold(): other for other in known}
    name, shared = name.casefold(), dict.fromkeys(map(ord, name.casefold()))
    # difflib is slow, and takes none that has too few of the name's letters.
    near = [w for w in folded if 10 * len(w.translate(shared)) <= 7 * len(w) - 3 * len(name)]
    close = get_close_matches(name, near, n=1)
    return f"did you mean '{folded[close[0]]}'?" if close else ""


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listing(names: Iterable[str], joiner: str = "and", most: int = 12) -> str:
    """`a, b and c`, cut short after `most` names."""
    shown = list(names)
    if len(shown) > most + 1:
        shown[most:] = [f"{len(shown) - most:,} more"]
    return f"{', '.join(shown[:-1])} {joiner} {shown[-1]}" if len(shown) > 1 else "".join(shown)


def printable(text: str, hidden: str = UNPRINTABLE) -> str:
    """The text on one line, with control and bidirectional characters spelt as escapes."""
    return text if text.isprintable() else re.sub(hidden, lambda char: repr(char[0])[1:-1], text)


def on_one_line(text: str) -> str:
    """For names and data, which keep their bidirectional characters."""
    return text if text.isprintable() else printable(text, f"[{CONTROLS}]")


def character_name(char: str) -> str:
    """`U+200B ZERO WIDTH SPACE`."""
    return f"U+{ord(char):04X} {unicodedata.name(char, '(a control character)')}"


def input_name(source: Source, by_line: bool) -> str:
    """What a report calls an input. Where each line is an input, its number tells it apart."""
    return printable(f"{source.name}:{source.first_line}" if by_line else source.name)


def display_width(text: str) -> int:
    """The number of terminal columns that a text takes."""
    if parts.BUILDER:
        if text.isascii() or re.fullmatch(_NARROW, text):
            return len(text)
        from wcwidth import wcswidth

        return wcswidth(text if text.isprintable() else re.sub(f"[{CONTROLS}]", " ", text))
    else:  # noqa: RET505 (a generated parser has only this branch, and no dependencies)
        return sum(
            1 + (unicodedata.east_asian_width(char) in "WF")
            for char in unicodedata.normalize("NFC", text)
            if unicodedata.category(char) not in "Mn Me Cf"
        )


def _excerpt(span: Span, hint: str) -> list[str]:
    line, column = span.source.locate(span.start)
    text = span.source.line_text(line)
    start = column - 1
    end = start + min(span.end - span.start, _REACH)
    before, marked, after = text[:start], text[start:end], text[end:]
    if len(before) > _REACH:
        before = "..." + before[-_REACH:]
    if len(after) > _REACH:
        after = after[:_REACH] + "..."
    shown = (printable(s.replace("\t", "    "), INVISIBLE) for s in (before, marked, after))
    before, marked, after = shown
    carets = " " * display_width(before) + "^" * max(1, display_width(marked))
    return [
        f"  {printable(str(span))}",
        f"{line} | {before}{marked}{after}".rstrip(),
        f"{' ' * len(str(line))} | {carets} {hint}".rstrip(),
    ]
