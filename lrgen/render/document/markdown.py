"""Markdown in which the user's text stays text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from lrgen.base.diagnostics import printable

_SYNTAX = re.compile(r"[\\`*_\[\]<>|&~$#]")


def escaped(text: str) -> str:
    return _SYNTAX.sub(r"\\\g<0>", printable(text))


def fenced(lines: Iterable[str], language: str = "") -> list[str]:
    shown = list(map(printable, lines))
    fence = max(["``", *re.findall("`+", "\n".join(shown))], key=len) + "`"
    return [fence + language, *shown, fence]


def markdown_grid(rows: Sequence[Sequence[object]]) -> Iterator[str]:
    for row in (rows[0], ["---"] * len(rows[0]), *rows[1:]):
        yield f"| {' | '.join(escaped(str(cell)) for cell in row)} |"
