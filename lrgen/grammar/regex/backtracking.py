"""Whether `re` can take too long over a pattern.

It can take exponential time if some loop reads one text in two ways, since each round then doubles
the ways to fail. The pattern's positions and their successors are those of Glushkov's automaton,
with the ways counted. Two runs of it go side by side, to see whether they can diverge and meet
again in a cycle.

That test, `can_explode`, is for a warning, so in doubt it says no: it does not examine a loop that
holds an assertion or a back-reference, or a very large pattern. `can_backtrack` says yes in doubt,
and also if two runs meet outside a cycle, as in `a*a*a*`. If it says no, `re` comes to each
position of the pattern at most once for each character.
"""

from __future__ import annotations

import re
from collections import Counter
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

from lrgen.base.recursion import Call, run
from lrgen.grammar.digraph import components, mask_of
from lrgen.grammar.regex.atoms import ATOM_OPERATORS, Atom, atom_of
from lrgen.grammar.regex.dfa import ASCII, UNICODE, character_classes
from lrgen.grammar.regex.nfa import MOST_REPEATS, flags_within
from lrgen.grammar.regex.patterns import (
    NEEDS_REGEX,
    RE_PARSER,
    parse_pattern,
)

_MOST_STEPS = 50_000
_CALL = re.compile(r"\(\?(?:R|[+-]?\d+|(?:&|P>)\w+)\)")
_NAME = re.compile(r"\(\?<\w+>")
_REPEATED_GROUP = re.compile(r"(?<!\\)\)(?:[*+]|\{\d*,\d*\})(?!\+)")
_ANY = Atom((), negated=True)


class _TooLarge(Exception):
    pass


class _Part(NamedTuple):
    """A part of a pattern: its ways to match nothing, and to begin and end at each position."""

    empty: int
    first: Counter[int]
    last: Counter[int]


_NOTHING, _BARRIER = _Part(1, Counter(), Counter()), _Part(0, Counter(), Counter())


def can_explode(pattern: str) -> bool:
    if NEEDS_REGEX in pattern:
        plain = _NAME.sub("(", _CALL.sub("(?!)", pattern.replace(NEEDS_REGEX, "")))
        try:
            return can_explode(plain)
        except (re.error, OverflowError):  # only that package can read it
            return bool(_REPEATED_GROUP.search(pattern))
    parsed, positions = parse_pattern(pattern), _Positions()
    try:
        run(positions.sequence(parsed, parsed.state.flags))
        return positions.has_ambiguous_loop(ASCII if pattern.isascii() else UNICODE)
    except _TooLarge:
        return False


@lru_cache(maxsize=1024)
def can_backtrack(pattern: str, alphabet: int, in_loops_only: bool = False) -> bool:
    parsed, positions = parse_pattern(pattern), _AllPositions()
    try:
        positions.enclose(run(positions.sequence(parsed, parsed.state.flags)))
        return (positions.has_ambiguous_loop if in_loops_only else positions.is_ambiguous)(alphabet)
    except _TooLarge:
        return True


