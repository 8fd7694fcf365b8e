"""The step-through page: the data that `templates/trace*.js` draw."""

from __future__ import annotations

import os
from bisect import bisect_left
from collections.abc import Sequence
from itertools import groupby, zip_longest

from lrgen.base.diagnostics import printable
from lrgen.lr.table import Table
from lrgen.render.document.page import page
from lrgen.render.text import Json, shorten, to_json
from lrgen.render.trace.cells import TableExcerpt
from lrgen.render.trace.graphs import GraphStack, NodeTable, PlainStacks
from lrgen.render.trace.moments import moment_after
from lrgen.render.trace.narration import Narrator
from lrgen.render.trace.notes import GLOSSARY, is_choice, notes_on
from lrgen.runtime.trace import Trace

CONTEXT = 10
"""The tokens shown on each side of a position that a step visits."""
MOST_CANDIDATES = 6


def trace_html(groups: Sequence[tuple[str, Sequence[Trace]]]) -> str:
    """One page for some named inputs, each with its runs side by side."""
    inputs = []
    tables: dict[Table, TableExcerpt] = {}
    for name, traces in groups:
        if runs := [trace for trace in traces if trace.steps]:
            text = shorten(runs[0].arena.tokens.source.text[:200].strip(), 60)
            for run in runs:
                tables.setdefault(run.table, TableExcerpt(run.table, len(tables)))
            data = [_run(run, tables[run.table]) for run in runs]
            inputs.append({"name": f"{name}: {text}", "runs": data, "timeline": timeline(runs)})
    title = f"Trace of {os.path.basename(groups[0][1][0].table.grammar.name)}"
    excerpts = [excerpt.as_json() for excerpt in tables.values()]
    document = to_json({"inputs": inputs, "tables": excerpts, "glossary": GLOSSARY})
    return page("trace.html", title=title, data=document.replace("<", "\\u003c"))


def timeline(runs: Sequence[Trace]) -> list[list[int]]:
    """For each moment, how many steps each run has taken. All runs read a token together."""
    turns: dict[int, list[list[int]]] = {}
    for index, run in enumerate(runs):
        furthest = 0
        for count, step in enumerate(run.steps, 1):
            furthest = max(furthest, step.position)
            turns.setdefault(furthest, [[] for _ in runs])[index].append(count)
    moments = [[0] * len(runs)]
    for position in sorted(turns):
        # Aligned at the end, so that the runs shift a token at the same moment.
        rows = list(zip_longest(*(counts[::-1] for counts in turns[position]), fillvalue=0))
        for row in reversed(rows):
            moments.append(list(map(max, row, moments[-1])))
    return moments


def _run(trace: Trace, cells: TableExcerpt) -> Json:
    """`steps` begins with the configuration before the first step that was kept."""
    narrator = Narrator(trace)
    numbers = range(trace.numbers.start - 1, trace.numbers.stop)
    positions = [narrator.position_after(number) if number else 0 for number in numbers]
    shown = _near({*positions, *(step.position for step in trace.steps)}, len(narrator.tokens))
    nodes = NodeTable(narrator, shown)
    stacks = (GraphStack if trace.strategy == "glr" else PlainStacks)(narrator, nodes)
    steps = []
    for number, position in zip(numbers, positions, strict=True):
        entry: Json = {"position": position, "records": 0, **stacks.after(number)}
        if number:
            entry["records"] = narrator.step(number).records
        if number in trace.numbers:
            entry |= _step(narrator, number)
        else:
            start = f"before step {number + 1}" if number else "start: nothing has been read"
            entry |= {"action": "start", "sentence": start}
        steps.append(entry)
    tables = stacks.tables()
    for number, entry in zip(numbers, steps, strict=True):
        moment = moment_after(narrator, number)
        entry["now"] = now = cells.add(moment)
        if isinstance(stacks, GraphStack):
            now["vertices"] = list(map(stacks.vertices.get, moment.vertices))
    if trace.error and trace.steps[-1].action == "error":
        # Shift-first may have backed up, and so stand before the token at fault.
        steps[-1]["blamed"] = bisect_left(narrator.tokens.starts, trace.error.offset)
    problem = trace.error.diagnostics[0] if trace.error else None
    return {
        "strategy": trace.strategy,
        "skipped": numbers.start,
        "total": trace.total,
        "error": problem and printable("; ".join(filter(None, (problem.message, problem.hint)))),
        "words": _words(narrator, shown),
        "steps": steps,
        "table": cells.number,
        **tables,
        "phrases": nodes.table(),
    }


def _step(narrator: Narrator, number: int) -> Json:
    step = narrator.step(number)
    candidates = narrator.candidates(number)
    entry: Json = {
        "action": step.action,
        "sentence": printable(narrator.sentence(number)),
        "notes": notes_on(narrator, number),
        "choice": is_choice(step),
        "candidates": list(map(printable, candidates[:MOST_CANDIDATES])),
        "moreCandidates": max(0, len(candidates) - MOST_CANDIDATES),
    }
    return {key: value for key, value in entry.items() if value}


def _near(positions: set[int], end: int) -> list[int]:
    spans = (range(max(0, at - CONTEXT), min(end, at + CONTEXT) + 1) for at in positions)
    return sorted({position for span in spans for position in span})


def _words(narrator: Narrator, shown: list[int]) -> list[tuple[int, str | None]]:
    """The words with their positions, and None for each range that is left out."""
    words: list[tuple[int, str | None]] = [(0, None)] if shown[0] else []
    for _, run in groupby(enumerate(shown), lambda pair: pair[1] - pair[0]):
        words += [(position, narrator.word(position)) for _, position in run]
        if words[-1][0] < len(narrator.tokens):
            words.append((words[-1][0] + 1, None))
    return words
