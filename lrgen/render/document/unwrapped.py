"""A document of sheets and listings as lines that are never wrapped. It does not load `rich`."""

from __future__ import annotations

from collections.abc import Iterator

from lrgen.base.diagnostics import printable
from lrgen.render.document.blocks import Block, Code, Document, Paragraph, Section, Sheet
from lrgen.render.document.sheets import sheet_lines


def unwrapped_lines(document: Document, width: int) -> Iterator[str]:
    """A sheet with groups that is wider than `width` is cut into several, one below the other."""
    yield printable(f"{document.title}: {document.summary}")
    for block in document.blocks:
        yield ""
        yield from unwrapped_block(block, width)


def unwrapped_block(block: Block, width: int) -> Iterator[str]:
    match block:
        case Section():
            yield printable(block.heading)
            for index, inner in enumerate(block.blocks):
                yield from [""] * bool(index)
                yield from (line and f"  {line}" for line in unwrapped_block(inner, width))
        case Paragraph(text, label):
            yield printable(f"{label}: " * bool(label) + text)
        case Code(lines):
            yield from map(printable, lines)
        case Sheet():
            yield from sheet_lines(block, width)
        case _:
            raise TypeError(f"a {type(block).__name__} needs wrapping")
