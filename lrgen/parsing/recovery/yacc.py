"""Yacc's `error` token: popping the stack to a state that shifts it.

Yacc reduces by default before it sees an error, and that decides which phrases are popped. So a
stack is kept here as Yacc would have it. Where only GLR gets as far as the error, there is no such
stack, and tokens are popped instead of phrases.
"""

from __future__ import annotations

from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.parsing.recovery.draft import Draft, Slot
from lrgen.runtime.lr import LoopWatch
from lrgen.runtime.recogniser import Heads, Recogniser
from lrgen.runtime.stacks import Frame
from lrgen.trees.arena import Node


class ErrorRules:
    def __init__(self, recogniser: Recogniser, draft: Draft, error: SymbolId) -> None:
        self._recogniser, self._table = recogniser, recogniser.table
        self._draft, self._error = draft, error
        self._history: list[Heads] = [recogniser.start]  # before each kept token
        self._stack: Frame | None = Frame()
        self._hopeless: set[Frame] = set()  # no state at or under these shifts `error`
        self._floor = 0  # nor can it stand before any token below this one

    def shift_error(self, lookahead: tuple[SymbolId, ...]) -> Heads:
        """The stacks after `error`. If no state shifts it, there are none, and nothing changes."""
        self._catch_up()
        draft = self._draft
        found = self._pop_phrases(self._stack, lookahead) if self._stack else self._pop_tokens()
        if found is None:
            return ()
        count, popped, stack = found
        heads = self._recogniser.shift(self._history[count], self._error)
        if heads:
            gone = draft.slots[draft.kept[count]] if count < len(draft.kept) else None
            first = gone.first if gone else draft.size
            if gone and gone.popped is not None and popped[0][1] < 0:
                gone.popped.extend(popped[1:])
                popped = gone.popped
            del draft.kept[count:], self._history[count + 1 :]
            draft.keep(Slot(first, draft.size, (self._error,), popped=popped))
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
            self._history.append(self._recogniser.take(self._history[-1], categories))
            if stack := self._stack:
                tried = (self._shifted(self._reduced(stack, t), t) for t in categories)
                self._stack = next(filter(None, tried), None)

    def _pop_phrases(
        self, stack: Frame, lookahead: tuple[SymbolId, ...]
    ) -> tuple[int, list[tuple[SymbolId, Node]], Frame | None] | None:
        passed: list[Frame] = []
        for frame in self._reduced(stack, lookahead[0] if lookahead else None).downwards():
            if frame in self._hopeless:
                break
            if self._table.goto(frame.state, self._error) is not None:
                return frame.end, [(f.symbol, f.node) for f in reversed(passed)], frame
            passed.append(frame)
        self._hopeless.update(passed)
        return None

    def _pop_tokens(self) -> tuple[int, list[tuple[SymbolId, Node]], Frame | None] | None:
        slots, kept = self._draft.slots, self._draft.kept
        lowest = len(kept) - bool(kept and slots[kept[-1]].popped is not None)
        for count in range(lowest, self._floor - 1, -1):
            if self._recogniser.shift(self._history[count], self._error):
                return count, [(slots[n].categories[0], ~n) for n in kept[count:]], None
        self._floor = len(kept)
        return None

    def _shifted(self, stack: Frame, terminal: SymbolId) -> Frame | None:
        target = self._table.goto(stack.state, terminal)
        if target is None:
            return None
        return Frame(target, terminal, ~self._draft.kept[stack.end], stack.end + 1, stack)

    def _reduced(self, stack: Frame, terminal: SymbolId | None) -> Frame:
        table, watch = self._table, LoopWatch()
        while True:
            target, rules = (None, ()) if terminal is None else table.options(stack.state, terminal)
            if target is not None:
                return stack
            number = rules[0] if rules else self._default(stack.state, terminal)
            if number is None:
                return stack
            rule = table.grammar.rules[number]
            stack = stack.reduced(table, rule, self._draft.records)
            assert stack.below is not None
            if watch.repeats(len(rule.rhs), stack.below.state, rule.lhs):
                return stack

    def _default(self, state: StateId, terminal: SymbolId | None) -> RuleId | None:
        """The rule with most lookaheads, unless the state shifts `error` or `%nonassoc` objects."""
        table = self._table
        refused = any(r.terminal == terminal for r in table.rulings_of(state))
        reductions = [(rule, mask) for rule, mask in table.reductions(state) if mask]
        if refused or not reductions or table.goto(state, self._error) is not None:
            return None
        return max(reductions, key=lambda reduction: reduction[1].bit_count())[0]
