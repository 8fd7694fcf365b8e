"""Pruning shift-first's search by the guide, so that it finds the same tree in polynomial time.

A configuration is *safe* if the guide can complete it and nothing is sent back. It always has a
safe successor, so only a veto can make the search back up past it.

The rest are *trials*. Subtrees that were sent back may not fit. And a stack that cannot be
completed is still *rescuable* if one of its tags can: the resolver may yet send back what was built
on it. All else is pruned, which loses no tree. The trials between one safe position and the next
have an allowance. When that is spent they are pruned too, and only then can the tree differ from
that of an unlimited search.

`native/engine/runtime/shift_first/pilot.hpp` is the twin.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import islice

from lrgen.grammar.model import NO_SYMBOL, RuleId, SymbolId
from lrgen.lr.table import Table
from lrgen.runtime.shift_first.decisions import Kind, Option
from lrgen.runtime.shift_first.guide import NOT_VIABLE, Constituent, Guide
from lrgen.runtime.shift_first.replay import table_allows
from lrgen.runtime.stacks import Frame, Piece
from lrgen.trees.arena import Records

TRIAL_STEPS_PER_TOKEN = 100
TRIAL_DEAD_ENDS = 32
STEPS_AROUND_A_VETO = 2000
MOST_SUSPECTS = 32


class Pilot:
    def __init__(
        self,
        table: Table,
        terminals: Sequence[SymbolId],
        guide: Guide,
        excused: Collection[Constituent] | None,
    ) -> None:
        """A veto of an `excused` constituent only puts it last. None excuses them all."""
        self._table, self._terminals, self._guide, self._excused = table, terminals, guide, excused
        self.overruled: list[Constituent] = []
        """Those that were tried in spite of a veto."""
        self.blocked: Constituent | None = None
        """A vetoed way on from a safe configuration, until the search gets past it."""
        self.suspects: list[Constituent] = []
        """What that veto may depend on: the constituent, then the stack from the top down."""
        self._blocked_at = self._steps_blocked = 0
        self._is_astray = False
        self._renew(0)

    def _renew(self, position: int) -> None:
        self._safe_position = self._lowest = self._highest = position
        self._steps_sent_back = self._steps_astray = self._dead_ends = 0

    @property
    def gives_up(self) -> bool:
        return self._steps_blocked > STEPS_AROUND_A_VETO

    def mark_shift(self, frame: Frame, records: Records) -> None:
        guide, below = self._guide, frame.below
        assert below is not None
        frame.guide_state = guide.goto(below.guide_state, frame.symbol, frame.end)
        in_doubt = frame.guide_state != NOT_VIABLE and frame.node >= 0 and self._table.rulings
        if in_doubt and not table_allows(
            self._table, records, frame.node, self._terminals, below.state
        ):
            frame.guide_state = NOT_VIABLE
        postponed = frame.tag.rules if frame.tag else ()
        frame.rescuable = below.rescuable or any(self._reduces(below, r) for r in postponed)

    def mark_reduction(self, frame: Frame, top: Frame, rule: RuleId) -> None:
        assert frame.below is not None
        state = frame.below.guide_state if self._reduces(top, rule) else NOT_VIABLE
        frame.guide_state = self._guide.goto(state, frame.symbol, frame.end)
        frame.rescuable = self._leftmost(top, rule).rescuable

    def lets_on(self, stack: Frame, front: Piece) -> bool:
        """Whether the parser may take a step from this configuration."""
        self._steps_blocked += self.blocked is not None
        self._is_astray = False
        state, terminal = stack.guide_state, self._terminals[stack.end]
        is_open = front.symbol == NO_SYMBOL
        viable = state != NOT_VIABLE if is_open else self._guide.acts_on(state, terminal)
        is_safe = viable and front.rest is None
        if viable and front.remembered is not None and not self._reduces(stack, front.remembered):
            viable = front.remembered not in self._table.options(stack.state, terminal)[1]
            is_safe = False
        if is_safe:
            if stack.end != self._safe_position:
                self._renew(stack.end)
            if stack.end > self._blocked_at:
                self.blocked, self._steps_blocked = None, 0
            return True
        if not (viable or stack.rescuable):
            return False
        self._lowest = min(self._lowest, stack.below.end if stack.below else 0)
        self._highest = max(self._highest, stack.end)
        if viable:
            self._steps_sent_back += 1
            return self._affords(self._steps_sent_back)
        self._steps_astray += 1
        self._is_astray = True
        return self._may_stray()

    def meet_dead_end(self) -> None:
        self._dead_ends += self._is_astray

    def admits(self, stack: Frame, front: Piece, kind: Kind, option: Option) -> bool:
        """Whether an option is worth trying."""
        top = remaining = stack.pop(option.depth)[0]
        if kind == "shift/shift":
            viable = self._guide.acts_on(top.guide_state, option.terminal)
        else:
            viable = self._reduces(top, option.rule)
        if kind == "shift/reduce" and not option.depth:
            remaining = self._leftmost(top, option.rule)
        if not (viable or (remaining.rescuable and self._may_stray())):
            return False
        if not option.vetoed:
            return True
        made = self._constituent(top, kind, option)
        if self._excused is None or made in self._excused:
            self.overruled.append(made)
            return True
        if viable and front.rest is None and self.blocked is None:
            self.blocked, self._blocked_at = made, top.end
            self.suspects = [made, *islice(self._context(top), MOST_SUSPECTS - 1)]
        return False

    def _constituent(self, top: Frame, kind: Kind, option: Option) -> Constituent:
        if kind == "shift/shift":
            return ~option.terminal, top.end, top.end + 1
        return option.rule, top.pop(len(self._table.grammar.rules[option.rule].rhs))[0].end, top.end

    def _context(self, top: Frame) -> Iterator[Constituent]:
        for cell in top.downwards():
            if cell.below and (cell.node >= 0 or self._guide.has_categories(~cell.node)):
                yield ~cell.symbol, cell.below.end, cell.end

    def _reduces(self, top: Frame, rule: RuleId) -> bool:
        return self._guide.reduces(top.guide_state, rule, self._terminals[top.end])

    def _leftmost(self, top: Frame, rule: RuleId) -> Frame:
        """The highest cell whose tag outlasts a reduction."""
        return top.pop(max(len(self._table.grammar.rules[rule].rhs) - 1, 0))[0]

    def _affords(self, steps: int) -> bool:
        return steps <= TRIAL_STEPS_PER_TOKEN * (self._highest - self._lowest + 2)

    def _may_stray(self) -> bool:
        return self._dead_ends < TRIAL_DEAD_ENDS and self._affords(self._steps_astray)
