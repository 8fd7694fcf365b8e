"""Plain LR parsing, with Yacc's defaults at a conflict: shift, or else the earliest rule.

`native/engine/lr.hpp` is the twin.
"""

from __future__ import annotations

from typing import Any, Protocol

from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.table import ACCEPT, Table
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.stacks import Frame
from lrgen.runtime.steps import Action, Listener, Step
from lrgen.trees.arena import CHILDREN, RULE, SIZE
from lrgen.trees.tokens import TokenList

UNWATCHED_REDUCTIONS = 32
"""A run of reductions is watched for a loop once it is longer than this."""


class Sink(Protocol):
    """Is told of each shift and reduction, once the shift is certain."""

    def shift(self, terminal: SymbolId, position: int) -> None: ...
    def reduce(self, rule: RuleId) -> None: ...


class LoopWatch:
    """Tells when a run of reductions will never end.

    That is so exactly when it takes the same goto again without having popped the cell that it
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


def usable_categories(
    table: Table, state: StateId, categories: tuple[SymbolId, ...]
) -> list[SymbolId]:
    return [terminal for terminal in categories if table.options(state, terminal) != (None, ())]


def parse_lr(
    table: Table, tokens: TokenList, listener: Listener | None = None, sink: Sink | None = None
) -> Outcome:
    """With a sink, no records are kept."""
    run = _Run(table, listener)
    while not run.outcome.accepted:
        before, position = run.stack, run.stack.end
        terminal = tokens.pull(position)
        if terminal < 0:
            usable = usable_categories(table, before.state, tokens.categories(position))
            if len(usable) > 1:
                run.outcome.meet(before.state, ~usable[0], position)
            terminal = usable[0] if usable else terminal
        target = run.reduce_until_shift(terminal) if terminal >= 0 else None
        if target is not None:
            if sink:
                run.drain(sink, terminal, target)
            run.shift(terminal, target)
        elif not run.outcome.endless and tokens.retry():
            run.stack = before
            if sink:
                run.records.clear()
        else:
            run.report("error", run.stack, terminal if terminal >= 0 else None)
            run.outcome.position = position
            run.outcome.expected = _expected(table, before)
            break
    return run.outcome


def shifted(table: Table, stack: Frame, terminal: SymbolId) -> Frame | None:
    """The stack after a terminal, or None if it is refused. The given stack stays as it is."""
    run = _Run(table, stack=stack)
    if (target := run.reduce_until_shift(terminal)) is None:
        return None
    run.shift(terminal, target)
    return run.stack


def _expected(table: Table, stack: Frame) -> list[SymbolId]:
    """Each terminal is tried, because a lookahead set can hold some that lead to no shift."""
    candidates = usable_categories(table, stack.state, tuple(table.grammar.terminals))
    return [t for t in candidates if shifted(table, stack, t)]


class _Run:
    def __init__(
        self, table: Table, listener: Listener | None = None, stack: Frame | None = None
    ) -> None:
        self.table, self.listener = table, listener
        self.stack = stack or Frame()
        self.records: list[int] = []
        self.outcome = Outcome(self.records)

    def reduce_until_shift(self, terminal: SymbolId) -> StateId | None:
        table, stats = self.table, self.outcome.stats
        unwatched, watch = UNWATCHED_REDUCTIONS, None
        while True:
            top = self.stack
            target, rules = table.options(top.state, terminal)
            if len(rules) + (target is not None) > 1:
                self.outcome.meet(top.state, terminal, top.end)
            if target is not None or not rules:
                return target
            rule = table.grammar.rules[rules[0]]
            self.stack = top.reduced(table, rule, self.records)
            stats.reductions += 1
            stats.nodes += 1
            if self.listener:
                details = {"rule": rule.number, "target": self.stack.state}
                self.report("reduce", top, terminal, passed_over=rules[1:], **details)
            if (unwatched := unwatched - 1) < 0:
                watch = watch or LoopWatch()
                assert self.stack.below is not None
                if watch.repeats(len(rule.rhs), self.stack.below.state, rule.lhs):
                    self.outcome.endless = True
                    return None

    def drain(self, sink: Sink, terminal: SymbolId, target: StateId) -> None:
        records, at = self.records, 0
        while at < len(records):
            sink.reduce(records[at + RULE])
            at += CHILDREN + records[at + SIZE]
        records.clear()
        if target != ACCEPT:
            sink.shift(terminal, self.stack.end)

    def shift(self, terminal: SymbolId, target: StateId) -> None:
        top = self.stack
        if target == ACCEPT:
            self.outcome.root = top.node
        else:
            self.stack = Frame(target, terminal, ~top.end, top.end + 1, top)
            self.outcome.stats.shifts += 1
            self.outcome.stats.nodes += 1
        if self.listener:
            rules = self.table.options(top.state, terminal)[1]
            if target == ACCEPT:
                self.report("accept", top, terminal, passed_over=rules)
            else:
                self.report("shift", top, terminal, target=target, passed_over=rules)

    def report(self, action: Action, top: Frame, terminal: SymbolId | None, **details: Any) -> None:
        if self.listener:
            details.update(stack=self.stack, records=len(self.records))
            self.listener(Step(action, top.end, top.state, terminal, **details))
