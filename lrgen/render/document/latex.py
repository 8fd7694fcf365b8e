"""A document as a LaTeX file. It defines no commands, so any part can be pasted into another.

Sheets and code are set in the typewriter font, so their layout is worked out here, in characters.
No line is wider than the page, no row is taller than a line, and one run of LaTeX is enough.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import zip_longest

from lrgen.base.diagnostics import printable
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
from lrgen.render.document.sheets import GAP, panels, widths_of
from lrgen.render.document.tex import stand_in, tex, tex_width
from lrgen.render.tree.brackets import bracket_lines

WIDTH = 98
"""The characters on a line, at the size and with the margins below."""
CHARACTER = 0.525  # em
MOST_UNBROKEN_ROWS = 25
LONGEST_WORD = 30

_PREAMBLE = (
    r"\documentclass{article}",
    r"\usepackage[a4paper,margin=18mm]{geometry}",
    r"\usepackage{array,longtable}",
    r"\setlength{\parindent}{0pt}",
    r"\setlength{\parskip}{1ex}",
)
_HEADINGS = ("subsection", "subsubsection")


def document_latex(document: Document) -> Iterator[str]:
    body = [rf"\section*{{{_prose(document.title)}}}", _prose(document.summary)]
    for block in document.blocks:
        body += _block(block, 0)
    yield from _PREAMBLE
    if lacking := sorted({char for line in body if not line.isascii() for char in line}):
        yield r"% pdfLaTeX's fonts lack these. To see them, use LuaLaTeX and a font that has them."
        yield r"\ifdefined\DeclareUnicodeCharacter"
        yield from (stand_in(char) for char in lacking if not char.isascii())
        yield r"\fi"
    yield from (r"\begin{document}", r"\raggedright\frenchspacing", *body, r"\end{document}")


def _block(block: Block, depth: int) -> Iterator[str]:
    yield ""
    match block:
        case Section():
            yield rf"\{_HEADINGS[min(depth, 1)]}*{{{_prose(block.heading)}}}"
            for inner in block.blocks:
                yield from _block(inner, depth + 1)
        case Paragraph() | MarkedSentence():
            yield rf"\textbf{{{_prose(block.label)}:}} " * bool(block.label) + _prose(block.text)
        case Code(lines):
            yield from _table(Sheet([[line] for line in lines]))
        case Grid(rows, head):
            yield from _table(Sheet(rows, head))
        case Sheet():
            for panel in panels(block, WIDTH, tex_width):
                yield from (*_table(panel), r"\par\smallskip")
        case Figures(figures):
            for figure in figures:
                parts = Paragraph("", figure.caption), figure.sentence
                for part in (*parts, Code(list(bracket_lines(figure.tree, WIDTH - GAP)))):
                    yield from _block(part, depth) if part else ()


def _prose(text: str) -> str:
    """A long word may break anywhere."""
    pieces = re.split(rf"(\S{{{LONGEST_WORD},}})", printable(text))
    return "".join(
        "\\allowbreak%\n{}".join(map(tex, _wrapped(piece, 10))) if index % 2 else tex(piece)
        for index, piece in enumerate(pieces)
    )


def _table(sheet: Sheet) -> Iterator[str]:
    if not sheet.rows and not sheet.head:
        return
    widths = _fitted(widths_of(sheet, tex_width))
    columns = [f"w{{l}}{{{width * CHARACTER:.2f}em}}" for width in widths]
    for _, group in sheet.spans:
        columns[group.start] = "|" + columns[group.start]
    body = [line for rows in _records(sheet) for line in _lines(sheet, rows, widths)]
    is_long = len(body) > MOST_UNBROKEN_ROWS
    kind, place = ("longtable", "l") if is_long else ("tabular", "t")
    yield rf"{{\small\ttfamily\setlength{{\tabcolsep}}{{{CHARACTER * GAP / 2}em}}%"
    yield rf"\begin{{{kind}}}[{place}]{{{''.join(columns)}}}"
    if sheet.head:
        yield r"\hline"
        if sheet.groups:
            rules = ["|"] * (len(sheet.groups) - 1) + [""]
            titles = (
                rf"\multicolumn{{{size}}}{{c{rule}}}{{{tex(title)}}}"
                for (title, size), rule in zip(sheet.groups, rules, strict=True)
            )
            yield " & ".join([*[""] * sheet.keys, *titles]) + r" \\"
        head = list(_lines(Sheet([sheet.head]), [0], widths))
        yield from (*head, r"\hline")
        yield from [r"\endhead"] * (is_long and len(head) <= MOST_UNBROKEN_ROWS)
    yield from body
    yield from [r"\hline"] * bool(sheet.head)
    yield rf"\end{{{kind}}}}}"


def _fitted(widths: list[int]) -> list[int]:
    """The widest columns give way until all fit on a line."""
    most = min(max(widths), WIDTH)
    while most > 1 and sum(min(width, most) + GAP for width in widths) > WIDTH:
        most -= 1
    return [min(width, most) for width in widths]


def _records(sheet: Sheet) -> list[list[int]]:
    """The rows by number. Under a head, one with an empty first cell continues the one above."""
    records: list[list[int]] = []
    for index, row in enumerate(sheet.rows):
        if row[0] or not sheet.head or not records:
            records.append([])
        records[-1].append(index)
    return records


def _lines(sheet: Sheet, rows: list[int], widths: list[int]) -> Iterator[str]:
    """A row of the table for each line of the record's longest column."""
    columns = (
        [
            _cell(piece, (row, column) in sheet.marked)
            for row in rows
            if sheet.rows[row][column] or row == rows[0]
            for piece in _wrapped(printable(sheet.rows[row][column]), width)
        ]
        for column, width in enumerate(widths)
    )
    return (" & ".join(cells) + r" \\" for cells in zip_longest(*columns, fillvalue=""))


def _cell(text: str, is_marked: bool) -> str:
    spaced = re.sub(r"(?<![^ ]) ", "~", tex(text))
    return rf"\underline{{{spaced}}}" if is_marked else spaced


def _wrapped(text: str, width: int) -> Iterator[str]:
    """Lines break after a blank or a slash if there is one, and else anywhere."""
    start = used = after_break = 0
    for index, char in enumerate(text):
        used += tex_width(char)
        while used > width and index > start:
            end = after_break if after_break > start else index
            yield text[start:end].rstrip(" ")
            start, used = end, tex_width(text[end : index + 1])
        if char in " /":
            after_break = index + 1
    yield text[start:]
