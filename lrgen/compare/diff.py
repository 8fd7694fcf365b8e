"""The conflicts that an edit of a grammar added and removed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from lrgen.conflicts.explain import DEFAULT_BUDGET, DEFAULT_LIMIT, explain_conflicts
from lrgen.conflicts.model import Report
from lrgen.conflicts.sites import Clash, Key, Site, census, clashes
from lrgen.lr.table import SharedWord, Table


@dataclass(frozen=True, slots=True)
class Side:
    """The conflicts that only one of the two tables has."""

    table: Table
    count: int
    """A conflict is a token with two competing items, however many states show it."""
    cells: tuple[tuple[int, int], ...]
    """A state and a terminal that show each of them."""
    clashes: tuple[Clash, ...]
    words: tuple[SharedWord, ...]
    """Words that have a choice of terminals which they lack in the other table. Not counted."""


@dataclass(frozen=True, slots=True)
class Difference:
    removed: Side
    added: Side
    kept: int
    report: Report
    """On the cells of `added`."""


def diff_conflicts(
    old: Table,
    new: Table,
    *,
    budget: int = DEFAULT_BUDGET,
    limit: int = DEFAULT_LIMIT,
    progress: Callable[[int, int], None] | None = None,
) -> Difference:
    before, after = census(old), census(new)
    removed, added = _side(old, new, before, after), _side(new, old, after, before)
    found = explain_conflicts(new, budget=budget, limit=limit, cells=added.cells, progress=progress)
    return Difference(removed, added, len(after) - added.count, found)


def _side(table: Table, other: Table, ours: dict[Key, Site], theirs: dict[Key, Site]) -> Side:
    sites = [site for key, site in ours.items() if key not in theirs]
    cells = sorted({(site.state, site.terminal) for site in sites})
    known = {shared.word: set(shared.terminals) for shared in other.shared_words()}
    words = (w for w in table.shared_words() if not known.get(w.word, set()) >= set(w.terminals))
    return Side(table, len(sites), tuple(cells), clashes(sites), tuple(words))
