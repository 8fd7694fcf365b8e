"""`lrgen compare`."""

from __future__ import annotations

from typing import Any

import click

from lrgen.cli import reports
from lrgen.cli.job import Job
from lrgen.cli.options import building_options, input_options, output_options
from lrgen.cli.output import Output
from lrgen.cli.reports import progress_bar, write_document
from lrgen.conflicts.compare import Comparison, compare_methods
from lrgen.conflicts.strategies import compare_strategies
from lrgen.errors import UsageError
from lrgen.grammar.model import Grammar
from lrgen.parser import TABLE_STRATEGIES, Parser
from lrgen.render.compare_report import comparison_as_json, comparison_document
from lrgen.render.strategy_data import contest_as_json, contest_csv
from lrgen.render.strategy_report import contest_document
from lrgen.render.text import to_json

FORMATS = (*reports.FORMATS, "csv")

MOST_STATES = 1000
"""With input, the other methods are tried only beside a table of at most this size."""


@click.command()
@click.argument("grammar")
@building_options(method=False)
@input_options(strategy=False)
@click.option("--all", "every", is_flag=True, help="List everything, however much.")
@output_options(FORMATS)
def compare(every: bool, asked_format: str | None, path: str | None, **options: Any) -> None:
    """Compare the table methods, and on inputs the strategies.

    The input is FILES or --text. Standard input is read only for the file '-'.

    \b
    Examples:
      lrgen compare calc
      lrgen compare pp-attachment --resolver high --text "I saw a man in the park"
      lrgen compare pp-attachment --text "I saw a man in the park" -o report.html
    """
    job = Job(method=None, **options)
    output = Output.choose(FORMATS, asked_format, path, job.reads)
    if job.files or job.texts:
        _write_strategies(job, output, every)
        return
    flags = {"--lines": job.lines, "--tagged": job.tagged, "--resolver": job.resolvers}
    for flag, given in (flags | {"CSV": output.format == "csv"}).items():
        if given:
            hint = "give files, --text, or - for standard input"
            raise UsageError.of("bad-argument", f"{flag} needs input to compare on", hint=hint)
    comparison = _methods(job, job.read_grammar())
    if output.format == "json":
        output.write_lines([to_json(comparison_as_json(comparison))])
    else:
        write_document(output, comparison_document(comparison, every))


def _methods(job: Job, grammar: Grammar) -> Comparison:
    with progress_bar("Building tables") as progress:
        return compare_methods(
            grammar,
            backend=job.backend,
            ignore_precedence=job.ignore_precedence,
            max_states=job.max_states,
            progress=progress,
        )


def _write_strategies(job: Job, output: Output, every: bool) -> None:
    table, inputs = job.table_and_inputs()
    resolvers = {"shift-first": job.resolvers or None}
    parsers = [
        Parser(table, strategy, job.backend, resolver=resolvers.get(strategy), tagged=job.tagged)
        for strategy in TABLE_STRATEGIES
        if strategy != "auto"
    ]
    with progress_bar("Parsing") as progress:  # a bar would overwrite the questions of `ask`
        contest = compare_strategies(parsers, inputs, None if "ask" in job.resolvers else progress)
    if output.format == "csv":
        output.write_lines(contest_csv(contest))
        return
    methods = _methods(job, table.grammar) if every or len(table.states) <= MOST_STATES else None
    if output.format == "json":
        output.write_lines([to_json(contest_as_json(contest, methods))])
    else:
        plots = output.format == "html"
        write_document(output, contest_document(contest, methods, job.name_of, every, plots))
