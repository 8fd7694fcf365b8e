"""`lrgen grammars`."""

from __future__ import annotations

import os

import click

from lrgen.base.errors import check_choice
from lrgen.base.io.text import read_source
from lrgen.cli.help import CommandWithSections
from lrgen.cli.output import Output
from lrgen.readers import syntax_of
from lrgen.readers.bundled import bundled_grammars
from lrgen.readers.notation import NOTATIONS
from lrgen.render.text import columns


@click.command(cls=CommandWithSections)
@click.argument("name", required=False)
def grammars(name: str | None) -> None:
    """List the bundled grammars, or print the source of one.

    \b
    Examples:
      lrgen grammars
      lrgen grammars calc > mine.lrg
    """
    bundled, output = bundled_grammars(), Output("text")
    if name is not None:
        check_choice("bundled grammar", name, bundled)
        output.write([read_source(bundled[name]).text])
        return
    rows = []
    for name, path in bundled.items():
        rows.append((name, _first_line(path, NOTATIONS[syntax_of(path) or "lrg"].comment)))
        if sample := _first_line(os.path.splitext(path)[0] + ".txt"):
            rows.append(("", f"sample: {sample}"))
    output.write_lines(columns(rows))


def _first_line(path: str, prefix: str = "") -> str:
    """The first line that has the prefix, without it."""
    lines = read_source(path).text.splitlines() if os.path.exists(path) else []
    return next((line[len(prefix) :].strip() for line in lines if line.startswith(prefix)), "")
