"""From a report and a format to its text. Commands and `Report.save` both come here."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias, TypeVar

from lrgen.base.errors import check_choice
from lrgen.base.io.files import write_atomically
from lrgen.compare.reports.base import Report
from lrgen.compare.reports.trace import ParseTrace
from lrgen.render.document.blocks import Document
from lrgen.render.document.text import document_markdown, document_text
from lrgen.render.suffixes import IMAGES, format_among

_R = TypeVar("_R")
Renderer: TypeAlias = Callable[[_R], Document | Iterable[str]]
"""It gives a document, to be laid out in the format, or else the finished text in pieces."""


def renderers_of(report: Report) -> Mapping[str, Renderer[Any]]:
    if isinstance(report, ParseTrace):
        from lrgen.render.trace.formats import TRACE_FORMATS

        def of_one(name: str) -> Renderer[ParseTrace]:
            return lambda trace: TRACE_FORMATS[name]([(trace._name, [trace._run])])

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
    if format == "latex":
        from lrgen.render.document.latex import document_latex

        return with_breaks(document_latex(content))
    return with_breaks((document_markdown if format == "markdown" else document_text)(content))


def with_breaks(lines: Iterable[str]) -> Iterator[str]:
    return (line + "\n" for line in lines)


def save_report(report: Report, path: str) -> None:
    renderers = renderers_of(report)
    format = format_among(renderers, path, "of this report")
    chunks = laid_out(renderers[format](report), format)
    if format in IMAGES:
        from lrgen.render.scene.graphviz import lay_out

        write_atomically(path, lay_out("".join(chunks), format))
    else:
        write_atomically(path, chunks)
