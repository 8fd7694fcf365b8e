"""One grammar under every table method: the costs, and which conflicts each method leaves."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass

from lrgen.base.errors import LimitError
from lrgen.conflicts.sites import Clash, Key, Site, census, clashes
from lrgen.grammar.model import Grammar
from lrgen.lr.build import METHODS, build_table
from lrgen.lr.table import Summary, Table


@dataclass(frozen=True, slots=True)
class Build:
    method: str
    summary: Summary
    entries: int
    """The filled cells of the table, gotos included."""
    seconds: float


@dataclass(frozen=True, slots=True)
class Refusal:
    method: str
    reason: str


@dataclass(frozen=True, slots=True)
class Fate:
    """The conflicts that are in the tables of just these methods."""

    methods: tuple[str, ...]
    count: int
    """A conflict is a token with two competing items, however many states show it."""
    clashes: tuple[Clash, ...]


@dataclass(frozen=True, slots=True)
class Comparison:
    grammar: Grammar
    results: tuple[Build | Refusal, ...]
    """From the weakest method to the strongest."""
    fates: tuple[Fate, ...]
    """Those that last longest first."""

    @property
    def builds(self) -> list[Build]:
        return [result for result in self.results if isinstance(result, Build)]


def compare_methods(
    grammar: Grammar,
    *,
    backend: str | None = None,
    ignore_precedence: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Comparison:
    """Raises `LimitError` only if no method fits in the limit of states."""
    results: list[Build | Refusal] = []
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
            results.append(Refusal(method, error.diagnostics[0].message))
            continue
        seconds = time.perf_counter() - start
        results.append(Build(method, table.summary, _entries(table), seconds))
        for key, site in census(table).items():
            methods_of[key] = (*methods_of.get(key, ()), method)
            if key not in sites or site.actions < sites[key].actions:
                sites[key] = site
    alike: dict[tuple[str, ...], list[Site]] = {}
    for key, methods in methods_of.items():
        alike.setdefault(methods, []).append(sites[key])
    order = sorted(alike, key=lambda ms: [METHODS.index(m) for m in reversed(ms)], reverse=True)
    fates = (Fate(methods, len(alike[methods]), clashes(alike[methods])) for methods in order)
    return Comparison(grammar, tuple(results), tuple(fates))


def _entries(table: Table) -> int:
    """The transitions, and the other terminals on which a state reduces or accepts."""
    automaton = table.automaton
    entries = len(automaton.successors.values)
    for state in table.states:
        if automaton.reductions.indices(state) or state == automaton.accept_state:
            entries += table.acceptable(state).bit_count() - len(automaton.shift_targets(state))
    return entries
