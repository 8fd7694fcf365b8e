"""Proving that the two actions of a conflict never accept the same remaining input.

Two parsers take the actions, and then read every input that both can read. If their stacks never
become equal and they never accept together, a later token always settles the conflict.

Brackets nest without end, so the pairs of stacks are tabulated as calls and returns, as in Reps,
Horwitz and Sagiv's interprocedural analysis. Each shift is a call. Its *frame*, known by the two
states shifted to, holds all that can happen until one parser pops its state, and is worked out
once for all callers and all conflicts.

One stack can still outgrow the other without end. Then only its top is kept, and a reduction that
pops more may land on any state that could be there. This over-approximates the real parsers, so a
proof is sound, and there are finitely many pairs.

The proof can therefore fail on an unambiguous grammar, such as `pal : 'p' pal 'p' | %empty`.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from lrgen.conflicts.counterexamples.index import AutomatonIndex, StateSet
from lrgen.conflicts.counterexamples.search import SHIFT
from lrgen.conflicts.sites import CellId
from lrgen.grammar.model import END, RuleId, SymbolId
from lrgen.lr.automaton import StateId

_KEPT = 8
_MOST_TOPS = 2000  # that one top may reduce to


class _Top(NamedTuple):
    """What one parser has pushed since its frame began."""

    states: tuple[StateId, ...]
    exit: tuple[SymbolId, int] | None = None
    """A reduction that goes on under the frame: its nonterminal, and how many more it pops."""
    below: StateSet = 0
    """If the stack was cut short, the states that can be under the first of `states`."""


_LOST = _Top(())
"""Stands for the tops of a parser whose empty rules allow too many."""
_Tops = list[tuple[_Top, int]]  # each with a mask of lookaheads


class _Pair(NamedTuple):
    """Two parsers, each ready to shift or with an exit."""

    one: _Top
    other: _Top
    base: StateSet = 0
    """In a root frame, the states that can be under both."""


@dataclass(eq=False)
class _PairFrame:
    is_root: bool = False
    """Whether this is a conflict's own frame, which has the unknown stack in place of callers."""
    pairs: dict[_Pair, int] = field(default_factory=dict)
    """Each pair that has been reached, with the mask of its lookaheads."""
    todo: deque[tuple[_Pair, int]] = field(default_factory=deque)
    returns: list[tuple[_Pair, int]] = field(default_factory=list)
    calls: dict[_PairFrame, dict[_Pair, int]] = field(default_factory=dict)
    """For each frame called, the pairs that call it and how many of its returns each has had."""
    behind: dict[_PairFrame, None] = field(default_factory=dict)
    """The frames called that may have more returns for this one."""
    callers: dict[_PairFrame, None] = field(default_factory=dict)

    def add(self, pair: _Pair, lookahead: int) -> None:
        known = self.pairs.get(pair, 0)
        if lookahead & ~known:
            self.pairs[pair] = known | lookahead
            self.todo.append((pair, lookahead & ~known))


