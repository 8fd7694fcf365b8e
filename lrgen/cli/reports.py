"""What the commands that report on conflicts share: the search and the formats."""

from __future__ import annotations

import click

from lrgen.cli.encoding import Command
from lrgen.cli.output import Output
from lrgen.render.document.blocks import Document
from lrgen.render.document.text import document_markdown, document_text

FORMATS = ("text", "json", "markdown", "html")


def search_options(command: Command) -> Command:
    from lrgen.conflicts.explain import DEFAULT_BUDGET, DEFAULT_LIMIT

    for flag, default, about in (
        ("--limit", DEFAULT_LIMIT, "Explain at most N cells."),
        ("--budget", DEFAULT_BUDGET, "The steps that the whole search for examples may take."),
    ):
        about += f"  [default: {default}]"
        option = click.option(
            flag, type=click.IntRange(1), default=default, metavar="N", help=about
        )
        command = option(command)
    every = click.option("--all", "every", is_flag=True, help="Show the example of every cell.")
    return every(command)


def write_document(output: Output, document: Document) -> None:
    if output.format == "html":
        from lrgen.render.document.page import document_html

        output.write([document_html(document)])
    else:
        lines = document_markdown if output.format == "markdown" else document_text
        output.write_lines(lines(document))
