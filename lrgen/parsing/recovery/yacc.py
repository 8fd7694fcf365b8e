"""Yacc's `error` token: popping the stack to a state that shifts it.

Yacc reduces by default before it sees an error, and that decides which nodes are popped. So a
stack is kept here as Yacc would have it. Where only GLR gets as far as the error, there is no such
stack, and tokens are popped instead of nodes.
"""

from __future__ import annotations

from typing import TypeAlias

from lrgen.grammar.model import END, RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.table import Move, Table
from lrgen.parsing.recovery.draft import RepairedInput, RepairedToken
from lrgen.runtime.deterministic_loop import BOTTOM, NO_MOVE, DeterministicLoop, StackEntry
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.recogniser import Heads, Recogniser
from lrgen.trees.arena import Node

_Popping: TypeAlias = tuple[int, list[tuple[SymbolId, Node]], StackEntry | None]
"""How many tokens stay, the symbols and nodes that go, and the stack that is left."""


def default_reduction(table: Table, state: StateId) -> RuleId:
    """The rule with most lookaheads; 0 if there is none, or if the state shifts `error`."""
    reductions = [(rule, mask) for rule, mask in table.reductions(state) if mask]
    if not reductions or table.goto(state, table.grammar.error_token or END) is not None:
        return 0
    return max(reductions, key=lambda reduction: reduction[1].bit_count())[0]


class _WithDefaultReductions(DeterministicLoop):
    def look_up(self, state: StateId, terminal: SymbolId, position: int) -> Move:
        """At an error, reduce as Yacc's compressed tables do, unless `%nonassoc` made the error."""
        if (move := super().look_up(state, terminal, position)) is not NO_MOVE:
            return move
        refused = any(ruling.terminal == terminal for ruling in self.table.rulings_of(state))
        rule = 0 if refused else default_reduction(self.table, state)
        return self.reduction(rule) if rule else NO_MOVE


class ErrorRules:
    def __init__(self, recogniser: Recogniser, draft: RepairedInput, error: SymbolId) -> None:
        self._recogniser, self._table = recogniser, recogniser.table
        self._draft, self._error = draft, error
        self._loop = _WithDefaultReductions(self._table, draft.records, Outcome(), True)
        self._history: list[Heads] = [recogniser.start]  # before each kept token
        self._stack: StackEntry | None = BOTTOM
        self._hopeless: dict[int, StackEntry] = {}  # no state at or under these shifts `error`
        self._floor = 0  # `error` cannot be shifted before any token below this position

    def shift_error(self, lookahead: tuple[SymbolId, ...]) -> Heads:
        """The stacks after `error`. If no state shifts it, there are none, and nothing changes."""
        self._catch_up()
        draft = self._draft
        found = self._pop_nodes(self._stack, lookahead) if self._stack else self._pop_tokens()
        if found is None:
            return ()
        count, popped, stack = found
        heads = self._recogniser.feed(self._history[count], self._error)
        if heads:
            gone = draft.slots[draft.kept[count]] if count < len(draft.kept) else None
            first = gone.first if gone else draft.size
            if gone and gone.popped is not None and popped[0][1] < 0:
                gone.popped.extend(popped[1:])
                popped = gone.popped
            del draft.kept[count:], self._history[count + 1 :]
            draft.keep(RepairedToken(first, draft.size, (self._error,), popped=popped))
            self._history.append(heads)
            self._stack = stack and self._shifted(stack, self._error)
        return heads

    def discarded(self) -> None:
        """The last deleted word belongs to the last `error` token."""
        draft = self._draft
        draft.slots[draft.kept[-1]] = draft.slots[draft.kept[-1]]._replace(last=draft.size)

    def _catch_up(self) -> None:
        for number in self._draft.kept[len(self._history) - 1 :]:
            categories = self._draft.slots[number].categories
            self._history.append(self._recogniser.feed_any(self._history[-1], categories))
            if stack := self._stack:
                self._stack = next(
                    filter(None, (self._shifted(stack, t) for t in categories)), None
                )

    def _pop_nodes(self, stack: StackEntry, lookahead: tuple[SymbolId, ...]) -> _Popping | None:
        self._loop.stack = stack
        is_shifted = self._loop.take(lookahead[:1] or (-1,)) == "done"
        entry = self._loop.reduced[3] if is_shifted else self._loop.reduced
        passed: list[StackEntry] = []
        while entry and id(entry) not in self._hopeless:
            if self._table.goto(entry[0], self._error) is not None:
                access = self._table.automaton.access
                return entry[2], [(access[state], node) for state, node, *_ in passed[::-1]], entry
            passed.append(entry)
            entry = entry[3]
        self._hopeless.update((id(entry), entry) for entry in passed)
        return None

    def _pop_tokens(self) -> _Popping | None:
        slots, kept = self._draft.slots, self._draft.kept
        lowest = len(kept) - bool(kept and slots[kept[-1]].popped is not None)
        for count in range(lowest, self._floor - 1, -1):
            if self._recogniser.feed(self._history[count], self._error):
                return count, [(slots[n].categories[0], ~n) for n in kept[count:]], None
        self._floor = len(kept)
        return None

    def _shifted(self, stack: StackEntry, terminal: SymbolId) -> StackEntry | None:
        """The leaf is numbered as in the draft, since popping changes the positions."""
        self._loop.stack = stack
        if self._loop.take((terminal,)) != "done":
            return None
        state, _, end, below = self._loop.stack
        return state, ~self._draft.kept[end - 1], end, below
