"""The conflicts that an edit of a grammar added and removed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from lrgen.conflicts.explain import DEFAULT_BUDGET, DEFAULT_LIMIT, explain_conflicts
from lrgen.conflicts.model import ConflictReport
from lrgen.conflicts.sites import CompetingActions, Key, Site, conflict_sites, group_by_actions
from lrgen.lr.table import SharedWord, Table


@dataclass(frozen=True, slots=True)
class UniqueConflicts:
    """The conflicts that only one of the two tables has."""

    table: Table
    count: int
    """A conflict is a token with two competing items, however many states show it."""
    cells: tuple[tuple[int, int], ...]
    """For each conflict, one cell that has it: a state and a terminal."""
    competing: tuple[CompetingActions, ...]
    words: tuple[SharedWord, ...]
    """The words with a shift/shift conflict that the other table lacks. Not part of `count`."""


@dataclass(frozen=True, slots=True)
class Difference:
    removed: UniqueConflicts
    added: UniqueConflicts
    kept: int
    report: ConflictReport
    """The explanation of the added conflicts."""


def diff_conflicts(
    old: Table,
    new: Table,
    *,
    budget: int = DEFAULT_BUDGET,
    limit: int = DEFAULT_LIMIT,
    progress: Callable[[int, int], None] | None = None,
) -> Difference:
    before, after = conflict_sites(old), conflict_sites(new)
    removed, added = _side(old, new, before, after), _side(new, old, after, before)
    found = explain_conflicts(new, budget=budget, limit=limit, cells=added.cells, progress=progress)
    return Difference(removed, added, len(after) - added.count, found)


def _side(
    table: Table, other: Table, ours: dict[Key, Site], theirs: dict[Key, Site]
) -> UniqueConflicts:
    sites = [site for key, site in ours.items() if key not in theirs]
    cells = sorted({(site.state, site.terminal) for site in sites})
    known = {shared.word: set(shared.terminals) for shared in other.shared_words()}
    words = (w for w in table.shared_words() if not known.get(w.word, set()) >= set(w.terminals))
    return UniqueConflicts(table, len(sites), tuple(cells), group_by_actions(sites), tuple(words))
