"""A backtracking matcher that never does the same work twice, for patterns on which `re` would.

It tries the ways through a pattern in the order of `re`, and so finds the same match. But it
remembers the outcome of each choice at each position, as in Davis, Servant and Lee, "Using
Selective Memoization to Defeat Regular Expression Denial of Service". So a match takes linear time.
The rounds of counted repeats and the groups that are referred to are part of what it remembers, and
can multiply that time, so its choices are counted against a limit.
"""

from __future__ import annotations

import re
from importlib import import_module
from typing import Any, NamedTuple

from lrgen.base.errors import LimitError
from lrgen.base.limits import how_to_raise, scaled
from lrgen.base.recursion import Call, run

MOST_CHOICES, CHOICES_PER_CHARACTER = 1_000_000, 4
"""For one match. The second is for each choice that the pattern has, and each character reached."""

_ATOM, _SPLIT, _GO, _ENTER, _ROUND, _GROUP_EDGE, _SAME, _IF_SET, _INNER, _MATCHED = range(10)
_NO_END = -1
_RE_SYNTAX: Any = import_module("re._parser")
_RE_COMPILER: Any = import_module("re._compiler")


class _MatchState(NamedTuple):
    step: int
    at: int
    rounds: tuple[int, ...]
    """For each repeat that it is in, the rounds that it has begun."""
    idle: int
    """Bit `n` is set if the round of the `n`th of them has read nothing yet."""
    marks: tuple[int, ...]
    """The start and the end of each group that is referred to."""


class MemoisedPattern:
    """Stands for a compiled pattern. Its matches have no groups."""

    def __init__(self, pattern: Any, flags: int = 0) -> None:
        """The pattern is a `str` or `bytes`, in the syntax of `re` alone."""
        self.pattern, parsed = pattern, _RE_SYNTAX.parse(pattern, int(flags))
        anything: Any = b".*" if isinstance(pattern, bytes) else ".*"
        self._whole: re.Pattern[str] = re.compile(anything, re.DOTALL)
        self.code: list[list[Any]] = []
        self.slots: dict[int, int] = {}
        run(self._block(parsed, parsed.state.flags))
        self.choices = sum(step[0] in (_SPLIT, _ROUND) for step in self.code)

    def match(self, text: str, start: int = 0, stop: int | None = None) -> re.Match[str] | None:
        search = _MemoisedSearch(self, text, start, len(text) if stop is None else stop)
        found = run(search.finish(_MatchState(0, start, (), 0, (_NO_END,) * 2 * len(self.slots))))
        return self._whole.match(text, start, found.at) if found else None

    def _emit(self, *step: Any) -> list[Any]:
        self.code.append(list(step))
        return self.code[-1]

    def _slot(self, group: int) -> int:
        return self.slots.setdefault(group, 2 * len(self.slots))

    def _block(self, pieces: Any, flags: int) -> Call[None]:
        yield self._row(pieces, flags)
        self._emit(_MATCHED)

    def _row(self, pieces: Any, flags: int) -> Call[None]:
        for operator, argument in pieces:
            yield self._piece(operator, argument, flags)

    def _piece(self, operator: Any, argument: Any, flags: int) -> Call[None]:
        """A step that can go elsewhere has that place last."""
        name = str(operator)
        if name == "SUBPATTERN":
            group, added, removed, pieces = argument
            self._emit(_GROUP_EDGE, group, 0)
            yield self._row(pieces, _RE_COMPILER._combine_flags(flags, added, removed))
            self._emit(_GROUP_EDGE, group, 1)
        elif name == "BRANCH":
            exits = []
            for pieces in argument[1][:-1]:
                fork = self._emit(_SPLIT)
                yield self._row(pieces, flags)
                exits.append(self._emit(_GO))
                fork.append(len(self.code))
            yield self._row(argument[1][-1], flags)
            for leaving in exits:
                leaving.append(len(self.code))
        elif name in ("MAX_REPEAT", "MIN_REPEAT"):
            self._emit(_ENTER)
            top, loop = len(self.code), self._emit(_ROUND, *argument[:2], name == "MIN_REPEAT")
            yield self._row(argument[2], flags)
            self._emit(_GO, top)
            loop.append(len(self.code))
        elif name == "POSSESSIVE_REPEAT":
            repeat = "MAX_REPEAT", (*argument[:2], [("ATOMIC_GROUP", argument[2])])
            yield self._piece("ATOMIC_GROUP", [repeat], flags)
        elif name in ("ATOMIC_GROUP", "ASSERT", "ASSERT_NOT"):
            direction, pieces = (0, argument) if name == "ATOMIC_GROUP" else argument
            inner = self._emit(_INNER, name, pieces.getwidth()[0] if direction < 0 else 0)
            yield self._block(pieces, flags)
            inner.append(len(self.code))
        elif name == "GROUPREF":
            twice: Any = rb"(?s)(.)\1" if isinstance(self.pattern, bytes) else r"(?s)(.)\1"
            self._emit(_SAME, self._slot(argument), re.compile(twice, flags).match)
        elif name == "GROUPREF_EXISTS":
            test = self._emit(_IF_SET, self._slot(argument[0]))
            yield self._row(argument[1], flags)
            leaving = self._emit(_GO)
            test.append(len(self.code))
            yield self._row(argument[2] or (), flags)
            leaving.append(len(self.code))
        else:  # a character or an anchor, over which `re` cannot backtrack
            alone = _RE_SYNTAX.SubPattern(_RE_SYNTAX.State(), [(operator, argument)])
            self._emit(_ATOM, _RE_COMPILER.compile(alone, flags).match)