class _Positions:
    def __init__(self) -> None:
        self._atoms: list[Atom] = []
        self._follow: list[Counter[int]] = []
        self._steps_left = _MOST_STEPS

    def has_ambiguous_loop(self, alphabet: int) -> bool:
        looping = [
            set(group)
            for group in components(self._follow)
            if len(group) > 1 or group[0] in self._follow[group[0]]
        ]
        if any(
            self._follow[p][q] > 1 for loop in looping for p in loop for q in self._next(p, loop)
        ):
            return True
        if all(len(self._next(p, loop)) == 1 for loop in looping for p in loop):
            return False
        letters = self._letters(alphabet)
        return any(
            min(group) < len(loop) <= max(group)
            for loop in looping
            for group in components(self._side_by_side(loop, letters))
        )

    def _letters(self, alphabet: int) -> list[int]:
        return list(map(mask_of, character_classes(self._atoms, alphabet)[2]))

    def _side_by_side(self, loop: set[int], letters: list[int]) -> list[list[int]]:
        """The graph of two runs within these positions. The pairs that are together come first."""
        pairs = [(p, p) for p in loop]
        numbers = {pair: number for number, pair in enumerate(pairs)}
        edges: list[list[int]] = []
        for one, other in pairs:
            edges.append([])
            for pair in product(self._next(one, loop), self._next(other, loop)):
                self._spend(1)
                if letters[pair[0]] & letters[pair[1]]:
                    if numbers.setdefault(pair, len(pairs)) == len(pairs):
                        pairs.append(pair)
                    edges[-1].append(numbers[pair])
        return edges

    def _next(self, position: int, loop: set[int]) -> set[int]:
        return self._follow[position].keys() & loop

    def sequence(self, parts: Any, flags: int) -> Call[_Part]:
        whole = _NOTHING
        for operator, argument in parts:
            whole = self._then(whole, (yield self._part(str(operator), argument, flags)))
        return whole

    def _part(self, operator: str, argument: Any, flags: int) -> Call[_Part]:
        if operator in ATOM_OPERATORS:
            return self._position(atom_of(operator, argument, flags))
        if operator == "SUBPATTERN":
            return (yield from self.sequence(argument[3], flags_within(argument, flags)))
        if operator == "BRANCH":
            whole = _BARRIER
            for parts in argument[1]:
                whole = self._either(whole, (yield self.sequence(parts, flags)))
            return whole
        if operator in ("MAX_REPEAT", "MIN_REPEAT"):
            least, most, parts = argument
            return (yield from self._repeat(least, most, parts, flags))
        if operator in ("ASSERT", "ASSERT_NOT"):
            yield self.sequence(argument[1], flags)
        return _BARRIER

    def _position(self, atom: Atom) -> _Part:
        here = Counter([len(self._atoms)])
        self._atoms.append(atom)
        self._follow.append(Counter())
        return _Part(0, here, here)

    def _repeat(self, least: int, most: int, parts: Any, flags: int) -> Call[_Part]:
        whole = _NOTHING
        if most - least > MOST_REPEATS:
            body = yield self.sequence(parts, flags)
            self._then(body, body)
            whole = body._replace(empty=1)  # `re` stops at a round that matches nothing
        else:
            for _ in range(most - least):
                whole = self._then((yield self.sequence(parts, flags)), whole)._replace(empty=1)
        for _ in range(least):
            whole = self._then((yield self.sequence(parts, flags)), whole)
        return whole

    def _then(self, left: _Part, right: _Part) -> _Part:
        self._spend((len(left.last) + 1) * (len(right.first) + 1) + len(left.first))
        for position, ways in left.last.items():
            self._follow[position].update(_times(ways, right.first))
        first = left.first + _times(left.empty, right.first)
        last = right.last + _times(right.empty, left.last)
        return _Part(min(left.empty * right.empty, 2), first, last)

    def _either(self, one: _Part, other: _Part) -> _Part:
        self._spend(len(one.first) + len(one.last))
        return _Part(one.empty + other.empty, one.first + other.first, one.last + other.last)

    def _spend(self, steps: int) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            raise _TooLarge


class _AllPositions(_Positions):
    """It has every way that `re` could try, and perhaps more."""

    def __init__(self) -> None:
        super().__init__()
        self._groups: dict[int, Any] = {}

    def enclose(self, whole: _Part) -> None:
        """Add a position on each side, so that the ways to begin and to end count too."""
        self._then(self._then(self._position(_ANY), whole), self._position(_ANY))

    def is_ambiguous(self, alphabet: int) -> bool:
        if any(ways > 1 for follow in self._follow for ways in follow.values()):
            return True
        count = len(self._follow)
        edges = self._side_by_side(set(range(count)), self._letters(alphabet))
        return any(pair < count for targets in edges[count:] for pair in targets)

    def _part(self, operator: str, argument: Any, flags: int) -> Call[_Part]:
        if operator == "SUBPATTERN":
            self._groups[argument[0]] = argument[3], flags_within(argument, flags)
        if operator == "AT":
            return _NOTHING
        if operator in ("ASSERT", "ASSERT_NOT"):  # a side road, which leads nowhere
            inner = yield self.sequence(argument[1], flags)
            return _Part(1, self._then(inner, self._position(_ANY)).first, Counter())
        if operator == "ATOMIC_GROUP":
            return (yield from self.sequence(argument, flags))
        if operator == "GROUPREF":  # it reads what its group could
            parts, own_flags = self._groups[argument]
            return (yield from self.sequence(parts, own_flags | flags & re.IGNORECASE))
        if operator == "GROUPREF_EXISTS":
            operator, argument = "BRANCH", (None, [argument[1], argument[2] or ()])
        operator = operator.replace("POSSESSIVE", "MAX")
        return (yield from super()._part(operator, argument, flags))

    def _repeat(self, least: int, most: int, parts: Any, flags: int) -> Call[_Part]:
        """A long repeat is taken for a loop. A round that reads nothing is one more way on."""
        if most > 1 and not parts.getwidth()[0]:
            raise _TooLarge
        if most > MOST_REPEATS:
            least, most = min(least, 1), RE_PARSER.MAXREPEAT
        whole = yield from super()._repeat(least, most, parts, flags)
        return whole._replace(empty=2) if most and not parts.getwidth()[0] else whole


def _times(factor: int, ways: Counter[int]) -> Counter[int]:
    """Counts stop at 2, which is enough to show an ambiguity."""
    return Counter({position: min(factor * count, 2) for position, count in ways.items() if factor})
