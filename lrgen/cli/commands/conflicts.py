"""`lrgen conflicts`."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import click

from lrgen.base.diagnostics import Diagnostic, plural
from lrgen.cli import reports
from lrgen.cli.console import REJECTED, report
from lrgen.cli.job import Job
from lrgen.cli.options import grammar_options, output_options, text_options
from lrgen.cli.output import Output
from lrgen.cli.reporting import has_inputs, write_report
from lrgen.compare.reports.explanation import explain_conflicts
from lrgen.lr.table import Table
from lrgen.render.reports.formats import CONFLICT_FORMATS

FORMATS = tuple(CONFLICT_FORMATS)


@click.command()
@grammar_options
@text_options("Parse")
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

    In an example, the dot is where the parser stands when it has to choose. Given FILES or
    --text, the groups are ranked by how often those inputs meet them. Standard input is read only
    for the file '-'.

    \b
    Examples:
      lrgen conflicts pp-attachment
      lrgen conflicts pp-attachment --text "I saw a man in the park"
      lrgen conflicts calc --settled --check
      lrgen conflicts calc --ignore-precedence -o conflicts.html
    """
    job = Job(**options)
    output = Output.choose(FORMATS, asked_format, path, job.reads)
    is_ranked = has_inputs(job, "rank by")
    table = job.table()
    found = explain_conflicts(
        table,
        inputs=job.inputs.whole() if is_ranked else None,
        tagged=job.tagged,
        budget=budget,
        limit=limit,
        all=every,
        settled=settled,
        backend=job.backend,
        progress=True,
    )
    write_report(output, replace(found, path=job.grammar))
    if check and (surprises := list(_unexpected(table))):
        report(*surprises)
        sys.exit(REJECTED)


def _unexpected(table: Table) -> Iterator[Diagnostic]:
    counts = (table.summary.shift_reduce, table.summary.reduce_reduce)
    kinds = (("shift/reduce", "%expect"), ("reduce/reduce", "%expect-rr"))
    for count, expected, (kind, word) in zip(counts, table.grammar.expect, kinds, strict=True):
        if count != (expected or 0):
            said = f"there is no {word}" if expected is None else f"{word} says {expected:,}"
            message = f"found {plural(count, f'{kind} conflict')}, but {said}"
            yield Diagnostic("error", "unexpected-conflicts", message)
