"""The trace of a chart as a table of text, and as JSON."""

from __future__ import annotations

from collections.abc import Iterator

from lrgen.base.diagnostics import printable
from lrgen.chart.tracing import ArcStep, ArcTrace
from lrgen.render.text import columns, shorten
from lrgen.render.trace.text import run_as_json

MOST_SYMBOLS = 12
"""How many of a rule's symbols are shown on each side of the dot."""


def arc_lines(trace: ArcTrace) -> Iterator[str]:
    rows = [("step", "action", "span", "arc")]
    for number, step in zip(trace.numbers, trace.steps, strict=True):
        span = f"{step.start}-{step.end}"
        rows.append((f"{number:>4}", step.action, span, printable(subject_of(trace, step))))
    return columns(rows)


def arcs_as_json(trace: ArcTrace) -> str:
    numbered = zip(trace.numbers, trace.steps, strict=True)
    steps = (_step_as_json(trace, *entry) for entry in numbered)
    return run_as_json({"strategy": trace.strategy, "filter": trace.filter}, trace.error, steps)


def _step_as_json(trace: ArcTrace, number: int, step: ArcStep) -> dict[str, object]:
    entry: dict[str, object] = {"step": number, "action": step.action}
    entry.update(start=step.start, end=step.end)
    if step.item is not None:
        entry.update(rule=trace.items.rule[step.item], dot=trace.items.dot(step.item))
    elif step.action == "shift":
        entry.update(text=trace.tokens.text(step.start), tokens=_categories(trace, step))
    return entry | {"explanation": subject_of(trace, step)}


def _categories(trace: ArcTrace, step: ArcStep) -> list[str]:
    return [trace.items.grammar.names[t] for t in trace.tokens.categories(step.start)]


def subject_of(trace: ArcTrace, step: ArcStep) -> str:
    items, grammar = trace.items, trace.items.grammar
    if step.item is not None:
        rule, dot = grammar.rules[items.rule[step.item]], items.dot(step.item)
        left, right = max(0, dot - MOST_SYMBOLS), dot + MOST_SYMBOLS
        before = ["..."] * (left > 0) + [grammar.names[s] for s in rule.rhs[left:dot]]
        after = [grammar.names[s] for s in rule.rhs[dot:right]] + ["..."] * (right < len(rule.rhs))
        return " ".join([grammar.names[rule.lhs], "→", *before, "•", *after])
    if step.action == "shift":
        text = shorten(trace.tokens.text(step.start), 40)
        return f"{text} as {' or '.join(_categories(trace, step))}".lstrip()
    return trace.error.diagnostics[0].message if trace.error else grammar.names[grammar.start]
