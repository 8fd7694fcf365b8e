"""A whole shift-first parse: the search alone, and when that stops paying, the search again with
GLR's forest as its guide.

`native/engine/runtime/shift_first/handover.hpp` is the twin.
"""

from __future__ import annotations

from lrgen.base.errors import LimitError
from lrgen.lr.table import Table
from lrgen.runtime.glr import parse_glr
from lrgen.runtime.lr import parse_lr
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.shift_first.decisions import Ranker
from lrgen.runtime.shift_first.guide import Constituent, Guide
from lrgen.runtime.shift_first.parser import SearchBudget, ShiftFirstRun, search_budget
from lrgen.runtime.shift_first.pilot import Pilot
from lrgen.runtime.steps import Listener
from lrgen.trees.arena import add_tree_node, end_of
from lrgen.trees.tokens import TokenList

ATTEMPTS_PER_VETO = 32


def most_attempts(forest_size: int) -> int:
    """Each attempt reads the whole forest, so a large one gets fewer."""
    return min(max(2**24 // forest_size, 4), 256)


def parse_shift_first(
    table: Table, tokens: TokenList, rank: Ranker, listener: Listener | None = None
) -> Outcome:
    run = ShiftFirstRun(table, tokens, rank, listener)
    run.search(search_budget(tokens))
    if not run.outcome.accepted:
        hand_over(run)
    run.report_end()
    return run.outcome


def hand_over(run: ShiftFirstRun) -> None:
    """Let GLR find the forest, or the exact place and the expected tokens of the error."""
    outcome = run.outcome
    try:
        glr = parse_glr(run.table, run.tokens)
    except LimitError:
        # Backing up is now the only way. Then LR's error stands in, unless this run got further.
        steps = search_budget(run.tokens).steps
        run.search(SearchBudget(steps, steps, steps))
        if outcome.accepted:
            return
        glr = parse_lr(run.table, run.tokens)
        if glr.accepted or glr.endless or glr.position != run.furthest:
            raise
        outcome.unsure = True
    outcome.stats.handovers = int(glr.accepted or not run.is_exhausted)
    outcome.position, outcome.expected = glr.position, glr.expected
    if glr.accepted:
        follow_forest(run, glr)
    elif outcome.stats.handovers:
        run.report("hand-over", run.stack)


def follow_forest(run: ShiftFirstRun, glr: Outcome) -> None:
    """Search with a guide. Without vetoes, the first attempt succeeds.

    An attempt fails at a veto that backing up does not get round. If it ran out of steps, the cause
    may lie far back, so the next attempts ban the veto's suspects from the forest: one at a time,
    then in pairs, and so on. If none of them gets further, that veto is excused.
    """
    records = list(glr.records)
    attempts = most_attempts(len(records))
    root = add_tree_node(records, 0, 0, end_of(records, glr.root), [glr.root])
    needed: list[Constituent] = []  # the bans that got the search past earlier obstacles
    excused: list[Constituent] = []
    obstacle: Constituent | None = None
    plans: list[list[Constituent]] = [[]]  # further bans to try; `tried` of them have been
    tried = 0
    for attempt in range(1, attempts + 1):
        is_last = attempt == attempts
        bans, tried = [] if is_last else plans[tried], tried + 1
        guide = Guide(run.table.grammar, run.tokens, records, root, {*needed, *bans})
        pilot = Pilot(run.table, run.terminals, guide, None if is_last else excused)
        if guide.has_tree and run.follow(pilot):
            run.outcome.overruled = pilot.overruled
            return
        if pilot.blocked and (obstacle is None or pilot.blocked[2] > obstacle[2]):
            obstacle, needed, bans, plans, tried = pilot.blocked, needed + bans, [], [[]], 1
        if pilot.gives_up:
            plans += [[*bans, suspect] for suspect in pilot.suspects]
        if obstacle and tried == min(len(plans), ATTEMPTS_PER_VETO):
            excused.append(obstacle)
            obstacle, tried = None, 0
    raise AssertionError("a search that excuses every veto cannot fail")
