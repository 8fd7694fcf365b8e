"""The strategies compared, for programs: JSON and CSV."""

from __future__ import annotations

from collections.abc import Iterator

from lrgen.base.diagnostics import printable
from lrgen.compare.filters import ChartCost, FilterRow
from lrgen.compare.methods import MethodComparison
from lrgen.compare.strategies import MetConflict, ParseWork, StrategyComparison, StrategyRun, Trial
from lrgen.conflicts.sites import shifting_items
from lrgen.lr.table import Table
from lrgen.render.reports.conflict_json import rule_as_json
from lrgen.render.reports.methods import methods_as_json
from lrgen.render.table.grid import csv_lines, inert
from lrgen.render.text import Json, error_as_json, exact_count

_LARGEST_NUMBER = 10**300
"""JSON readers overflow or refuse a little above this."""


def strategies_as_json(comparison: StrategyComparison, methods: MethodComparison | None) -> Json:
    table = comparison.table
    skipped: Json = {"grammar": comparison.grammar.name, "methods": [], "fates": []}
    return (methods_as_json(methods) if methods else skipped) | {
        "method": table.method if table else None,
        "backend": comparison.backend,
        "strategies": [
            {"strategy": t.strategy, "accepted": t.accepted, "finished": t.finished}
            | _figures(t.work)
            for t in comparison.totals
        ],
        "inputs": list(map(_trial, comparison.trials)),
        "conflicts": [_conflict(comparison, table, each) for each in comparison.conflicts]
        if table
        else [],
        "filters": [{"default": row.default} | _filter(row) for row in comparison.filters],
        "left_out": comparison.left_out,
    }


def strategies_csv(comparison: StrategyComparison) -> Iterator[str]:
    """A row for each input and strategy, then one for each filter's totals."""
    head = ("input", "line", "text", "tokens", "differs", "strategy", "accepted", "finished")
    extra = ("filter", "arcs", "memory", *(f"relative_{name}" for name in ChartCost._fields))
    names = (*head, *ParseWork._fields, *extra)
    yield from csv_lines([names])
    blanks = [None] * len(extra)
    for trial in comparison.trials:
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
    totals = ({"strategy": "chart"} | _filter(row) for row in comparison.filters)
    yield from csv_lines([total.get(name) for name in names] for total in totals)


def shifts_of(table: Table, conflict: MetConflict) -> list[str]:
    if conflict.kind != "shift/reduce":
        return []
    items = shifting_items(table, conflict.state, conflict.tokens[0])
    return list(map(table.automaton.items.text, items))


def _figures(work: ParseWork) -> Json:
    trees = work.trees if work.trees < _LARGEST_NUMBER else exact_count(work.trees)
    return work._asdict() | {"trees": trees, "seconds": round(work.seconds, 7)}


def _filter(row: FilterRow) -> Json:
    shares = {
        f"relative_{name}": share and round(share, 4)
        for name, share in zip(ChartCost._fields, row.relative, strict=True)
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
            for strategies, brackets in trial.trees
        ],
    }


def _run(run: StrategyRun) -> Json:
    entry: Json = {"strategy": run.strategy, "accepted": not run.error, "finished": run.finished}
    if run.error:
        entry["error"] = error_as_json(run.error)
    return entry | _figures(run.work)


def _conflict(comparison: StrategyComparison, table: Table, conflict: MetConflict) -> Json:
    grammar = comparison.grammar
    return {
        "kind": conflict.kind,
        "state": conflict.state,
        "tokens": [grammar.names[token] for token in conflict.tokens],
        "rules": [rule_as_json(grammar, rule) for rule in conflict.rules],
        "shifts": shifts_of(table, conflict),
        "inputs": conflict.inputs,
        "times": {
            t.strategy: conflict.times[t.strategy]
            for t in comparison.totals
            if t.strategy != "chart"
        },
    }
