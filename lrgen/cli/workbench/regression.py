"""Files of regression sentences: `COUNT: sentence`, or a sentence with its trees indented below.

A tree is compared as text, apart from white space, because a literal bracket in an S-expression is
not quoted. For that reason too, indentation and not the brackets says where a tree ends.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from lrgen.base.diagnostics import BIDI, Source, Span, printable
from lrgen.base.errors import FileError
from lrgen.grammar.accents import composed

_LINE = re.compile(r"([^\S\r\n]*)([^\r\n]*)(?:\r\n?|\n|\Z)")
_COUNT = re.compile(r"([0-9]+|inf|\?)(\s*:\s*)")
_BIDI = f"[{BIDI}]"
_PIECE = re.compile(r"[()]|[^\s()]+")


@dataclass
class ExpectedTree:
    text: str
    indent: str
    lines: list[tuple[int, int]]
    """The offsets of each of its lines, with the line break."""


@dataclass
class Case:
    sentence: Source
    count: str | None
    """In digits, or `inf`."""
    mark: tuple[int, int]
    """The offsets of the count, or where it would stand."""
    colon: str
    """With the spaces round it, or "" if there is none."""
    indent: str
    trees: list[ExpectedTree] = field(default_factory=list)

    @property
    def is_bare(self) -> bool:
        return self.count is None and not self.trees

    @property
    def location(self) -> str:
        return f"{self.sentence.name}:{self.sentence.first_line}"


def read_cases(source: Source) -> list[Case]:
    """Raises `FileError` if there is none."""
    cases: list[Case] = []
    for number, line in _lines(source):
        indent, text = line[1], line[2].rstrip()
        last = cases[-1] if cases else None
        if last and last.trees and _is_deeper(indent, last.trees[-1].indent):
            last.trees[-1].text += f" {text}"
            last.trees[-1].lines.append(line.span())
        elif last and _is_deeper(indent, last.indent) and text.startswith("("):
            last.trees.append(ExpectedTree(text, indent, [line.span()]))
        elif last and last.trees and _is_deeper(indent, last.indent):
            hint = "indent the rest of a tree further than its first line, and a sentence less"
            span = Span(source, *line.span(2))
            raise FileError.of("bad-tree", "an expected tree begins with '('", span, hint)
        else:
            cases.append(_case(source, number, line))
    if not cases:
        hint = "write one on each line, after its number of trees: 2: I saw a man in the park"
        raise FileError.of("no-sentences", f"{source.name} has no sentences", hint=hint)
    return cases


def tree_key(sexpr: str) -> tuple[str, ...]:
    """What two spellings of one tree have in common."""
    return tuple(_PIECE.findall(printable(composed(sexpr), _BIDI)))


def _lines(source: Source) -> Iterator[tuple[int, re.Match[str]]]:
    numbered = enumerate(_LINE.finditer(source.text), source.first_line)
    return ((number, line) for number, line in numbered if line[2] and line[2][0] != "#")


def _is_deeper(indent: str, other: str) -> bool:
    return len(indent.expandtabs()) > len(other.expandtabs())


def _case(source: Source, number: int, line: re.Match[str]) -> Case:
    prefix = _COUNT.match(line[2])
    written, colon = prefix.groups() if prefix else ("", "")
    sentence = Source(source.name, line[2][len(written + colon) :].rstrip(), number)
    count = None if written in ("", "?") else written.lstrip("0") or "0"
    return Case(sentence, count, (line.start(2), line.start(2) + len(written)), colon, line[1])
