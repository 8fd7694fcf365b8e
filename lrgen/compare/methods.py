"""One grammar under every table method: the costs, and which conflicts each method leaves."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass

from lrgen.base.errors import LimitError
from lrgen.conflicts.sites import CompetingActions, Key, Site, conflict_sites, group_by_actions
from lrgen.grammar.model import Grammar
from lrgen.lr.build import build_table
from lrgen.lr.table import METHODS, Summary, Table


@dataclass(frozen=True, slots=True)
class TableBuild:
    method: str
    summary: Summary
    entries: int
    """The filled cells of the table, gotos included."""
    seconds: float


@dataclass(frozen=True, slots=True)
class RefusedBuild:
    method: str
    reason: str


@dataclass(frozen=True, slots=True)
class MethodConflicts:
    """The conflicts that exactly these methods have."""

    methods: tuple[str, ...]
    count: int
    """A conflict is a token with two competing items, however many states show it."""
    competing: tuple[CompetingActions, ...]


@dataclass(frozen=True, slots=True)
class MethodComparison:
    grammar: Grammar
    results: tuple[TableBuild | RefusedBuild, ...]
    """From the weakest method to the strongest."""
    fates: tuple[MethodConflicts, ...]
    """Those that survive the strongest methods come first."""

    @property
    def builds(self) -> list[TableBuild]:
        return [result for result in self.results if isinstance(result, TableBuild)]


def compare_methods(
    grammar: Grammar,
    *,
    backend: str | None = None,
    ignore_precedence: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> MethodComparison:
    """Raises `LimitError` only if no method fits in the limit of states."""
    results: list[TableBuild | RefusedBuild] = []
    methods_of: dict[Key, tuple[str, ...]] = {}
    sites: dict[Key, Site] = {}
    for done, method in enumerate(METHODS):
        if progress:
            progress(done, len(METHODS))
        start = time.perf_counter()
        try:
            table = build_table(
                grammar,
                method,
                backend=backend,
                ignore_precedence=ignore_precedence,
            )
        except LimitError as error:
            if not results:  # the others have at least as many states as the first
                raise
            results.append(RefusedBuild(method, error.diagnostics[0].message))
            continue
        seconds = time.perf_counter() - start
        results.append(TableBuild(method, table.summary, _entries(table), seconds))
        for key, site in conflict_sites(table).items():
            methods_of[key] = (*methods_of.get(key, ()), method)
            if key not in sites or site.actions < sites[key].actions:
                sites[key] = site
    alike: dict[tuple[str, ...], list[Site]] = {}
    for key, methods in methods_of.items():
        alike.setdefault(methods, []).append(sites[key])
    order = sorted(alike, key=lambda ms: [METHODS.index(m) for m in reversed(ms)], reverse=True)
    fates = (MethodConflicts(ms, len(alike[ms]), group_by_actions(alike[ms])) for ms in order)
    return MethodComparison(grammar, tuple(results), tuple(fates))


def _entries(table: Table) -> int:
    """The transitions, and the other terminals on which a state reduces or accepts."""
    automaton = table.automaton
    entries = len(automaton.successors.values)
    for state in table.states:
        if automaton.reductions.indices(state) or state == automaton.accept_state:
            entries += table.acceptable(state).bit_count() - len(automaton.shift_targets(state))
    return entries
