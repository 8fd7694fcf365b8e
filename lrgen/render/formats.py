"""From a report and a format to its text. Commands and `Report.save` both come here."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias, TypeVar

from lrgen.base.diagnostics import listing
from lrgen.base.errors import UsageError, check_choice
from lrgen.base.io.files import write_atomically
from lrgen.compare.reports.base import Report
from lrgen.compare.reports.trace import ParseTrace
from lrgen.render.document.blocks import Document
from lrgen.render.document.text import document_markdown, document_text

_R = TypeVar("_R")
Renderer: TypeAlias = Callable[[_R], Document | Iterable[str]]
"""It gives a document, to be laid out in the format, or else the finished text in pieces."""

IMAGES = ("svg", "png", "pdf")
_SUFFIXES = {"text": ".txt", "markdown": ".md"}
"""That of any other format is its name."""


def renderers_of(report: Report) -> Mapping[str, Renderer[Any]]:
    if isinstance(report, ParseTrace):
        from lrgen.render.trace.formats import TRACE_FORMATS

        def of_one(name: str) -> Renderer[ParseTrace]:
            return lambda trace: TRACE_FORMATS[name]([(trace.name, [trace.run])])

        return {name: of_one(name) for name in TRACE_FORMATS}
    from lrgen.render.reports.formats import FORMATS

    return FORMATS[type(report)]


def chunks_of(report: Report, format: str) -> Iterable[str]:
    renderers = renderers_of(report)
    check_choice("format of this report", format, [f for f in renderers if f not in IMAGES])
    return laid_out(renderers[format](report), format)


def laid_out(content: Document | Iterable[str], format: str) -> Iterable[str]:
    if not isinstance(content, Document):
        return content
    if format == "html":
        from lrgen.render.document.page import document_html

        return [document_html(content)]
    return with_breaks((document_markdown if format == "markdown" else document_text)(content))


def with_breaks(lines: Iterable[str]) -> Iterator[str]:
    return (line + "\n" for line in lines)


def save_report(report: Report, path: str) -> None:
    renderers = renderers_of(report)
    formats = {_SUFFIXES.get(name, f".{name}"): name for name in renderers}
    if (format := formats.get(os.path.splitext(path)[1].lower())) is None:
        message = f"the name '{path}' does not tell a format of this report"
        hint = f"use the suffix {listing(formats, 'or')}"
        raise UsageError.of("unknown-format", message, hint=hint)
    chunks = laid_out(renderers[format](report), format)
    if format in IMAGES:
        from lrgen.render.scene.graphviz import lay_out

        write_atomically(path, lay_out("".join(chunks), format))
    else:
        write_atomically(path, chunks)
