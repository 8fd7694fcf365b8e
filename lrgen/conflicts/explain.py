"""Explaining a table's conflicts: examples, then causes, then groups, then fixes.

The whole run shares one budget of steps, so the result is the same on every machine. It is handed
out in rounds of growing size, so easy conflicts are decided before a hard one can use it up.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import groupby, islice

from lrgen.conflicts.counterexamples.counterexample import CounterexampleSearch
from lrgen.conflicts.counterexamples.index import AutomatonIndex
from lrgen.conflicts.counterexamples.neighbours import Neighbours
from lrgen.conflicts.counterexamples.unambiguity import UnambiguityProver
from lrgen.conflicts.fixes.fixer import Fixer
from lrgen.conflicts.groups import group_conflicts
from lrgen.conflicts.model import ConflictReport
from lrgen.conflicts.sites import CellId, conflict_cells, count_conflict_cells
from lrgen.lr.table import Table

DEFAULT_BUDGET = 1_000_000
DEFAULT_LIMIT = 5000

_FIRST_ROUND = 500
_AMPLE_ROUND = 32_000  # larger ones seldom decide anything
_LEAST_FOR_AN_EXAMPLE = 500  # even when the budget is spent
_SHARE_OF_ONE = 10  # one round gives a conflict at most 1/N of the budget

Progress = Callable[[int, int], None]


def explain_conflicts(
    table: Table,
    *,
    budget: int = DEFAULT_BUDGET,
    limit: int = DEFAULT_LIMIT,
    cells: Iterable[CellId] | None = None,
    progress: Progress | None = None,
) -> ConflictReport:
    """Explain the first `limit` of the given cells, or of all the conflicting ones."""
    if cells is None:
        total = count_conflict_cells(table)
        chosen = list(islice(conflict_cells(table), limit))
    else:
        chosen = sorted(set(cells))
        total, chosen = len(chosen), chosen[:limit]
    if not chosen:
        return ConflictReport(table, (), total, 0, budget)
    fixer = Fixer(table)
    searches, steps = search_cells(table, chosen, budget, progress or (lambda done, total: None))
    for cell_id, search in zip(chosen, searches, strict=True):
        if search.cause == "merging" and fixer.survives_lr1(*cell_id):
            search.cause = "precedence"
    witnesses = {sentence for search in searches for sentence in search.witnesses}
    groups = fixer.add_fixes(group_conflicts(table, [i.conflict() for i in searches]), witnesses)
    starved = sum(search.could_use(_AMPLE_ROUND) for search in searches)
    return ConflictReport(table, groups, total - len(chosen), steps, budget, starved)


def search_cells(
    table: Table, cells: list[CellId], budget: int, progress: Progress
) -> tuple[list[CounterexampleSearch], int]:
    """A finished search for each of the sorted cells, and the steps used."""
    index, neighbours = AutomatonIndex(table), Neighbours(table.grammar)
    searches = [
        CounterexampleSearch(index, neighbours, cell)
        for state, cell_ids in groupby(cells, lambda cell_id: cell_id[0])
        for cell in table.cells(state, [terminal for _, terminal in cell_ids])
    ]
    return searches, _run_searches(index, searches, budget, progress)


def _run_searches(
    index: AutomatonIndex, searches: list[CounterexampleSearch], budget: int, progress: Progress
) -> int:
    """Run the searches and return the steps used. Each counts twice in progress: example, cause."""
    spent, total = 0, 2 * len(searches)
    for done, search in enumerate(searches):
        progress(done, total)
        share = min((budget - spent) // (len(searches) - done) * 4, budget // _SHARE_OF_ONE)
        spent += search.start(max(share, _LEAST_FOR_AN_EXAMPLE))
    prover, allowance = UnambiguityProver(index), _FIRST_ROUND
    while allowance <= max(_FIRST_ROUND, budget // _SHARE_OF_ONE):
        undecided = [search for search in searches if search.cause == "undecided"]
        done = total - len(undecided)
        for search in undecided:
            progress(done, total)
            if (steps := min(allowance, (budget - spent) // 5)) >= _FIRST_ROUND:
                spent += search.resume(prover, steps)
            done += search.cause != "undecided"
        allowance *= 4
    for search in searches:  # later cells have found sentences since, and these cost little
        spent += search.try_known_sentences(_LEAST_FOR_AN_EXAMPLE)
    progress(total, total)
    return spent
