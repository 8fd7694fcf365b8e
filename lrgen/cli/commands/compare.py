"""`lrgen compare`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import click

from lrgen.base.diagnostics import Source
from lrgen.base.errors import LimitError, UsageError
from lrgen.cli import reports
from lrgen.cli.console import note
from lrgen.cli.job import Job
from lrgen.cli.options import building_options, input_options, output_options
from lrgen.cli.output import Output
from lrgen.cli.reports import write_document
from lrgen.compare.methods import MethodComparison, compare_methods
from lrgen.compare.strategies import compare_strategies
from lrgen.grammar.model import Grammar
from lrgen.lr.table import Table
from lrgen.parsing.options import TABLE_STRATEGIES
from lrgen.parsing.parallel.progress import Progress
from lrgen.parsing.parser import Parser
from lrgen.render.reports.methods import methods_as_json, methods_document
from lrgen.render.reports.strategies import strategies_document
from lrgen.render.reports.strategy_data import strategies_as_json, strategies_csv

FORMATS = (*reports.FORMATS, "csv")

MOST_STATES = 1000
"""When there is input, table methods are compared only if the table has at most so many states."""
MOST_CHART_TOKENS = 1000
"""An unfiltered chart is quadratic even on a plain list."""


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
        output.write_json(methods_as_json(comparison))
    else:
        write_document(output, methods_document(comparison, every))


def _methods(job: Job, grammar: Grammar) -> MethodComparison:
    with Progress(title="Building tables") as bar:
        return compare_methods(
            grammar,
            backend=job.backend,
            ignore_precedence=job.ignore_precedence,
            progress=bar.reach,
        )


def _parsers(
    job: Job, grammar: Grammar, get_table: Callable[[], Table], inputs: list[Source], every: bool
) -> tuple[list[Parser], str | None]:
    """The strategies that can run, and why any others cannot."""
    chart = partial(Parser, grammar, "chart", job.backend, tagged=job.tagged)
    try:
        table = get_table()
    except LimitError as error:
        reason = error.diagnostics[0].message
        return [chart()], f"LR, GLR and shift-first, since {reason} (see --max-states)"
    resolvers = {"shift-first": job.resolvers or None}
    parsers = [
        Parser(table, strategy, job.backend, resolver=resolvers.get(strategy), tagged=job.tagged)
        for strategy in TABLE_STRATEGIES
        if strategy != "auto"
    ]
    if not every and any(parsers[0].run(source).tokens > MOST_CHART_TOKENS for source in inputs):
        return parsers, f"charts, since an input has over {MOST_CHART_TOKENS:,} tokens (see --all)"
    return [*parsers, chart()], None


def _write_strategies(job: Job, output: Output, every: bool) -> None:
    grammar, get_table, inputs = job.grammar_and_inputs()
    job.refuse_features(grammar, "a comparison of strategies")
    parsers, left_out = _parsers(job, grammar, get_table, inputs, every)
    with Progress(title="Parsing") as bar:  # a bar would overwrite the questions of `ask`
        comparison = compare_strategies(
            parsers, inputs, None if "ask" in job.resolvers else bar.reach, left_out
        )
    if output.format == "csv":
        if left_out:
            note("left-out", f"left out: {left_out}")
        output.write_lines(strategies_csv(comparison))
        return
    wanted = comparison.table is not None and (every or len(comparison.table.states) <= MOST_STATES)
    methods = _methods(job, grammar) if wanted else None
    if output.format == "json":
        output.write_json(strategies_as_json(comparison, methods))
    else:
        plots = output.format == "html"
        write_document(output, strategies_document(comparison, methods, job.name_of, every, plots))
