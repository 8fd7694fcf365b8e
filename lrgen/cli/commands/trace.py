"""`lrgen trace`."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import click

from lrgen.base.diagnostics import Source
from lrgen.base.errors import UsageError, check_choice
from lrgen.chart.chart import FILTERS
from lrgen.chart.tracing import ArcTrace, ArcTracer
from lrgen.cli.console import REJECTED, note, report
from lrgen.cli.job import Job
from lrgen.cli.options import grammar_options, input_options, output_options
from lrgen.cli.output import Output
from lrgen.compare.measuring import measure
from lrgen.grammar.model import Grammar
from lrgen.lr.table import Table
from lrgen.parsing.options import TABLE_STRATEGIES
from lrgen.parsing.parser import Parser
from lrgen.parsing.tracing import trace_of
from lrgen.render.trace.arcs import arc_lines, arcs_as_json
from lrgen.render.trace.text import trace_as_json, trace_lines
from lrgen.runtime.trace import MOST_STEPS, Trace, Window

FORMATS = ("text", "json", "dot", "html")
MOST_PAGE_STEPS = 1000
MOST_PAGE_INPUTS = 20

ARC_STRATEGIES = ("chart", "earley")

Tracer = Callable[[Source, Window], Trace | ArcTrace]
Groups = list[tuple[str, list[Trace | ArcTrace]]]
"""For each input, its name and its runs."""


def _strategies(_context: click.Context, _option: click.Parameter, value: str) -> list[str]:
    names = [name.strip() for name in value.split(",")]
    for name in names:
        check_choice("strategy to trace", name, (*TABLE_STRATEGIES, *ARC_STRATEGIES))
    if len(set(names)) < len(names) or ("auto" in names and len(names) > 1):
        raise click.BadParameter("a list names each strategy at most once, and not auto")
    return names


@click.command()
@grammar_options
@input_options(strategy=False)
@click.option(
    "--strategy",
    "strategies",
    default="auto",
    callback=_strategies,
    metavar="NAME[,NAME...]",
    help="lr, glr, shift-first, chart or earley, or several to compare. "
    "auto, the default, is LR if the table has no conflicts, and else GLR.",
)
@click.option(
    "--filter",
    type=click.Choice(list(FILTERS)),
    help="Trace a chart, with left-corner and look-ahead filters.  [default: by the grammar]",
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
        message = "the arcs of a chart are traced as text or JSON, not as a picture or a page"
        hint = "lrgen parse --forest draws the forest that a chart finds"
        raise UsageError.of("bad-argument", message, hint=hint)
    grammar, get_table, inputs = job.grammar_and_inputs()
    job.refuse_features(grammar, "a trace")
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
        _write(output, groups)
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
        if name in ARC_STRATEGIES:
            yield partial(_trace_arcs, parser, ArcTracer(grammar, name, job.filter))
        else:
            yield partial(trace_of, parser)


def _trace_arcs(parser: Parser, tracer: ArcTracer, source: Source, window: Window) -> ArcTrace:
    parsed = measure(parser, source)
    return tracer.trace(parsed.tokens, parsed.result.error, window)


def _runs(
    tracers: list[Tracer], source: Source, window: Window, in_step: bool
) -> list[Trace | ArcTrace]:
    """Trace one input by each strategy. With `in_step`, all cover the first one's positions."""
    lead = tracers[0](source, window)
    if in_step and isinstance(lead, Trace) and 0 < len(lead.steps) < lead.total:
        positions = [step.position for step in lead.steps]
        window = Window(most=window.most, positions=range(positions[0], max(positions) + 1))
    return [lead, *(tracer(source, window) for tracer in tracers[1:])]


def _write(output: Output, groups: Groups) -> None:
    drawn = [(name, [run for run in runs if isinstance(run, Trace)]) for name, runs in groups]
    if output.format == "html":
        from lrgen.render.trace.page import trace_html

        output.write([trace_html(drawn)])
    elif output.is_picture:
        from lrgen.render.trace.dot import trace_dot

        windows = [(run, run.numbers) for _, runs in drawn for run in runs]
        output.write([trace_dot(windows, output.is_image)])
    elif output.format == "json":
        output.write_lines(
            trace_as_json(run, run.numbers) if isinstance(run, Trace) else arcs_as_json(run)
            for _, run in _named(groups)
        )
    else:
        output.write_lines(_tables(groups))


def _named(groups: Groups) -> list[tuple[str, Trace | ArcTrace]]:
    return [
        (f"{name} by {run.strategy}" if len(runs) > 1 else name, run)
        for name, runs in groups
        for run in runs
    ]


def _tables(groups: Groups) -> Iterator[str]:
    named = _named(groups)
    for index, (name, run) in enumerate(named):
        if len(named) > 1:
            yield "\n" * (index > 0) + f"# {name}"
        yield from trace_lines(run, run.numbers) if isinstance(run, Trace) else arc_lines(run)


def _note_cuts(groups: Groups, window: Window) -> None:
    for name, run in _named(groups):
        asked = range(1, run.total + 1)[(window.first or 1) - 1 : window.last]
        if run.steps and len(asked) > window.most:
            shown = f"steps {run.numbers[0]:,} to {run.numbers[-1]:,} of {run.total:,}"
            advice = f"the limit is {window.most:,}, so choose others with --from and --to"
            note("trace-window", f"{name}: showing {shown}; {advice}")
