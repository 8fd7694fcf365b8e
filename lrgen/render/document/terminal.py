"""A document as styled lines of a given width."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rich.table import Column, Table
from rich.text import Text

from lrgen.base.diagnostics import display_width, printable
from lrgen.render.document.blocks import (
    Block,
    Code,
    Document,
    Figure,
    Figures,
    Grid,
    MarkedSentence,
    Paragraph,
    Plots,
    Section,
    Sheet,
)
from lrgen.render.document.sheets import sheet_lines
from lrgen.render.styled import STYLES, indented, laid_out, styled, wrap
from lrgen.render.text import column_widths, columns
from lrgen.render.tree.brackets import bracket_lines

_LINE_STYLES = {"added": "added", "removed": "removed", "hunk": "place", "": ""}
_IN_TREES = r"(?P<focus>╘[^╛]*╛|╘)|(?P<bracket>└─*|─*┘)|(?P<mark>•)"


def document_lines(document: Document, width: int) -> Iterator[Text]:
    title = styled(f"{document.title}:", "heading")
    yield from wrap(title + styled(f" {document.summary}"), width, rest="  ")
    for block in document.blocks:
        if not isinstance(block, Plots):
            yield Text()
            yield from block_lines(block, width)


def block_lines(block: Block, width: int) -> Iterator[Text]:
    match block:
        case Section():
            yield from wrap(heading(block), width, rest="    ")
            for index, inner in enumerate(block.blocks):
                if index and not _belongs_to(inner, block.blocks[index - 1]):
                    yield Text()
                yield from indented(block_lines(inner, width - 2))
        case Paragraph(text, label):
            yield from _labelled(label, styled(text), width)
        case MarkedSentence(words, label):
            parts = (styled("•", "mark") if word is None else styled(word) for word in words)
            yield from _labelled(label, Text(" ").join(parts), width)
        case Code(lines):
            yield from indented(styled(ln, _LINE_STYLES[block.role_of(ln)]) for ln in lines)
        case Grid(numeric=True):
            yield from _figures_table(block, width)
        case Grid():
            yield from _listing(block, width)
        case Sheet():
            yield from map(styled, sheet_lines(block, width))
        case Figures(figures):
            for index, figure in enumerate(figures):
                yield from [Text()] * bool(index)
                yield from _figure(figure, width)


def heading(section: Section) -> Text:
    tag_style = f"tag.{section.tag}" if f"tag.{section.tag}" in STYLES else "tag"
    remarks = [part for part in (styled(section.tag, tag_style), styled(section.note)) if part]
    title = styled(section.title, "heading")
    return Text.assemble(title, " (", Text("; ").join(remarks), ")") if remarks else title


def _belongs_to(block: Block, before: Block) -> bool:
    """Whether it follows without a blank line, as code does the words that introduce it."""
    if isinstance(before, Paragraph):
        return isinstance(block, Code | Grid | MarkedSentence)
    return isinstance(before, Grid) and isinstance(block, Grid) and not block.head


def _labelled(label: str, text: Text, width: int) -> Iterator[Text]:
    if not label:
        return wrap(text, width)
    return wrap(Text.assemble(styled(f"{label}:", "label"), " ", text), width, rest="  ")


def _figure(figure: Figure, width: int) -> Iterator[Text]:
    yield from wrap(styled(f"{figure.caption}:", "label"), width, rest="    ")
    if figure.sentence:
        yield from indented(block_lines(figure.sentence, width - 2))
    lines = list(map(styled, bracket_lines(figure.tree, width - 2)))
    for line in lines:
        line.highlight_regex(_IN_TREES)
    yield from indented(lines)


def _figures_table(grid: Grid, width: int) -> Iterator[Text]:
    """To fit, headings wrap and then columns close up. No figure is ever cut."""
    rows = [list(map(printable, row)) for row in grid.rows]
    head = list(map(printable, grid.head))
    widths = column_widths([head, *rows] if head else rows)
    if head and _table_width(widths, 2) > width:
        widths = column_widths([[max(h.split(" "), key=display_width) for h in head], *rows])
    gap = 2 if _table_width(widths, 2) <= width else 1
    titles = [styled(title, "label") for title in head or [""] * len(widths)]
    table = Table(
        *(
            Column(title, width=size, justify="right" if index else "left")
            for index, (title, size) in enumerate(zip(titles, widths, strict=True))
        ),
        box=None,
        padding=(0, gap, 0, 0),
        show_header=bool(head),
        header_style=None,
    )
    for row in rows:
        table.add_row(*map(styled, row))
    return laid_out(table, _table_width(widths, gap) + gap)


def _table_width(widths: Sequence[int], gap: int) -> int:
    return sum(widths) + gap * (len(widths) - 1)


def _listing(grid: Grid, width: int) -> Iterator[Text]:
    """The last column wraps under itself, or under the first if that leaves it no room."""
    rows = [list(map(printable, row)) for row in (grid.head, *grid.rows) if row]
    leads = columns([[*row[:-1], "|"] for row in rows])
    for index, (lead, row) in enumerate(zip(leads, rows, strict=True)):
        is_head = bool(grid.head) and not index
        first, last = Text(lead[:-1]), styled(row[-1], "label" * is_head)
        first.stylize("label" if is_head else "place", 0, None if is_head else len(row[0]))
        if (hang := display_width(lead) + 1) < 0.7 * width:
            yield from wrap(last, width, first, " " * hang)
        else:
            yield from wrap(first + last, width, rest="    ")
