"""What the commands that report on conflicts share: the search, its progress bar, the formats."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

import click

from lrgen.cli.encoding import Command
from lrgen.cli.output import Output
from lrgen.render.document import Document
from lrgen.render.document_text import document_markdown, document_text

FORMATS = ("text", "json", "markdown", "html")

QUIET_SECONDS = 1.0
"""A run that is shorter shows no bar."""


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
        from lrgen.render.page import document_html

        output.write([document_html(document)])
    else:
        lines = document_markdown if output.format == "markdown" else document_text
        output.write_lines(lines(document))


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """Gives `progress(done, total)`. The bar is for a terminal, and is gone when the work ends."""
    start, update = time.monotonic(), None

    def progress(done: int, total: int) -> None:
        nonlocal update
        if update is None and sys.stderr.isatty() and time.monotonic() - start >= QUIET_SECONDS:
            update = _open_bar(title, stack)
        if update is not None:
            update(done, total)

    with ExitStack() as stack:
        yield progress


def _open_bar(title: str, stack: ExitStack) -> Callable[[int, int], None]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress

    columns = (title, BarColumn(), MofNCompleteColumn())
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = stack.enter_context(bar).add_task(title)
    return lambda done, total: bar.update(task, completed=done, total=total)
