"""`lrgen conflicts`."""

from __future__ import annotations

import sys
from typing import Any

import click

from lrgen.cli import reports
from lrgen.cli.console import REJECTED, report
from lrgen.cli.job import Job
from lrgen.cli.options import grammar_options, output_options
from lrgen.cli.output import Output
from lrgen.conflicts.explain import explain_conflicts
from lrgen.lr.expectations import unexpected_conflicts
from lrgen.parsing.parallel.progress import Progress
from lrgen.render.reports.conflict_json import report_as_json
from lrgen.render.reports.conflicts import conflicts_document
from lrgen.render.reports.sarif import report_as_sarif

FORMATS = (*reports.FORMATS, "sarif")


@click.command()
@grammar_options
@reports.search_options
@click.option("--settled", is_flag=True, help="List the decisions that precedence made, too.")
@click.option("--check", is_flag=True, help="Exit with 1 if the counts differ from %expect.")
@output_options(FORMATS)
def conflicts(
    every: bool,
    budget: int,
    limit: int,
    settled: bool,
    check: bool,
    asked_format: str | None,
    path: str | None,
    **options: Any,
) -> None:
    """Explain a grammar's conflicts: their causes, examples and fixes.

    In an example, the dot is where the parser stands when it has to choose.

    \b
    Examples:
      lrgen conflicts pp-attachment
      lrgen conflicts calc --settled --check
      lrgen conflicts calc --ignore-precedence -o conflicts.html
    """
    job = Job(**options)
    output = Output.choose(FORMATS, asked_format, path, job.reads)
    table = job.table()
    with Progress(title="Explaining conflicts") as bar:
        found = explain_conflicts(table, budget=budget, limit=limit, progress=bar.reach)
    if output.format == "json":
        output.write_json(report_as_json(found, settled))
    elif output.format == "sarif":
        output.write_json(report_as_sarif(found, job.grammar))
    else:
        page = output.format == "html"
        document = conflicts_document(found, every=every, settled=settled, page=page)
        reports.write_document(output, document)
    if check and (surprises := unexpected_conflicts(table)):
        report(*surprises)
        sys.exit(REJECTED)
