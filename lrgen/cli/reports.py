"""What the commands that report on conflicts share: the search and the formats."""

from __future__ import annotations

import click

from lrgen.cli.options import Command, count_option
from lrgen.cli.output import Output
from lrgen.render.document.blocks import Document

FORMATS = ("text", "json", "markdown", "html")


def search_options(command: Command) -> Command:
    from lrgen.conflicts.explain import DEFAULT_BUDGET, DEFAULT_LIMIT

    limit = count_option("--limit", DEFAULT_LIMIT, "Explain at most N cells.")
    about = "The steps that the whole search for examples may take."
    budget = count_option("--budget", DEFAULT_BUDGET, about)
    every = click.option("--all", "every", is_flag=True, help="Show the example of every cell.")
    return every(budget(limit(command)))


def write_document(output: Output, document: Document) -> None:
    if output.format == "html":
        from lrgen.render.document.page import document_html

        output.write([document_html(document)])
        return
    from lrgen.render.document.terminal import document_lines
    from lrgen.render.document.text import WIDTH, document_markdown

    if output.format == "markdown":
        output.write_lines(document_markdown(document))
    else:
        output.write_styled(document_lines(document, output.display.width or WIDTH))