class UnambiguityProver:
    def __init__(self, index: AutomatonIndex) -> None:
        self._index, self._anything = index, index.expansions.anything
        self._ends = 1 << END | 1 << (index.grammar.lexer.end_token or END)
        self._ready = cache(self._ready_tops)
        self._joined = cache(self._join)
        self._frames: dict[tuple[StateId, StateId], _PairFrame] = {}
        self._proofs: dict[CellId, list[_PairFrame]] = {}
        self.steps = 0
        self._unsafe = {state for state in index.table.states if index.table.conflict_mask(state)}
        """The states from which a conflict can be met before they are popped."""
        todo = list(self._unsafe)
        while todo:
            new = set(index.predecessors[todo.pop()]) - self._unsafe
            self._unsafe |= new
            todo += new
        self._lookaheads = [0] * len(index.grammar.rules)
        """For each rule, the terminals on which some state reduces by it."""
        rules = index.automaton.reductions.values
        for rule, mask in zip(rules, index.table.lookaheads, strict=True):
            self._lookaheads[rule] |= self._with_both_ends(mask)

    def proves(
        self, state: StateId, terminal: SymbolId, choices: list[tuple[RuleId, RuleId]], steps: int
    ) -> bool | None:
        """Whether there is a proof of this kind. None if the steps ran out; ask again to go on.

        Two are tried. One forgets that the parsers have the same stack under the conflict, which
        is quick where there are many such stacks, and the other remembers it.
        """
        roots = self._proofs.pop((state, terminal), None) or [
            self._start(state, terminal, choices, shared) for shared in (True, False)
        ]
        unfinished = []
        for root in roots:
            if proved := self._complete(root, self.steps + steps // len(roots)):
                return True
            unfinished += [root] * (proved is None)
        if unfinished:
            self._proofs[state, terminal] = unfinished
        return None if unfinished else False

    def _start(
        self, state: StateId, terminal: SymbolId, choices: list[tuple[RuleId, RuleId]], shared: bool
    ) -> _PairFrame:
        index, root = self._index, _PairFrame(is_root=True)
        base = index.before(index.only(state))
        top = _Top((state,), None, 0 if shared else base)
        lookahead = self._with_both_ends(1 << terminal)
        after = {SHIFT: [(top, lookahead)]}
        for number in {action for pair in choices for action in pair} - {SHIFT}:
            rule = index.grammar.rules[number]
            reduced = self._reduced(top, rule.lhs, len(rule.rhs))
            after[number] = self._settled(reduced, lookahead)
        for one, other in choices:
            self._add(root, after[one], after[other], self._anything, base)
        return root

    def _complete(self, root: _PairFrame, until: int) -> bool | None:
        """Work on the frames that the root calls, directly or not, until nothing is new."""
        busy, needed = deque([root]), {root}
        while busy:
            frame = busy.popleft()
            returned = len(frame.returns)
            while (frame.todo or frame.behind) and self.steps < until:
                if not frame.todo:
                    self._take_returns(frame, until)
                elif _has_failed(*frame.todo[0], frame.is_root):
                    return False
                else:
                    self._advance(frame, *frame.todo.popleft())
            if frame.todo or frame.behind:
                return None
            if len(frame.returns) > returned:
                busy += (caller for caller in frame.callers if caller in needed)
            new = [callee for callee in frame.calls if callee not in needed]
            needed.update(new)
            busy += new
        return True

    def _advance(self, frame: _PairFrame, pair: _Pair, lookahead: int) -> None:
        one, other, _ = pair
        self.steps += 1
        if not frame.is_root and (one.exit or other.exit or one.below or other.below):
            frame.returns.append((pair, lookahead))
            for caller in frame.callers:
                caller.behind[frame] = None
        elif one.exit or other.exit:
            for ones, others, base in self._descend(pair):
                self._add(frame, ones, others, lookahead, base)
        else:
            shifts = self._index.common_shifts(one.states[-1], other.states[-1], lookahead)
            for _, ours, theirs in shifts:
                callee = self._frame(ours, theirs)
                frame.calls.setdefault(callee, {}).setdefault(pair, 0)
                callee.callers[frame] = frame.behind[callee] = None

    def _take_returns(self, frame: _PairFrame, until: int) -> None:
        callee, _ = frame.behind.popitem()
        for caller, taken in frame.calls[callee].items():
            if self.steps >= until:
                frame.behind[callee] = None
                return
            for returned, mask in callee.returns[taken:]:
                ones = self._joined(caller.one, returned.one)
                others = self._joined(caller.other, returned.other)
                self._add(frame, ones, others, mask, caller.base)
            frame.calls[callee][caller] = len(callee.returns)

    def _add(
        self, frame: _PairFrame, ones: _Tops, others: _Tops, lookahead: int, base: StateSet
    ) -> None:
        self.steps += 1 + len(ones) * len(others) // 32
        for one, ours in ones:
            for other, theirs in others if ours & lookahead else ():
                if mask := ours & theirs & lookahead:
                    frame.add(_Pair(one, other, base), mask)

    def _frame(self, one: StateId, other: StateId) -> _PairFrame:
        if (frame := self._frames.get((one, other))) is None:
            frame = self._frames[one, other] = _PairFrame()
            if one == other and one not in self._unsafe:  # they stay alike until they pop it
                items = self._index.items
                for item in self._index.automaton.kernels[one]:
                    top = _Top((), (items.lhs(item), items.dot(item) - 1))
                    frame.add(_Pair(top, top), self._lookaheads[items.rule[item]])
            else:
                ones, others = (self._ready(_Top((s,)), self._anything) for s in (one, other))
                self._add(frame, ones, others, self._anything, 0)
        return frame

    def _descend(self, pair: _Pair) -> Iterator[tuple[_Tops, _Tops, StateSet]]:
        """Take a reduction one step into the unknown stack under the conflict."""
        index, tops, base = self._index, pair[:2], pair.base
        for side, top in enumerate(tops):
            if top.exit and not top.exit[1]:
                for target, part in index.by_goto(base, top.exit[0]):
                    landed = self._ready(_Top((target,)), self._anything)
                    waiting = [(tops[1 - side], self._anything)]
                    yield (waiting, landed, part) if side else (landed, waiting, part)
                return
        keeps_base = any(top.states and not top.below for top in tops)
        for state in index.members(base) if keeps_base else [None]:
            ones, others = ([(self._over(state, top), self._anything)] for top in tops)
            if below := index.before(base if state is None else index.only(state)):
                yield ones, others, below

    def _over(self, state: StateId | None, top: _Top) -> _Top:
        """The same top, seen from one state further down."""
        if top.exit:
            return _Top((), (top.exit[0], top.exit[1] - 1))
        return top if top.below or state is None else self._pushed(_Top((state,)), top.states)

    def _join(self, caller: _Top, returned: _Top) -> _Tops:
        if returned.exit:
            return self._settled(self._reduced(caller, *returned.exit), self._anything)
        top = returned if returned.below else self._pushed(caller, returned.states)
        return [(top, self._anything)]

    def _settled(self, tops: list[_Top], lookahead: int) -> _Tops:
        return [ready for top in tops for ready in self._ready(top, lookahead)]

    def _ready_tops(self, start: _Top, lookahead: int) -> _Tops:
        """The tops that reductions lead to, each with the terminals that it can then shift."""
        index = self._index
        masks, todo = {start: lookahead}, [start]
        for top in todo:  # the list grows during the loop
            self.steps += 1
            if len(masks) > _MOST_TOPS:
                return [(_LOST, lookahead)]
            for number, allowed in index.reductions(top.states[-1]) if top.states else ():
                rule, mask = index.grammar.rules[number], self._with_both_ends(allowed) & masks[top]
                for reduced in self._reduced(top, rule.lhs, len(rule.rhs)) if mask else ():
                    if mask & ~masks.get(reduced, 0):
                        masks[reduced] = masks.get(reduced, 0) | mask
                        todo.append(reduced)
        for top in masks:
            if top.states:
                masks[top] &= self._with_both_ends(index.shifts(top.states[-1]))
        return [(top, mask) for top, mask in masks.items() if mask]

    def _with_both_ends(self, terminals: int) -> int:
        """A token numbered 0 and the end of input are the same input."""
        return terminals | self._ends if terminals & self._ends else terminals

    def _pushed(self, top: _Top, more: tuple[StateId, ...]) -> _Top:
        states = top.states + more
        if len(states) <= _KEPT:
            return _Top(states, None, top.below)
        return _Top(states[-_KEPT:], None, self._index.only(states[-_KEPT - 1]))

    def _reduced(self, top: _Top, symbol: SymbolId, size: int) -> list[_Top]:
        index, (states, _, below) = self._index, top
        if (kept := len(states) - size) > 0:
            target = index.transitions(states[kept - 1])[symbol]
            return [self._pushed(_Top(states[:kept], None, below), (target,))]
        if not below:
            return [_Top((), (symbol, -kept))]
        for _ in range(-kept):
            below = index.before(below)
        return [_Top((target,), None, part) for target, part in index.by_goto(below, symbol)]


def _has_failed(pair: _Pair, lookahead: int, is_root: bool) -> bool:
    """Whether, for all that is known, the two parsers may accept the same input."""
    one, other, base = pair
    if _LOST in (one, other):
        return True
    if not is_root:
        return False
    if one == other:
        return True
    if one.exit or other.exit:
        return False
    may_be_equal = one.states == other.states and (one.below or base) & (other.below or base)
    return bool(may_be_equal or lookahead >> END & 1)
