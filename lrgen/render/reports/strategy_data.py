"""The strategies compared, for programs: JSON and CSV."""

from __future__ import annotations

from collections.abc import Iterator

from lrgen.base.diagnostics import printable
from lrgen.compare.filters import Cost, FilterRow
from lrgen.compare.methods import Comparison
from lrgen.compare.strategies import Contest, MetConflict, Run, Trial, Work
from lrgen.conflicts.sites import shifting_items
from lrgen.lr.table import Table
from lrgen.render.reports.conflict_json import rule_as_json
from lrgen.render.reports.methods import comparison_as_json
from lrgen.render.table.grid import csv_lines, inert
from lrgen.render.text import Json, error_as_json, exact_count

_LARGEST_NUMBER = 10**300
"""JSON readers overflow or refuse a little above this."""


def contest_as_json(contest: Contest, methods: Comparison | None) -> Json:
    table = contest.table
    skipped: Json = {"grammar": contest.grammar.name, "methods": [], "fates": []}
    return (comparison_as_json(methods) if methods else skipped) | {
        "method": table.method if table else None,
        "backend": contest.backend,
        "strategies": [
            {"strategy": t.strategy, "accepted": t.accepted, "finished": t.finished}
            | _figures(t.work)
            for t in contest.totals
        ],
        "inputs": list(map(_trial, contest.trials)),
        "conflicts": [_conflict(contest, table, each) for each in contest.conflicts]
        if table
        else [],
        "filters": [{"default": row.default} | _filter(row) for row in contest.filters],
        "left_out": contest.left_out,
    }


def contest_csv(contest: Contest) -> Iterator[str]:
    """A row for each input and strategy, then one for each filter's totals."""
    head = ("input", "line", "text", "tokens", "differs", "strategy", "accepted", "finished")
    extra = ("filter", "arcs", "memory", *(f"relative_{name}" for name in Cost._fields))
    names = (*head, *Work._fields, *extra)
    yield from csv_lines([names])
    blanks = [None] * len(extra)
    for trial in contest.trials:
        source = trial.source
        name, text = (inert(printable(" ".join(s.split()))) for s in (source.name, source.text))
        lead = (name, source.first_line, text, trial.tokens, int(trial.differs))
        yield from csv_lines(
            (
                *lead,
                run.strategy,
                int(not run.error),
                run.finished,
                *_figures(run.work).values(),
                *blanks,
            )
            for run in trial.runs
        )
    totals = ({"strategy": "chart"} | _filter(row) for row in contest.filters)
    yield from csv_lines([total.get(name) for name in names] for total in totals)


def shifts_of(table: Table, conflict: MetConflict) -> list[str]:
    if conflict.kind != "shift/reduce":
        return []
    items = shifting_items(table, conflict.state, conflict.tokens[0])
    return list(map(table.automaton.items.text, items))


def _figures(work: Work) -> Json:
    trees = work.trees if work.trees < _LARGEST_NUMBER else exact_count(work.trees)
    return work._asdict() | {"trees": trees, "seconds": round(work.seconds, 7)}


def _filter(row: FilterRow) -> Json:
    shares = {
        f"relative_{name}": share and round(share, 4)
        for name, share in zip(Cost._fields, row.relative, strict=True)
    }
    cost = row.cost._asdict() | {"seconds": round(row.cost.seconds, 7)}
    return {"filter": row.filter, **cost, **shares}


def _trial(trial: Trial) -> Json:
    return {
        "input": trial.source.name,
        "line": trial.source.first_line,
        "text": trial.source.text,
        "tokens": trial.tokens,
        "differs": trial.differs,
        "runs": list(map(_run, trial.runs)),
        "readings": [
            {"strategies": strategies, "phrases": [b.whole._asdict() for b in brackets]}
            for strategies, brackets in trial.readings
        ],
    }


def _run(run: Run) -> Json:
    entry: Json = {"strategy": run.strategy, "accepted": not run.error, "finished": run.finished}
    if run.error:
        entry["error"] = error_as_json(run.error)
    return entry | _figures(run.work)


def _conflict(contest: Contest, table: Table, conflict: MetConflict) -> Json:
    grammar = contest.grammar
    return {
        "kind": conflict.kind,
        "state": conflict.state,
        "tokens": [grammar.names[token] for token in conflict.tokens],
        "rules": [rule_as_json(grammar, rule) for rule in conflict.rules],
        "shifts": shifts_of(table, conflict),
        "inputs": conflict.inputs,
        "times": {
            t.strategy: conflict.times[t.strategy] for t in contest.totals if t.strategy != "chart"
        },
    }
