"""The layout of a `Sheet` in characters, for text and for LaTeX."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from lrgen.base.diagnostics import display_width, printable
from lrgen.render.document.blocks import Sheet

GAP = 2
WIDEST_ALIGNED = 60
"""In a listing, a longer cell pushes the rest of its row aside, and leaves the column narrow."""

Measure = Callable[[str], int]


def text_width(text: str) -> int:
    return display_width(printable(text))


def widths_of(sheet: Sheet, measure: Measure = text_width) -> list[int]:
    """The last column of a group is widened if the group's title needs the room."""
    rows = [sheet.head, *sheet.rows] if sheet.head else sheet.rows
    widths = [max(map(measure, set(column))) for column in zip(*rows, strict=True)]
    for title, columns in sheet.spans:
        widths[columns[-1]] += max(0, measure(title) - span_width(widths, columns))
    return widths


def span_width(widths: Sequence[int], columns: range) -> int:
    return sum(widths[column] + GAP for column in columns) - GAP


def panels(sheet: Sheet, width: int, measure: Measure = text_width) -> Iterator[Sheet]:
    """A sheet with groups, cut to a width. Each panel repeats the keys, and has no empty row."""
    if not sheet.groups:
        yield sheet
        return
    sizes = [size + GAP for size in widths_of(sheet, measure)]
    room, start = width - sum(sizes[: sheet.keys]), sheet.keys
    while start < len(sizes):
        end = start + 1
        while end < len(sizes) and _size(sheet, sizes, start, end + 1) <= room:
            end += 1
        yield sheet if end - start == len(sizes) - sheet.keys else _panel(sheet, start, end)
        start = end


def _size(sheet: Sheet, sizes: list[int], start: int, end: int) -> int:
    parts = ((t, sizes[max(start, c.start) : min(end, c.stop)]) for t, c in sheet.spans)
    return sum(max(sum(part), len(title) + GAP) for title, part in parts if part)


def _panel(sheet: Sheet, start: int, end: int) -> Sheet:
    columns = [*range(sheet.keys), *range(start, end)]
    kept = [index for index, row in enumerate(sheet.rows) if any(row[start:end])]
    groups = [(t, len(range(max(start, c.start), min(end, c.stop)))) for t, c in sheet.spans]
    return Sheet(
        [[sheet.rows[row][column] for column in columns] for row in kept],
        [sheet.head[column] for column in columns],
        [(title, size) for title, size in groups if size],
        {
            (new_row, new_column)
            for new_row, row in enumerate(kept)
            for new_column, column in enumerate(columns)
            if (row, column) in sheet.marked
        },
    )


def sheet_lines(sheet: Sheet, width: int) -> Iterator[str]:
    for index, panel in enumerate(panels(sheet, width)):
        yield from [""] * bool(index)
        widths = widths_of(panel)
        if not panel.head:
            widths = [min(size, WIDEST_ALIGNED) for size in widths]
        if panel.groups:
            spans = [("", range(panel.keys)), *panel.spans]
            yield _line([t for t, _ in spans], [span_width(widths, c) for _, c in spans])
        for row in [panel.head, *panel.rows] if panel.head else panel.rows:
            yield _line(row, widths)


def _line(cells: Sequence[str], widths: Sequence[int]) -> str:
    padded = (printable(c) + " " * (w - text_width(c)) for c, w in zip(cells, widths, strict=True))
    return (" " * GAP).join(padded).rstrip()
