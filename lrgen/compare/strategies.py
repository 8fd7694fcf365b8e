"""The parsing strategies side by side on a user's inputs: their work, trees and conflicts."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lrgen.base.diagnostics import Source
from lrgen.base.errors import ParseError
from lrgen.compare.filters import FilterRow, compare_filters
from lrgen.compare.measuring import Measurement, Sample, measure, source_of_sample
from lrgen.conflicts.sites import CellId
from lrgen.grammar.model import Grammar, RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.table import Table
from lrgen.parsing.parser import Parser
from lrgen.runtime.lr import usable_categories
from lrgen.trees.tree import Tree

FINISHES = ("alone", "backed-up", "handed-over")


class ParseWork(NamedTuple):
    trees: int | float
    steps: int
    nodes: int
    delta_shifts: int
    decisions: int
    backups: int
    handovers: int
    seconds: float


class StrategyRun(NamedTuple):
    strategy: str
    work: ParseWork
    error: ParseError | None
    finished: str | None
    """One of `FINISHES`, if shift-first accepted the input."""


class StrategyTotal(NamedTuple):
    strategy: str
    work: ParseWork
    accepted: int
    finished: dict[str, int] | None


class SymbolSpan(NamedTuple):
    symbol: str
    start: int
    end: int


class Bracket(NamedTuple):
    """A node with its children, in a form that can be compared across trees."""

    whole: SymbolSpan
    children: tuple[SymbolSpan, ...]


class DistinctTree(NamedTuple):
    strategies: tuple[str, ...]
    """The strategies that found this tree."""
    brackets: tuple[Bracket, ...]
    """Its nodes that some other strategy's tree lacks, the smallest first."""


@dataclass(frozen=True, slots=True)
class Trial:
    source: Source
    tokens: int
    runs: tuple[StrategyRun, ...]
    trees: tuple[DistinctTree, ...]

    @property
    def differs(self) -> bool:
        return len(self.trees) > 1 or len({run.error is None for run in self.runs}) > 1


@dataclass(slots=True)
class MetConflict:
    kind: str
    state: StateId
    tokens: tuple[SymbolId, ...]
    """The lookahead; for shift/shift, the categories of the first word that met it."""
    rules: tuple[RuleId, ...]
    inputs: int = 0
    times: Counter[str] = field(default_factory=Counter)


@dataclass(frozen=True, slots=True)
class StrategyComparison:
    grammar: Grammar
    table: Table | None
    """None if it exceeded the limit on states."""
    backend: str
    totals: tuple[StrategyTotal, ...]
    trials: tuple[Trial, ...]
    conflicts: tuple[MetConflict, ...]
    """The most often met first."""
    filters: tuple[FilterRow, ...]
    """Empty if the chart strategy did not run."""
    left_out: str | None
    """Why some strategies did not run."""


def compare_strategies(
    parsers: Sequence[Parser],
    inputs: Sequence[Sample],
    progress: Callable[[int, int], None] | None = None,
    left_out: str | None = None,
) -> StrategyComparison:
    """The parsers share a table and a backend, and each has a strategy of its own."""
    grammar, backend = parsers[0].grammar, parsers[0].backend
    table = next((parser.table for parser in parsers if parser.strategy != "chart"), None)
    trials, charted = [], []
    met: dict[CellId, MetConflict] = {}
    for done, sample in enumerate(inputs):
        if progress:
            progress(done, len(inputs))
        measured = {parser.strategy: measure(parser, sample) for parser in parsers}
        source = source_of_sample(sample, measured[parsers[0].strategy], done + 1)
        if table is not None:
            _tally(met, table, measured)
        if "chart" in measured:
            charted.append(measured["chart"].tokens)
        runs = tuple(_run(*entry) for entry in measured.items())
        tokens = min(each.result.tokens for each in measured.values())
        trials.append(Trial(source, tokens, runs, _distinct_trees(measured)))
    totals = (_total(p.strategy, [t.runs[i] for t in trials]) for i, p in enumerate(parsers))
    ranked = sorted(met.values(), key=lambda c: (-c.times.total(), c.state, c.tokens))
    filters: tuple[FilterRow, ...] = ()
    if any(parser.strategy == "chart" for parser in parsers):
        filters = compare_filters(grammar, backend, charted, progress)
    found = tuple(totals), tuple(trials), tuple(ranked), filters
    return StrategyComparison(grammar, table, backend, *found, left_out)


def _run(strategy: str, measured: Measurement) -> StrategyRun:
    forest, stats = measured.result.forest, measured.result.stats
    counts = (stats.delta_shifts, stats.decisions, stats.backups, stats.handovers)
    work = ParseWork(
        forest.count() if forest else 0, stats.steps, stats.nodes, *counts, measured.seconds
    )
    finished = None
    if forest and strategy == "shift-first":
        finished = "handed-over" if stats.handovers else "backed-up" if stats.backups else "alone"
    return StrategyRun(strategy, work, measured.result.error, finished)


def _total(strategy: str, runs: Sequence[StrategyRun]) -> StrategyTotal:
    counts = [run.work.trees for run in runs]
    trees = math.inf if math.inf in counts else sum(counts)  # a huge int plus inf overflows
    sums = (sum(getattr(run.work, name) for run in runs) for name in ParseWork._fields[1:])
    work = ParseWork(trees, *sums)
    finished = {way: sum(run.finished == way for run in runs) for way in FINISHES}
    accepted = sum(run.error is None for run in runs)
    return StrategyTotal(strategy, work, accepted, finished if strategy == "shift-first" else None)


def _distinct_trees(measured: Mapping[str, Measurement]) -> tuple[DistinctTree, ...]:
    alike: dict[frozenset[Bracket], list[str]] = {}
    for strategy, each in measured.items():
        if each.tree is not None:
            alike.setdefault(_brackets(each.tree), []).append(strategy)
    shared = frozenset.intersection(*alike) if alike else frozenset()
    return tuple(
        DistinctTree(tuple(strategies), tuple(sorted(brackets - shared, key=_smallest_first)))
        for brackets, strategies in alike.items()
    )


def _smallest_first(bracket: Bracket) -> tuple[int, int, Bracket]:
    return bracket.whole.end - bracket.whole.start, bracket.whole.start, bracket


def _brackets(tree: Tree) -> frozenset[Bracket]:
    return frozenset(_bracket(node) for node in tree.walk() if isinstance(node, Tree))


def _bracket(node: Tree) -> Bracket:
    children = tuple(SymbolSpan(child.symbol, child.start, child.end) for child in node.parts)
    return Bracket(SymbolSpan(node.symbol, node.start, node.end), children)


def _tally(
    met: dict[CellId, MetConflict],
    table: Table,
    measured: Mapping[str, Measurement],
) -> None:
    cells = set()
    for strategy, each in measured.items():
        for state, terminal, position, times in each.conflicts:
            cells.add(cell := (state, terminal))
            if cell not in met and terminal < 0:
                usable = usable_categories(table, state, each.tokens.categories(position))
                met[cell] = MetConflict("shift/shift", state, tuple(usable), ())
            elif cell not in met:
                target, rules = table.options(state, terminal)
                kind = "reduce/reduce" if target is None else "shift/reduce"
                met[cell] = MetConflict(kind, state, (terminal,), rules)
            met[cell].times[strategy] += times
    for cell in cells:
        met[cell].inputs += 1
