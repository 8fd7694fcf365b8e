"""A document as plain text, and as Markdown."""

from __future__ import annotations

from collections.abc import Iterator

from lrgen.render.document.blocks import (
    Block,
    Code,
    Document,
    Figures,
    Grid,
    MarkedSentence,
    Paragraph,
    Section,
    Sheet,
)
from lrgen.render.document.markdown import escaped, fenced, markdown_grid, markdown_sheet
from lrgen.render.document.terminal import block_lines, document_lines
from lrgen.render.styled import plain, styled, wrap

WIDTH = 100
"""Outside a terminal it is fixed, so that a report is the same wherever it is made."""


def document_text(document: Document) -> Iterator[str]:
    return plain(document_lines(document, WIDTH))


def document_markdown(document: Document) -> Iterator[str]:
    yield from (f"# {escaped(document.title)}", "", escaped(document.summary))
    for block in document.blocks:
        yield from _markdown(block, 2)


def _markdown(block: Block, level: int) -> Iterator[str]:
    yield ""
    match block:
        case Section():
            yield f"{'#' * level} {escaped(block.heading)}"
            for inner in block.blocks:
                yield from _markdown(inner, level + 1)
        case Paragraph(text, label):
            yield f"**{escaped(label)}:** " * bool(label) + escaped(text)
        case MarkedSentence(_, label):
            lines = plain(wrap(styled(block.text), WIDTH))
            yield from (f"**{escaped(label)}:**", "", *fenced(lines))
        case Code():
            yield from fenced(block.lines, block.language)
        case Grid(rows, head) if head:
            yield from markdown_grid([head, *rows])
        case Sheet(_, head) if head:
            yield from markdown_sheet(block)
        case Grid() | Sheet() | Figures():
            yield from fenced(plain(block_lines(block, WIDTH)))
