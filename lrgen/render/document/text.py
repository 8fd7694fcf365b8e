"""A document for a terminal, and as Markdown."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from lrgen.base.diagnostics import display_width, printable
from lrgen.render.document.blocks import (
    Block,
    Code,
    Document,
    Figures,
    Grid,
    MarkedSentence,
    Paragraph,
    Section,
)
from lrgen.render.document.markdown import escaped, fenced, markdown_grid
from lrgen.render.text import columns, wrap
from lrgen.render.tree.brackets import bracket_lines

WIDTH = 100
"""Fixed, so that a report is the same wherever it is printed."""


def document_text(document: Document) -> Iterator[str]:
    yield from wrap(f"{document.title}: {document.summary}", WIDTH, rest="  ")
    for block in document.blocks:
        if not isinstance(block, Section):
            yield ""
        yield from _text(block, WIDTH)


def document_markdown(document: Document) -> Iterator[str]:
    yield from (f"# {escaped(document.title)}", "", escaped(document.summary))
    for block in document.blocks:
        yield from _markdown(block, 2)


def _text(block: Block, width: int) -> Iterator[str]:
    match block:
        case Section():
            yield from ("", *wrap(_heading(block), width, rest="    "))
            for inner in block.blocks:
                yield from _indented(_text(inner, width - 2))
        case Paragraph(text, label):
            yield from wrap(f"{label}: {text}" if label else text, width, rest="  " * bool(label))
        case MarkedSentence(_, label):
            yield from wrap(f"{label}: {block.text}", width, rest="  ")
        case Code(lines):
            yield from _indented(map(printable, lines))
        case Grid():
            yield from _aligned(block, width)
        case Figures(figures):
            for figure in figures:
                yield from wrap(f"{figure.caption}:", width, rest="    ")
                if figure.sentence:
                    yield from _indented(_text(figure.sentence, width - 2))
                yield from _indented(bracket_lines(figure.tree, width - 2))


def _markdown(block: Block, level: int) -> Iterator[str]:
    yield ""
    match block:
        case Section():
            yield f"{'#' * level} {escaped(_heading(block))}"
            for inner in block.blocks:
                yield from _markdown(inner, level + 1)
        case Paragraph(text, label):
            yield f"**{escaped(label)}:** " * bool(label) + escaped(text)
        case MarkedSentence(_, label):
            yield from (f"**{escaped(label)}:**", "", *fenced(wrap(block.text, WIDTH)))
        case Code(lines):
            yield from fenced(lines)
        case Grid(rows, head):
            yield from markdown_grid([head, *rows]) if head else fenced(_aligned(block, WIDTH))
        case Figures():
            yield from fenced(_text(block, WIDTH))


def _heading(section: Section) -> str:
    remarks = "; ".join(filter(None, (section.tag, section.note)))
    return section.title + f" ({remarks})" * bool(remarks)


def _indented(lines: Iterable[str]) -> Iterator[str]:
    return (line and f"  {line}" for line in lines)


def _aligned(grid: Grid, width: int) -> Iterator[str]:
    """The last column wraps under itself, or under the first if that leaves it no room."""
    rows = [list(map(printable, row)) for row in (grid.head, *grid.rows) if row]
    if grid.numeric:
        yield from columns(rows, right_from=1)
        return
    for lead, row in zip(columns([[*row[:-1], "|"] for row in rows]), rows, strict=True):
        hang = display_width(lead) + 1
        yield from wrap(row[-1], width, lead[:-1], " " * (hang if hang < 0.7 * width else 4))