class _MemoisedSearch:
    def __init__(self, pattern: MemoisedPattern, text: str, start: int, stop: int) -> None:
        self._pattern, self._text, self._start, self._stop = pattern, text, start, stop
        self._outcomes: dict[tuple[Any, ...], _MatchState | None] = {}
        self._reach, self._most = start, scaled(MOST_CHOICES)

    def finish(self, state: _MatchState) -> Call[_MatchState | None]:
        """The state at the end of the block, by the first way there from this one."""
        code, slots, outcomes = self._pattern.code, self._pattern.slots, self._outcomes
        path: list[tuple[Any, ...]] = []  # the choices that led here
        others: list[tuple[int, tuple[Any, ...]]] = [(0, state)]
        found = None
        while others and not found:
            depth, (step, at, rounds, idle, marks) = others.pop()
            del path[depth:]
            while True:
                kind, *operands = code[step]
                if kind in (_SPLIT, _ROUND):
                    if (choice := (step, at, rounds, idle, marks)) in outcomes:
                        found = outcomes[choice]
                        break
                    outcomes[choice] = None
                    path.append(choice)
                    self._count(at)
                step += 1
                if kind == _ATOM:
                    if not (one := operands[0](self._text, at, self._stop)):
                        break
                    at, idle = one.end(), idle if one.end() == at else 0
                elif kind == _SPLIT:
                    others.append((len(path), (operands[0], at, rounds, idle, marks)))
                elif kind == _GO:
                    step = operands[0]
                elif kind == _ENTER:
                    rounds += (0,)
                elif kind == _ROUND:
                    *later, (step, rounds, idle) = _ways_on(step, rounds, idle, *operands)
                    others += [(len(path), (s, at, r, i, marks)) for s, r, i in later]
                elif kind == _GROUP_EDGE:
                    if operands[0] in slots:
                        slot = slots[operands[0]] + operands[1]
                        marks = (*marks[:slot], at, *marks[slot + 1 :])
                elif kind == _IF_SET:
                    is_set = 0 <= marks[operands[0]] <= marks[operands[0] + 1]
                    step = step if is_set else operands[1]
                elif kind == _MATCHED:
                    found = _MatchState(step, at, (), 0, marks)
                    break
                else:
                    if kind == _SAME:
                        end = self._after_copy(at, marks, *operands)
                    else:
                        end, marks = yield from self._after_inner(step, at, marks, *operands[:2])
                        step = operands[2]
                    if end == _NO_END:
                        break
                    at, idle = end, idle if end == at else 0
        if found:
            outcomes.update(dict.fromkeys(path, found))
        return found

    def _after_inner(
        self, step: int, at: int, marks: tuple[int, ...], name: str, back: int
    ) -> Call[tuple[int, tuple[int, ...]]]:
        """The position and the marks after an atomic group or a look-around."""
        found = (
            (yield self.finish(_MatchState(step, at - back, (), 0, marks))) if back <= at else None
        )
        if name == "ASSERT_NOT":
            return _NO_END if found else at, marks
        return (at if name == "ASSERT" else found.at, found.marks) if found else (_NO_END, marks)

    def _after_copy(self, at: int, marks: tuple[int, ...], slot: int, are_alike: Any) -> int:
        """The position after a back-reference."""
        low, high = marks[slot : slot + 2]
        if not 0 <= low <= high or (end := at + high - low) > self._stop:
            return _NO_END
        if (first := self._text[low:high]) == (second := self._text[at:end]):
            return end
        pairs = (first[n : n + 1] + second[n : n + 1] for n in range(len(first)))
        return end if all(map(are_alike, pairs)) else _NO_END

    def _count(self, at: int) -> None:
        if at > self._reach:
            self._most += (at - self._reach) * CHOICES_PER_CHARACTER * self._pattern.choices
            self._reach = at
        if len(self._outcomes) > self._most:
            shown = self._pattern.pattern[:60]
            message = f"the pattern /{shown}/ backtracks too much at offset {self._start:,}"
            hint = f"leave it only one way to read a text, or {how_to_raise('forest_nodes')}"
            raise LimitError.of("too-much-backtracking", message, hint=hint)


def _ways_on(
    body: int, rounds: tuple[int, ...], idle: int, least: int, most: int, is_lazy: bool, after: int
) -> list[tuple[int, tuple[int, ...], int]]:
    """From the top of a repeat, the preferred one last. It ends after a round that read nothing."""
    outer, done, bit = rounds[:-1], rounds[-1], 1 << len(rounds)
    if done < least:
        return [(body, (*outer, done + 1), idle)]
    ways = [(after, outer, idle & ~bit)]
    if done < most and not idle & bit:
        ways.append((body, (*outer, done + (most != _RE_SYNTAX.MAXREPEAT)), idle | bit))
    return ways[::-1] if is_lazy else ways
