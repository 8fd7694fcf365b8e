"""`lrgen compare`."""

from __future__ import annotations

from typing import Any

import click

from lrgen.cli.console import note
from lrgen.cli.job import Job
from lrgen.cli.options import building_options, input_options, output_options
from lrgen.cli.output import Output
from lrgen.cli.reports import has_inputs, write_report
from lrgen.compare.reports.comparison import Comparer
from lrgen.render.reports.formats import COMPARISON_FORMATS

FORMATS = tuple(COMPARISON_FORMATS)


@click.command()
@click.argument("grammar")
@building_options(method=False)
@input_options(strategy=False)
@click.option("--all", "every", is_flag=True, help="List everything, however much.")
@output_options(FORMATS)
def compare(every: bool, asked_format: str | None, path: str | None, **options: Any) -> None:
    """Compare the table methods, and on inputs the strategies and the chart filters.

    The input is FILES or --text. Standard input is read only for the file '-'.

    \b
    Examples:
      lrgen compare calc
      lrgen compare pp-attachment --resolver high --text "I saw a man in the park"
      lrgen compare pp-attachment --text "I saw a man in the park" -o report.html
    """
    job = Job(method=None, **options)
    output = Output.choose(FORMATS, asked_format, path, job.reads)
    is_csv, resolver = output.format == "csv", job.resolvers or None
    comparer = Comparer(
        job.lines, job.tagged, resolver, every, job.ignore_precedence, job.backend, progress=True
    )
    if has_inputs(job, "compare on", {"--resolver": resolver, "CSV": is_csv}):
        found = comparer.compare(*job.grammar_and_inputs(), with_methods=not is_csv)
    else:
        found = comparer.compare(job.read_grammar(), job.table, None)
    if is_csv and found._of_strategies and (left_out := found._of_strategies.left_out):
        note("left-out", f"left out: {left_out}")
    write_report(output, found)
