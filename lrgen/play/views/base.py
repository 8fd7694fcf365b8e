"""What every view is."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple, TypeAlias

from lrgen.render.document.blocks import Document
from lrgen.render.formats import laid_out
from lrgen.render.text import Json

Exports: TypeAlias = Mapping[str, Callable[[], str]]

_DOCUMENT_FORMATS = {".html": "html", ".md": "markdown", ".tex": "latex", ".txt": "text"}


class PlayView(NamedTuple):
    shown: Json
    """One of `svg`, `html`, `frame`, `rows` and `text`, and what goes with it."""
    exports: Exports
    """By suffix, what makes the view as a file."""


def as_format(document: Document, format: str) -> str:
    return "".join(laid_out(document, format))


def document_exports(document: Document) -> dict[str, Callable[[], str]]:
    return {s: partial(as_format, document, name) for s, name in _DOCUMENT_FORMATS.items()}


def counter(label: str, least: int, count: int, blank: str) -> Json:
    """The field that chooses one of `count` things, which are numbered from `least`."""
    most = least + count - 1
    total = f"of {count:,}" if least else f"0 to {most:,}"
    return {"label": label, "least": least, "most": most, "total": total, "blank": blank}
