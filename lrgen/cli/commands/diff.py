"""`lrgen diff`."""

from __future__ import annotations

import sys
from typing import Any

import click

from lrgen.base.diagnostics import Diagnostic, plural
from lrgen.cli.console import REJECTED, report
from lrgen.cli.job import Job
from lrgen.cli.options import building_options, output_options
from lrgen.cli.output import Output
from lrgen.cli.reports import FORMATS, search_options, write_document
from lrgen.compare.diff import diff_conflicts
from lrgen.parsing.parallel.progress import Progress
from lrgen.render.reports.diff import difference_as_json, difference_document


@click.command()
@click.argument("old")
@click.argument("new")
@building_options()
@search_options
@click.option("--check", is_flag=True, help="Exit with 1 if a conflict was added.")
@output_options(FORMATS)
def diff(
    old: str,
    new: str,
    every: bool,
    budget: int,
    limit: int,
    check: bool,
    asked_format: str | None,
    path: str | None,
    **options: Any,
) -> None:
    """Show the conflicts that an edit added and removed.

    Conflicts are matched by their items, so moving rules about changes nothing.

    \b
    Examples:
      lrgen diff calc pp-attachment
      lrgen diff pp-attachment calc --check --format markdown
    """
    output = Output.choose(FORMATS, asked_format, path, (old, new))
    before, after = (Job(name, **options).table() for name in (old, new))
    with Progress(title="Explaining conflicts") as bar:
        difference = diff_conflicts(before, after, budget=budget, limit=limit, progress=bar.reach)
    if output.format == "json":
        output.write_json(difference_as_json(difference))
    else:
        page = output.format == "html"
        write_document(output, difference_document(difference, every=every, page=page))
    if check and difference.added.count:
        message = f"the edit adds {plural(difference.added.count, 'conflict')}"
        report(Diagnostic("error", "new-conflicts", message))
        sys.exit(REJECTED)
