"""`lrgen compare`.

With inputs, the methods are skipped for a table of over 1,000 states, unless `--all` is given. A
rejected input leaves the exit status at 0, and counts in the totals; one that a resolver rejects
adds only its time. CSV has a row for each input and strategy, and then one for each filter. In
JSON, an `error` is as in `lrgen parse`, and a rule as in `lrgen conflicts`.

A time is that of one run from ready tokens to one tree; with the resolver `ask`, it includes yours.
After a hand-over, shift-first's time includes GLR's, but its steps and nodes do not.

JSON keys:
    grammar: The name.
    methods: Each has `method` and `refused` (a reason, or null). If it was built, it has the keys
        of `lrgen table --summary`, `entries` (filled cells, gotos included) and `seconds`.
    fates: The conflicts, by the `methods` that have them, with their `count`. Each of the
        `conflicts` has `kind`, `rules` (those reduced by) and `tokens`.

With inputs:
    method, backend: What the strategies ran on. `method` is null if the table is refused.
    strategies: The totals: `strategy`, `accepted`, `finished` (counts, or null), and the figures
        `trees`, `steps`, `nodes`, `delta_shifts`, `decisions`, `backups`, `handovers` and
        `seconds`. `trees` is a string if it is infinite or has over 300 digits.
    left_out: Which strategies did not run and why, or null.
    filters: Each has `filter`, `default`, `arcs`, `memory`, `seconds`, `relative_arcs`,
        `relative_memory` and `relative_seconds`. A relative figure is null if the first row's is 0.
    inputs: Each has `input`, `line`, `text`, `tokens`, `differs`, `runs` and `readings`.
    runs: Each has `strategy`, `accepted`, `finished` (`alone`, `backed-up`, `handed-over` or null),
        `error` if it is rejected, and the figures.
    readings: Each has the `strategies` that share a tree, and the `phrases` that some other tree
        lacks, each with `symbol`, `start` and `end`.
    conflicts: Those that were met: `kind`, `state`, `tokens`, `rules` (reduced by), `shifts`
        (items), `inputs`, and `times` for each strategy.
"""

from __future__ import annotations

from typing import Any

import click

from lrgen.cli.console import note
from lrgen.cli.help import CommandWithSections
from lrgen.cli.job import Job
from lrgen.cli.options import building_options, input_options, output_options
from lrgen.cli.output import Output
from lrgen.cli.reports import has_inputs, write_report
from lrgen.compare.reports.comparison import Comparer
from lrgen.render.reports.formats import COMPARISON_FORMATS

FORMATS = tuple(COMPARISON_FORMATS)


@click.command(cls=CommandWithSections)
@click.argument("grammar")
@building_options(method=False)
@input_options(strategy=False)
@click.option(
    "--all",
    "every",
    is_flag=True,
    help="Cut no list short, and compare the methods however large the table.",
)
@output_options(FORMATS)
def compare(every: bool, asked_format: str | None, path: str | None, **options: Any) -> None:
    """Compare table methods and parsing strategies on a grammar.

    It shows each method's states and conflicts. Given FILES or --text, it also parses them by
    each strategy and chart filter. Standard input is read only for the file '-'.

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
