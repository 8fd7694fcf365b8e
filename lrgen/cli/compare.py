"""`lrgen compare`."""

from __future__ import annotations

from typing import Any

import click

from lrgen.cli.job import Job
from lrgen.cli.options import building_options, output_options
from lrgen.cli.output import Output
from lrgen.cli.reports import FORMATS, progress_bar, write_document
from lrgen.conflicts.compare import compare_methods
from lrgen.render.compare_report import comparison_as_json, comparison_document
from lrgen.render.text import to_json


@click.command()
@click.argument("grammar")
@building_options(method=False)
@click.option("--all", "every", is_flag=True, help="List every conflict, however many.")
@output_options(FORMATS)
def compare(every: bool, asked_format: str | None, path: str | None, **options: Any) -> None:
    """Compare the table methods, and show which removes which conflict.

    \b
    Examples:
      lrgen compare calc
      lrgen compare pp-attachment -o methods.html
    """
    job = Job(method=None, **options)
    output = Output.choose(FORMATS, asked_format, path, job.reads)
    grammar = job.read_grammar()
    with progress_bar("Building tables") as progress:
        comparison = compare_methods(
            grammar,
            backend=job.backend,
            ignore_precedence=job.ignore_precedence,
            max_states=job.max_states,
            progress=progress,
        )
    if output.format == "json":
        output.write_lines([to_json(comparison_as_json(comparison))])
    else:
        write_document(output, comparison_document(comparison, every))
