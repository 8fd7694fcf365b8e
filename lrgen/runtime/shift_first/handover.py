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
from lrgen.runtime.shift_first.parser import ShiftFirstRun, backup_budget, step_budget
from lrgen.runtime.shift_first.pilot import Pilot
from lrgen.runtime.steps import Listener
from lrgen.trees.arena import add_tree_node, end_of
from lrgen.trees.tokens import TokenList

MOST_ATTEMPTS = 64


def parse_shift_first(
    table: Table, tokens: TokenList, rank: Ranker, listener: Listener | None = None
) -> Outcome:
    run = ShiftFirstRun(table, tokens, rank, listener)
    run.search(step_budget(tokens), backup_budget(tokens))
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
        run.search(budget := step_budget(run.tokens), budget)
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

    An attempt fails at a veto that it cannot get round by backing up. If it ran out of steps, the
    vetoed constituent is banned from the forest, so that the next attempt avoids it from the start.
    If there is no way round, that veto is excused, and the bans that it led to are lifted.
    """
    records = list(glr.records)
    root = add_tree_node(records, 0, 0, end_of(records, glr.root), [glr.root])
    banned: list[Constituent] = []
    excused: list[Constituent] = []
    obstacle: Constituent | None = None
    needed = 0  # how many of the bans got the search past earlier obstacles
    for attempt in range(1, MOST_ATTEMPTS + 1):
        if is_last := attempt == MOST_ATTEMPTS:
            del banned[needed:]
        guide = Guide(run.table.grammar, run.tokens, records, root, banned)
        pilot = Pilot(run.table, run.terminals, guide, None if is_last else excused)
        if guide.has_tree and run.follow(pilot):
            run.outcome.overruled = pilot.overruled
            return
        if pilot.blocked and (obstacle is None or pilot.blocked[2] > obstacle[2]):
            obstacle, needed = pilot.blocked, len(banned)
        if pilot.blocked and pilot.gives_up:
            banned.append(pilot.blocked)
        elif obstacle:
            excused.append(obstacle)
            obstacle = None
            del banned[needed:]
    raise AssertionError("a search that excuses every veto cannot fail")
