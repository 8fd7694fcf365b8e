"""Plain LR parsing, with Yacc's defaults at a conflict: shift, or else the earliest rule.

`native/engine/runtime/lr.hpp` is the twin.
"""

from __future__ import annotations

from typing import Protocol

from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.table import Move, Table
from lrgen.runtime.deterministic_loop import NO_MOVE, DeterministicLoop, Stop
from lrgen.runtime.outcome import Outcome
from lrgen.trees.arena import RULE, record_after
from lrgen.trees.tokens import TokenList


class Sink(Protocol):
    """Is told of each shift and reduction, once the shift is certain."""

    def shift(self, terminal: SymbolId, position: int) -> None: ...
    def reduce(self, rule: RuleId) -> None: ...


def usable_categories(
    table: Table, state: StateId, categories: tuple[SymbolId, ...]
) -> list[SymbolId]:
    return [terminal for terminal in categories if table.options(state, terminal) != (None, ())]


def parse_lr(table: Table, tokens: TokenList) -> Outcome:
    return LrRun(table, tokens).parse()


class LrRun:
    def __init__(self, table: Table, tokens: TokenList) -> None:
        self.table, self.tokens = table, tokens
        self.records: list[int] = []
        self.outcome = Outcome(self.records)
        self.loop = DeterministicLoop(table, self.records, self.outcome, takes_defaults=True)

    @property
    def state(self) -> StateId:
        """The state whose terminals the lexer is to look for."""
        return self.loop.stack[0]

    def parse(self) -> Outcome:
        loop, tokens = self.loop, self.tokens
        while (stop := self.advance()) != "accept":
            if stop == "endless" or (
                stop == "stuck" and not tokens.retry(loop.position, self.state)
            ):
                return self.reject(stop)
        self.outcome.root = loop.reduced[1]
        return self.outcome

    def advance(self) -> Stop:
        """Take the tokens that have one terminal each, and then one that has several or none."""
        stop = self.loop.run(self.tokens)
        is_open = stop == "stuck" and self.tokens.kinds[self.loop.position] < 0
        return self.loop.take((self.choose_category(),)) if is_open else stop

    def choose_category(self) -> SymbolId:
        """The first usable terminal of the next token; negative if it has none."""
        state, _, position, _ = self.loop.stack
        if (kind := self.tokens.pull(position, (self.state,))) >= 0:
            return kind
        usable = usable_categories(self.table, state, self.tokens.categories(position))
        if len(usable) > 1:
            self.outcome.meet(state, ~usable[0], position)
        return usable[0] if usable else kind

    def reject(self, stop: Stop) -> Outcome:
        """Each terminal is tried, because a lookahead set can hold some that lead to no shift."""
        outcome, probe = self.outcome, DeterministicLoop(self.table, [], Outcome(), True)
        outcome.position, outcome.endless = self.loop.position, stop == "endless"
        for terminal in self.table.grammar.terminals:
            probe.stack = self.loop.stack
            if probe.take((terminal,)) in ("done", "accept"):
                outcome.expected.append(terminal)
        return outcome


class StreamingLrRun(LrRun):
    """Keeps no records, but tells a sink what it does."""

    def __init__(self, table: Table, tokens: TokenList, sink: Sink) -> None:
        super().__init__(table, tokens)
        self.sink = sink

    def advance(self) -> Stop:
        position, terminal = self.loop.position, self.choose_category()
        stop = self.loop.take((terminal,))
        if stop in ("done", "accept"):
            self.tell_reductions()
        self.records.clear()
        if stop == "done":
            self.sink.shift(terminal, position)
        return stop

    def tell_reductions(self) -> None:
        records, at = self.records, 0
        while at < len(records):
            self.sink.reduce(records[at + RULE])
            at = record_after(records, at)
        records.clear()


class _WithoutLookahead(DeterministicLoop):
    def look_up(self, state: StateId, terminal: SymbolId, position: int) -> Move:
        """The reduction of a state that has nothing else to do."""
        automaton = self.table.automaton
        rules = automaton.reductions[state]
        has_choice = len(rules) != 1 or automaton.shifts(state) or self.table.rulings_of(state)
        return NO_MOVE if has_choice else self.reduction(rules[0])


class EagerLrRun(StreamingLrRun):
    """Reduces before it reads the next token where it can, as Yacc does.

    So an action can tell the lexer of something in time, as a `typedef` in C must.
    """

    def __init__(self, table: Table, tokens: TokenList, sink: Sink) -> None:
        super().__init__(table, tokens, sink)
        self.eager = _WithoutLookahead(table, self.records, self.outcome, takes_defaults=True)

    @property
    def state(self) -> StateId:
        return self.eager.stack[0]

    def advance(self) -> Stop:
        if (stop := super().advance()) == "done":
            self.eager.stack = self.loop.stack
            if self.eager.take((-1,)) == "endless":
                self.records.clear()
            else:
                self.loop.stack = self.eager.reduced
            self.tell_reductions()
        return stop
