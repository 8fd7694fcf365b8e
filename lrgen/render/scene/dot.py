"""Writing DOT: graphs in the shared style, labels that keep a user's text, and size limits."""

from __future__ import annotations

import html
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

from lrgen.base.errors import LimitError
from lrgen.render import style
from lrgen.render.text import shorten

Graph = Any  # the graphviz package has no types

LONGEST_LABEL = 200
SOURCE_ALLOWANCE = 20
"""DOT source needs no layout, so it may be this many times the size of a picture."""

NOT_IN_XML = {0xFFFE: r"\ufffe", 0xFFFF: r"\uffff"}


def new_graph(name: str, **attributes: str) -> Graph:
    import graphviz

    font = {"fontname": style.FONT, "fontsize": "12"}
    return graphviz.Digraph(
        name,
        graph_attr={**font, "bgcolor": style.PAPER, "pad": "0.2", **attributes},
        node_attr={**font, "width": "0.35", "height": "0.3", "margin": "0.08,0.03"},
        edge_attr={**font, "arrowsize": "0.7"},
    )


def label(*lines: str) -> str:
    """A plain label. Graphviz expands both `\\N` and `&amp;` in one."""
    import graphviz

    escaped = (_one_line(line).replace("&", "&amp;") for line in lines)
    return cast(str, graphviz.nohtml(r"\n".join(escaped)))


def markup(text: str, colour: str = "", bold: bool = False, size: int = 0) -> str:
    """Text for an HTML-like label, where Graphviz still expands backslashes."""
    marked = html.escape(_one_line(text), quote=False) or " "
    marked = marked.replace("]", "&#93;")  # Graphviz drops a bracket that stands alone
    if bold:
        marked = f"<b>{marked}</b>"
    font = (f' color="{colour}"' if colour else "") + (f' point-size="{size}"' if size else "")
    return f"<font{font}>{marked}</font>" if font else marked


def cell(content: str, **attributes: object) -> str:
    return f"<td{_attributes(attributes)}>{content}</td>"


def grid(rows: list[str], **attributes: object) -> str:
    """An HTML-like table. Each row is a string of cells."""
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    settings = {"border": 0, "cellborder": 0, "cellspacing": 0, **attributes}
    return f"<table{_attributes(settings)}>{body}</table>"


def in_rows(length: int, alignment: str) -> dict[str, str]:
    """Graph attributes that lay out each cluster separately, and arrange them in rows, in order."""
    return {"pack": "12", "packmode": f"array_i{alignment}{length}"}


@contextmanager
def cluster(graph: Graph, number: int) -> Iterator[Graph]:
    """Older Graphviz takes named subgraphs in any order, so each goes inside a nameless one."""
    with graph.subgraph() as wrapper, wrapper.subgraph(name=f"cluster_{number}") as inner:
        inner.attr(color=style.RULE, style="rounded")
        yield inner


class PictureBudget:
    """Counts the parts of a picture, to refuse one that Graphviz would take minutes over.

    `laid_out` says whether Graphviz is to lay it out now. It is None for what we place ourselves.
    """

    def __init__(self, most: int, parts: str, hint: str, laid_out: bool | None = None) -> None:
        self._most = self._left = most * SOURCE_ALLOWANCE if laid_out is False else most
        self._parts = parts
        larger = f"; DOT source (-o x.dot) may be {SOURCE_ALLOWANCE} times as large"
        self._hint = hint + larger if laid_out else hint

    def spend(self, count: int = 1) -> None:
        self._left -= count
        if self._left < 0:
            message = f"the picture would pass the limit of {self._most:,} {self._parts}"
            raise LimitError.of("picture-limit", message, hint=self._hint)


def _one_line(text: str) -> str:
    return shorten(text, LONGEST_LABEL).translate(NOT_IN_XML).replace("\\", "\\\\")


def _attributes(attributes: dict[str, object]) -> str:
    return "".join(f' {name}="{value}"' for name, value in attributes.items())
