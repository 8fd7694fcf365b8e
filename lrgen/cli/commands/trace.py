"""`lrgen trace`.

A row shows the stack and the input before its action: at most 8 entries of a stack, 4 stacks and 7
pieces of input. Under shift-first, `δ{7}` is a tag that postpones rule 7, and `[PP ...]` is a
subtree that went back to the input. Of several strategies, `--resolver` guides shift-first.

`html` is a page to step through, with several strategies side by side. `markdown`, `latex` and
`html-table` are tables for a handout. Charts show their arcs, and are not drawn. Traces come from
the Python backend. At most 200,000 steps are kept, and 1,000 on a page: the first, or those that
lead to the error.

JSON has one line for each run, with `strategy`, `accepted`, `steps`, and perhaps an `error` as in
`lrgen parse`. A chart's run also has `filter`.

JSON keys of a step:
    step, explanation: Its number from 1, and a sentence for people.
    action: `shift`, `reduce`, `accept` or `error`; under GLR `die`; under shift-first
        `delta-shift`, `pseudo-shift`, `decide`, `send-back`, `split`, `dead-end`, `back-up` or
        `hand-over`; in a chart `open`, `predict` or `extend`.
    position, state, token, target: The next token's index, the table cell, and the state pushed.
    rule, pure: The rule of a reduction, and under shift-first whether it is pure.
    postponed, passed_over: The rules that a δ-shift postpones, or that LR drops at a conflict.
    kind, candidates: On `decide` and `back-up`. The candidate taken is first. Each has `reduce` and
        `postponed`, or `token`.
    forked, merged, packed: What happened to GLR's stacks and forest.
    stacks: After the step, lists of entries with `state`, `symbol` and perhaps `tag`.
    input: After the step, pieces with `text`, and `subtree` if it was sent back.
    abridged: Whether `stacks` or `input` is cut short.
    start, end, dot, text, tokens: In a chart: a step's extent, an arc's dot, and a shifted word
        with its terminals.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import click

from lrgen.base.diagnostics import Source
from lrgen.base.errors import UsageError, check_choice
from lrgen.chart.chart import FILTERS
from lrgen.chart.tracing import ArcTrace
from lrgen.cli.console import REJECTED, note, report
from lrgen.cli.help import CommandWithSections
from lrgen.cli.job import Job
from lrgen.cli.options import grammar_options, input_options, output_options
from lrgen.cli.output import Output
from lrgen.compare.reports.arguments import refuse_features
from lrgen.compare.reports.trace import ARC_STRATEGIES, Tracer, tracer_of
from lrgen.grammar.model import Grammar
from lrgen.lr.table import Table
from lrgen.parsing.options import TABLE_STRATEGIES
from lrgen.parsing.parser import Parser
from lrgen.render.suffixes import IMAGES
from lrgen.render.trace.formats import (
    MOST_PAGE_STEPS,
    TRACE_FORMATS,
    Groups,
    arcs_are_not_drawn,
    named_runs,
)
from lrgen.runtime.trace import MOST_STEPS, Trace, Window

FORMATS = tuple(name for name in TRACE_FORMATS if name not in IMAGES)
MOST_PAGE_INPUTS = 20


def _strategies(_context: click.Context, _option: click.Parameter, value: str) -> list[str]:
    names = [name.strip() for name in value.split(",")]
    for name in names:
        check_choice("strategy to trace", name, (*TABLE_STRATEGIES, *ARC_STRATEGIES))
    if len(set(names)) < len(names) or ("auto" in names and len(names) > 1):
        raise click.BadParameter("a list names each strategy at most once, and not auto")
    return names


@click.command(cls=CommandWithSections)
@grammar_options
@input_options(strategy=False)
@click.option(
    "--strategy",
    "strategies",
    default="auto",
    callback=_strategies,
    metavar="NAME,...",
    help="lr, glr, shift-first, chart or earley, or several to compare. "
    "auto, the default, is LR if the table has no conflicts, and else GLR.",
)
@click.option(
    "--filter",
    type=click.Choice(list(FILTERS)),
    help="Trace a chart, with left-corner (lc) or look-ahead (la) filters: "
    "none, lc, la or lc-la.  [default: by the grammar]",
    metavar="NAME",
)
@click.option("--from", "first", type=click.IntRange(1), metavar="N", help="Start at step N.")
@click.option("--to", "last", type=click.IntRange(1), metavar="N", help="Stop after step N.")
@output_options(FORMATS)
def trace(
    strategies: list[str],
    first: int | None,
    last: int | None,
    asked_format: str | None,
    path: str | None,
    **options: Any,
) -> None:
    """Show a parse step by step.

    The input is FILES, --text, or standard input. A rejected one is traced up to the error.

    \b
    Examples:
      lrgen trace calc --text "1 + 2 * 3"
      lrgen trace calc --strategy glr,shift-first --text "1 + 2" -o trace.html
      lrgen trace calc --text "1 + 2 * 3" -o steps.tex
      lrgen trace pp-attachment --filter lc --text "I saw a man"
      lrgen trace pp-attachment --resolver high --text "I saw a man in the park"
      lrgen trace pp-attachment --text "I saw a man in the park" --from 7 -o gss.svg
    """
    job = Job(**options)
    output = Output.choose(FORMATS, asked_format, path, job.reads)
    if first and last and last < first:
        raise UsageError.of("bad-argument", f"--to {last} is before --from {first}")
    if job.filter and strategies == ["auto"]:
        strategies = ["chart"]
    on_page = output.format == "html"
    if (on_page or output.is_picture) and set(strategies) & set(ARC_STRATEGIES):
        raise arcs_are_not_drawn()
    grammar, get_table, inputs = job.grammar_and_inputs()
    refuse_features(grammar, "a trace")
    tracers = list(_tracers(job, grammar, get_table, strategies))
    if on_page and not 0 < len(inputs) <= MOST_PAGE_INPUTS:
        message = f"a page takes 1 to {MOST_PAGE_INPUTS} inputs, and there are {len(inputs):,}"
        raise UsageError.of("bad-argument", message)
    window = Window(first, last, MOST_PAGE_STEPS if on_page else MOST_STEPS)
    groups = [(job.name_of(source), _runs(tracers, source, window, on_page)) for source in inputs]
    traces = [run for _, runs in groups for run in runs]
    errors = {str(p): p for run in traces if run.error for p in run.error.diagnostics}
    try:
        if traces and not any(run.steps for run in traces):
            final = max(run.total for run in traces)
            raise UsageError.of("bad-argument", f"--from {first} is past the last step, {final}")
        output.write(TRACE_FORMATS[output.format](groups))
        _note_cuts(groups, window)
    finally:
        report(*errors.values())
    sys.exit(REJECTED if errors else 0)


def _tracers(
    job: Job, grammar: Grammar, get_table: Callable[[], Table], strategies: list[str]
) -> Iterator[Tracer]:
    """A tracer for each strategy. The resolvers go to shift-first, and the filter to chart.

    If that strategy is not listed they go to the first one, and `Parser` accepts or refuses them.
    """
    guided = "shift-first" if "shift-first" in strategies else strategies[0]
    filtered = "chart" if "chart" in strategies else strategies[0]
    table = cache(get_table)
    for name in strategies:
        parser = Parser(
            grammar if name in ARC_STRATEGIES else table(),
            name,
            job.backend,
            resolver=(job.resolvers or None) if name == guided else None,
            filter=job.filter if name == filtered else None,
            tagged=job.tagged,
        )
        yield tracer_of(parser)


def _runs(
    tracers: list[Tracer], source: Source, window: Window, in_step: bool
) -> list[Trace | ArcTrace]:
    """Trace one input by each strategy. With `in_step`, all cover the first one's positions."""
    lead = tracers[0](source, window)
    if in_step and isinstance(lead, Trace) and 0 < len(lead.steps) < lead.total:
        positions = [step.position for step in lead.steps]
        window = Window(most=window.most, positions=range(positions[0], max(positions) + 1))
    return [lead, *(tracer(source, window) for tracer in tracers[1:])]


def _note_cuts(groups: Groups, window: Window) -> None:
    for name, run in named_runs(groups):
        asked = range(1, run.total + 1)[(window.first or 1) - 1 : window.last]
        if run.steps and len(asked) > window.most:
            shown = f"steps {run.numbers[0]:,} to {run.numbers[-1]:,} of {run.total:,}"
            advice = f"the limit is {window.most:,}, so choose others with --from and --to"
            note("trace-window", f"{name}: showing {shown}; {advice}")
