"""Plain LR parsing, with Yacc's defaults at a conflict: shift, or else the earliest rule.

`native/engine/runtime/lr.hpp` is the twin.
"""

from __future__ import annotations

from typing import Any, Protocol, TypeAlias

from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lexing.scanner import Scanner
from lrgen.lr.automaton import StateId
from lrgen.lr.table import ACCEPT, NO_TARGET, Move, Table
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.stacks import Frame
from lrgen.runtime.steps import Action, Listener, Step
from lrgen.trees.arena import NO_NODE, RULE, record_after
from lrgen.trees.tokens import TokenList

UNWATCHED_REDUCTIONS = 32
"""A run of reductions is watched for a loop once it is longer than this."""

_Cell: TypeAlias = tuple[StateId, int, int, Any]
"""A `Frame` in short: state, node, end, and the cell below."""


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
    if listener is None and sink is None:
        return _parse_unobserved(table, tokens)
    run = _Run(table, listener)
    while not run.outcome.accepted:
        before, position = run.stack, run.stack.end
        terminal = tokens.pull(position)
        if terminal < 0:
            terminal = _category(table, before.state, tokens, position, run.outcome)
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


def _parse_unobserved(table: Table, tokens: TokenList) -> Outcome:
    """The same steps as `parse_lr` takes, in one loop that makes no call for a common one."""
    records: list[int] = []
    outcome, moves, kinds = Outcome(records), table.moves, tokens.kinds
    scanner = tokens if isinstance(tokens, Scanner) else None
    read = scanner.read_ahead if scanner is not None else tokens.read
    stack: _Cell = (0, NO_NODE, 0, None)
    position = reductions = 0
    while True:
        before, state = stack, stack[0]
        if position == len(kinds):
            read()
        if (terminal := kinds[position]) < 0:
            terminal = _category(table, state, tokens, position, outcome)
        watched_from, watch = reductions + UNWATCHED_REDUCTIONS, None
        while True:
            move = moves[state].get(terminal) or _move(table, state, terminal, position, outcome)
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
            state = (moves[exposed].get(lhs) or _goto(table, exposed, lhs))[0]
            stack = (state, node, position, stack)
            if (reductions := reductions + 1) > watched_from:
                watch = watch or LoopWatch()
                if watch.repeats(move[3], exposed, lhs):
                    outcome.endless = True
                    break
        if target >= 0:
            stack = (target, ~position, position := position + 1, stack)
            continue
        if target == ACCEPT:
            outcome.root = stack[1]
            break
        if scanner is not None:
            scanner.rewind(position)
        if outcome.endless or not tokens.retry():
            outcome.position, outcome.expected = position, _expected(table, _frames(before))
            break
        stack = before
    stats = outcome.stats
    stats.shifts, stats.reductions, stats.nodes = position, reductions, position + reductions
    return outcome


def _move(
    table: Table, state: StateId, terminal: SymbolId, position: int, outcome: Outcome
) -> Move:
    """A move at a conflict is not kept, so that each meeting is counted."""
    target, rules = table.options(state, terminal) if terminal >= 0 else (None, ())
    if target is not None or not rules:
        move = (NO_TARGET if target is None else target, 0, 0, 0)
    else:
        rule = table.grammar.rules[rules[0]]
        move = (NO_TARGET, rule.number, rule.lhs, len(rule.rhs))
    if len(rules) + (target is not None) > 1:
        outcome.meet(state, terminal, position)
    else:
        table.moves[state][terminal] = move
    return move


def _goto(table: Table, state: StateId, symbol: SymbolId) -> Move:
    target = table.goto(state, symbol)
    assert target is not None
    return table.moves[state].setdefault(symbol, (target, 0, 0, 0))


def _frames(top: _Cell) -> Frame:
    """The stack as frames that hold only its states."""
    states = []
    while top[3] is not None:
        states.append(top[0])
        top = top[3]
    frame = Frame()
    for state in reversed(states):
        frame = Frame(state, below=frame)
    return frame


def _category(
    table: Table, state: StateId, tokens: TokenList, position: int, outcome: Outcome
) -> SymbolId:
    """The first usable terminal of a token that has several or none; negative if none is."""
    usable = usable_categories(table, state, tokens.categories(position))
    if len(usable) > 1:
        outcome.meet(state, ~usable[0], position)
    return usable[0] if usable else tokens.kinds[position]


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
            at = record_after(records, at)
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
