"""Some traces in each format."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from lrgen.base.diagnostics import plural
from lrgen.base.errors import UsageError
from lrgen.chart.tracing import ArcTrace
from lrgen.compare.reports.trace import TraceStep
from lrgen.render.document.blocks import Block, Document, Section, Sheet
from lrgen.render.formats import laid_out, with_breaks
from lrgen.render.suffixes import IMAGES
from lrgen.render.table.report import rules_section
from lrgen.render.table.text import METHOD_NAMES, file_name
from lrgen.render.trace.arcs import arc_lines, arcs_as_json, subject_of
from lrgen.render.trace.narration import Narrator
from lrgen.render.trace.text import trace_as_json, trace_lines, trace_sheet
from lrgen.runtime.trace import Excerpt, Recorder, Trace, Window

MOST_PAGE_STEPS = 1000

Groups = Sequence[tuple[str, Sequence[Trace | ArcTrace]]]
"""For each input, its name and its runs."""


def named_runs(groups: Groups) -> list[tuple[str, Trace | ArcTrace]]:
    return [
        (f"{name} by {run.strategy}" if len(runs) > 1 else name, run)
        for name, runs in groups
        for run in runs
    ]


def steps_of(run: Trace | ArcTrace) -> Iterator[TraceStep]:
    if isinstance(run, ArcTrace):
        for number, arc in zip(run.numbers, run.steps, strict=True):
            rule = None if arc.item is None else run.items.rule[arc.item]
            yield TraceStep(number, arc.action, arc.end, None, rule, subject_of(run, arc))
        return
    say = Narrator(run).sentence
    for number, step in zip(run.numbers, run.steps, strict=True):
        rule = step.rule if step.action == "reduce" else None
        yield TraceStep(number, step.action, step.position, step.state, rule, say(number))


def arcs_are_not_drawn() -> UsageError:
    message = "the arcs of a chart are traced as text or JSON, or in a document, but not drawn"
    hint = "--format html-table lists them in HTML, and lrgen parse --forest draws the forest"
    return UsageError.of("bad-argument", message, hint=hint)


def _text(groups: Groups) -> Iterator[str]:
    named = named_runs(groups)
    for index, (name, run) in enumerate(named):
        if len(named) > 1:
            yield "\n" * (index > 0) + f"# {name}\n"
        lines = trace_lines(run, run.numbers) if isinstance(run, Trace) else arc_lines(run)
        yield from with_breaks(lines)


def trace_document(groups: Groups) -> Document:
    """The numbered rules, and a table of steps for each run."""
    named = named_runs(groups)
    if not named:
        return Document("Trace", "no input", [])
    table = next((run.table for _, run in named if isinstance(run, Trace)), None)
    blocks: list[Block] = [rules_section(table)] if table else []
    for name, run in named:
        verdict = f"{'rejected' if run.error else 'accepted'} in {plural(run.total, 'step')}"
        blocks.append(Section(name if named[1:] else "Steps", [_sheet(run)], note=verdict))
    first = named[0][1]
    grammar = first.table.grammar if isinstance(first, Trace) else first.items.grammar
    summary = "traced by " + ", ".join(dict.fromkeys(run.strategy for _, run in named))
    summary += f", with the {METHOD_NAMES[table.method]} table" if table else ""
    return Document(file_name(grammar), summary, blocks)


def _sheet(run: Trace | ArcTrace) -> Sheet:
    if isinstance(run, Trace):
        return trace_sheet(run, run.numbers)
    rows = [
        (str(number), arc.action, f"{arc.start}-{arc.end}", subject_of(run, arc))
        for number, arc in zip(run.numbers, run.steps, strict=True)
    ]
    return Sheet(rows, ("step", "action", "span", "arc"))


def _document(groups: Groups, format: str) -> Iterable[str]:
    return laid_out(trace_document(groups), format)


def _json(groups: Groups) -> Iterator[str]:
    return with_breaks(
        trace_as_json(run, run.numbers) if isinstance(run, Trace) else arcs_as_json(run)
        for _, run in named_runs(groups)
    )


def _html(groups: Groups) -> list[str]:
    from lrgen.render.trace.page import trace_html

    return [trace_html([(name, list(map(_for_page, _drawn(runs)))) for name, runs in groups])]


def _dot(groups: Groups, laid_out: bool) -> list[str]:
    from lrgen.render.trace.dot import trace_dot

    return [trace_dot([(run, run.numbers) for _, runs in groups for run in _drawn(runs)], laid_out)]


def _drawn(runs: Sequence[Trace | ArcTrace]) -> list[Trace]:
    if len(drawn := [run for run in runs if isinstance(run, Trace)]) < len(runs):
        raise arcs_are_not_drawn()
    return drawn


def _for_page(run: Trace) -> Trace:
    """Of more steps than a page holds, the first, or those that lead to the error."""
    if len(run.steps) <= MOST_PAGE_STEPS:
        return run
    recorder, whole = Recorder(Window(most=MOST_PAGE_STEPS)), run.excerpt
    for step in run.steps:
        recorder(step)
    part = recorder.excerpt(failed=run.error is not None and run.total in run.numbers)
    first, later = whole.first + part.first - 1, whole.acting_later | part.acting_later
    return replace(run, excerpt=Excerpt(part.steps, first, part.before or whole.before, later))


TRACE_FORMATS: dict[str, Callable[[Groups], Iterable[str]]] = {
    "text": _text,
    "json": _json,
    "dot": partial(_dot, laid_out=False),
    "html": _html,
    "html-table": partial(_document, format="html"),
    "markdown": partial(_document, format="markdown"),
    "latex": partial(_document, format="latex"),
    **dict.fromkeys(IMAGES, partial(_dot, laid_out=True)),
}
"""For an image, the renderer gives the source that Graphviz is to lay out."""
