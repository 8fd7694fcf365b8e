"""Markdown in which the user's text stays text."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Iterator, Sequence

from lrgen.base.diagnostics import printable
from lrgen.render.document.blocks import Sheet

_SYNTAX = re.compile(r"[\\`*_\[\]<>|&~$#]")


def escaped(text: str) -> str:
    return _SYNTAX.sub(r"\\\g<0>", printable(text))


def fenced(lines: Iterable[str], language: str = "") -> list[str]:
    shown = list(map(printable, lines))
    fence = max(["``", *re.findall("`+", "\n".join(shown))], key=len) + "`"
    return [fence + language, *shown, fence]


def markdown_grid(rows: Sequence[Sequence[object]]) -> Iterator[str]:
    for row in (rows[0], ["---"] * len(rows[0]), *rows[1:]):
        yield _row(row)


def markdown_sheet(sheet: Sheet) -> Iterator[str]:
    """A table has one row of headings. If groups take it, the head follows in bold."""
    if sheet.groups:
        titles = {columns.start: title for title, columns in sheet.spans}
        yield from markdown_grid([[titles.get(column, "") for column in range(len(sheet.head))]])
        yield _row(sheet.head, range(len(sheet.head)))
    else:
        yield from markdown_grid([sheet.head])
    for index, row in enumerate(sheet.rows):
        yield _row(row, [column for column in range(len(row)) if (index, column) in sheet.marked])


def _row(row: Sequence[object], bold: Container[int] = ()) -> str:
    cells = (escaped(str(cell)) for cell in row)
    return f"| {' | '.join(f'**{c}**' if i in bold else c for i, c in enumerate(cells))} |"
