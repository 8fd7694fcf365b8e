"""Explaining a table's conflicts: examples, then causes, then groups, then fixes.

One budget of steps serves the whole run. It is dealt out in rounds of growing size, so the easy
conflicts are settled before a hard one can use it up, and the result is the same on every machine.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import groupby, islice

from lrgen.conflicts.counterexamples.counterexample import Inquiry
from lrgen.conflicts.counterexamples.index import Atlas
from lrgen.conflicts.counterexamples.unambiguity import Separation
from lrgen.conflicts.fixes import Fixer
from lrgen.conflicts.groups import group_conflicts
from lrgen.conflicts.model import Report
from lrgen.conflicts.sites import conflict_cells
from lrgen.grammar.model import SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.table import Table

DEFAULT_BUDGET = 1_000_000
DEFAULT_LIMIT = 1000

_FIRST_ROUND = 500
_LEAST_FOR_AN_EXAMPLE = 500  # even when the budget is spent
_SHARE_OF_ONE = 10  # no conflict gets a round of more than this part of the budget

Progress = Callable[[int, int], None]


def explain_conflicts(
    table: Table,
    *,
    budget: int = DEFAULT_BUDGET,
    limit: int = DEFAULT_LIMIT,
    cells: Iterable[tuple[StateId, SymbolId]] | None = None,
    progress: Progress | None = None,
) -> Report:
    """Explain the first `limit` of the given cells, or of all the conflicting ones."""
    if cells is None:
        total = sum(table.conflict_mask(state).bit_count() for state in table.states)
        chosen = list(islice(conflict_cells(table), limit))
    else:
        chosen = sorted(set(cells))
        total, chosen = len(chosen), chosen[:limit]
    if not chosen:
        return Report(table, (), total, 0, budget)
    atlas, fixer = Atlas(table), Fixer(table)
    inquiries = [
        Inquiry(atlas, cell)
        for state, places in groupby(chosen, lambda place: place[0])
        for cell in table.cells(state, [terminal for _, terminal in places])
    ]
    steps = _investigate(atlas, inquiries, budget, progress or (lambda done, total: None))
    for place, inquiry in zip(chosen, inquiries, strict=True):
        if inquiry.cause == "merging" and fixer.survives_lr1(*place):
            inquiry.cause = "precedence"
    witnesses = {sentence for inquiry in inquiries for sentence in inquiry.witnesses}
    groups = fixer.add_fixes(group_conflicts(table, [i.conflict() for i in inquiries]), witnesses)
    return Report(table, groups, total - len(chosen), steps, budget)


def _investigate(atlas: Atlas, inquiries: list[Inquiry], budget: int, progress: Progress) -> int:
    """Progress has two halves for each conflict: its example, and its cause."""
    spent, total = 0, 2 * len(inquiries)
    for done, inquiry in enumerate(inquiries):
        progress(done, total)
        share = min((budget - spent) // (len(inquiries) - done) * 4, budget // _SHARE_OF_ONE)
        spent += inquiry.find_example(max(share, _LEAST_FOR_AN_EXAMPLE))
    separation, allowance = Separation(atlas), _FIRST_ROUND
    while allowance <= max(_FIRST_ROUND, budget // _SHARE_OF_ONE):
        undecided = [inquiry for inquiry in inquiries if inquiry.cause == "undecided"]
        done = total - len(undecided)
        for inquiry in undecided:
            progress(done, total)
            if (steps := min(allowance, (budget - spent) // 4)) >= _FIRST_ROUND:
                spent += inquiry.go_on(separation, steps)
            done += inquiry.cause != "undecided"
        allowance *= 4
    progress(total, total)
    return spent
