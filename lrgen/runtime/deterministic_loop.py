"""The LR loop: reduce until the token can be shifted, and shift it.

LR runs on it throughout, and GLR wherever the table leaves no choice.
`native/engine/runtime/deterministic_loop.hpp` is the twin.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal, TypeAlias

from lrgen.grammar.model import SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.table import ACCEPT, NO_TARGET, Move, Table
from lrgen.runtime.outcome import Outcome
from lrgen.trees.arena import NO_NODE, Node
from lrgen.trees.tokens import TokenList

UNWATCHED_REDUCTIONS = 32
"""A run of reductions is watched for a loop once it is longer than this."""

StackEntry: TypeAlias = tuple[StateId, Node, int, Any]
"""A state, its node, the position after that node, and the entry below. Entries never change."""
Stop: TypeAlias = Literal["done", "accept", "stuck", "endless"]

BOTTOM: StackEntry = (0, NO_NODE, 0, None)
OUT_OF_REACH: list[Any] = [NO_TARGET, NO_NODE, 0]
"""Stands under an entry that must not be popped. It has no gotos, and lies on itself."""
OUT_OF_REACH.append(OUT_OF_REACH)

NO_MOVE: Move = (NO_TARGET, 0, 0, 0)


class LoopWatch:
    """Tells when a run of reductions will never end.

    That is so exactly when it takes the same goto again without having popped the entry that it
    took it from. The defaults can lead there on a cyclic or hidden-left-recursive grammar.
    """

    def __init__(self) -> None:
        self._height = 0
        self._gotos: list[tuple[int, StateId, SymbolId]] = []

    def repeats(self, popped: int, state: StateId, symbol: SymbolId) -> bool:
        exposed = self._height - popped
        self._height = exposed + 1
        while self._gotos and self._gotos[-1][0] > exposed:
            self._gotos.pop()
        if any(goto[1:] == (state, symbol) for goto in self._gotos):
            return True
        self._gotos.append((exposed, state, symbol))
        return False


class DeterministicLoop:
    """At a conflict it stops, or with `takes_defaults` shifts or reduces by the earliest rule."""

    def __init__(
        self, table: Table, records: list[int], outcome: Outcome, takes_defaults: bool
    ) -> None:
        self.table, self.records, self.outcome = table, records, outcome
        self.takes_defaults = takes_defaults
        self.stack = BOTTOM
        """As it was after the last shift."""
        self.reduced = BOTTOM
        """As it was when the loop stopped, with the reductions made since that shift."""

    @property
    def position(self) -> int:
        return self.stack[2]

    def run(self, tokens: TokenList) -> Stop:
        """Go on until the input is accepted, or a token cannot be shifted."""
        while (stop := self.take(tokens.ready(self.stack[2], self.stack[0]))) == "done":
            pass
        return stop

    def take(self, terminals: Iterable[SymbolId]) -> Stop:
        """Shift each terminal after its reductions. The common steps make no call."""
        records, moves = self.records, self.table.moves
        before = stack = self.stack
        state, _, position, _ = stack
        first, reductions, watched_from = position, 0, 0
        stop: Stop = "done"
        for terminal in terminals:
            watched_from, watch = reductions + UNWATCHED_REDUCTIONS, None
            while True:
                move = moves[state].get(terminal) or self.look_up(state, terminal, position)
                target, rule, lhs, size = move
                if not rule:
                    break
                node = len(records)
                if size == 1:
                    _, child, _, stack = stack
                    records += (rule, ~1, stack[2], position, child)
                else:
                    children = [0] * size
                    while size:
                        size -= 1
                        _, children[size], _, stack = stack
                    records += (rule, ~move[3], stack[2], position)
                    records += children
                exposed = stack[0]
                state = (moves[exposed].get(lhs) or self._goto(exposed, lhs))[0]
                stack = (state, node, position, stack)
                if (reductions := reductions + 1) > watched_from:
                    watch = watch or LoopWatch()
                    if watch.repeats(move[3], exposed, lhs):
                        stop = "endless"
                        break
            if target < 0:
                stop = "accept" if target == ACCEPT else "stuck" if stop == "done" else stop
                break
            before = stack = (state := target, ~position, position := position + 1, stack)
        if stop in ("stuck", "endless") and not self.takes_defaults:  # GLR will make them again
            reductions = watched_from - UNWATCHED_REDUCTIONS
        self.stack, self.reduced = before, stack
        self.outcome.stats.count(position - first, reductions)
        return stop

    def look_up(self, state: StateId, terminal: SymbolId, position: int) -> Move:
        """A move at a conflict is not cached, so that each meeting is counted."""
        if state < 0 or terminal < 0:
            return NO_MOVE
        target, rules = self.table.options(state, terminal)
        if target is None and not rules:
            return NO_MOVE
        move = self.reduction(rules[0]) if target is None else (target, 0, 0, 0)
        if len(rules) + (target is not None) == 1:
            return self.table.moves[state].setdefault(terminal, move)
        if not self.takes_defaults:
            return NO_MOVE
        self.outcome.meet(state, terminal, position)
        return move

    def reduction(self, number: int) -> Move:
        rule = self.table.grammar.rules[number]
        return NO_TARGET, number, rule.lhs, len(rule.rhs)

    def _goto(self, state: StateId, symbol: SymbolId) -> Move:
        if state < 0 or (target := self.table.goto(state, symbol)) is None:
            return NO_MOVE
        return self.table.moves[state].setdefault(symbol, (target, 0, 0, 0))
