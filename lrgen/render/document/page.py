"""Self-contained HTML pages. Each template extends `templates/base.html`."""

from __future__ import annotations

import os
from functools import cache

import jinja2

from lrgen import __version__
from lrgen.base.diagnostics import printable
from lrgen.render import style
from lrgen.render.document.blocks import Document
from lrgen.render.tree.svg import draw


def page(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


def document_html(document: Document) -> str:
    return page("document.html", title=document.title, document=document)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(os.path.join(os.path.dirname(__file__), "..", "templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.globals.update(style=style, version=__version__, draw=draw)
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment
