"""Token patterns as one nondeterministic automaton, by Thompson's construction.

`re` parses the patterns, so their syntax is exactly its own. A pattern that is not regular is
built only as far as it is, and then accepts: the scanner takes that as the cue to ask `re`.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from typing import Any, NamedTuple

from lrgen.base.diagnostics import Span
from lrgen.base.errors import LimitError
from lrgen.base.limits import in_force, passed
from lrgen.base.recursion import Call, each, run
from lrgen.grammar.regex.patterns import RE_PARSER, parse_pattern

_STATES_PER_DFA_STATE = 10
MOST_REPEATS = 256  # a longer counted repeat is left to `re`
ATOM_OPERATORS = ("LITERAL", "NOT_LITERAL", "ANY", "IN")
_CATEGORIES = {
    f"CATEGORY_{negated}{name}": f"\\{letter.upper() if negated else letter}"
    for name, letter in (("DIGIT", "d"), ("SPACE", "s"), ("WORD", "w"))
    for negated in ("", "NOT_")
}


class Atom(NamedTuple):
    """A set of characters."""

    ranges: tuple[tuple[int, int], ...]
    """Inclusive."""
    negated: bool = False
    categories: str = ""
    """Such as `\\w\\s`."""
    flags: int = 0
    """`re.IGNORECASE` and `re.ASCII`."""


class PatternOrigin(NamedTuple):
    """A pattern, whose states are numbered from `first`."""

    first: int
    pattern: str
    span: Span | None

    def too_large(self, advice: str) -> LimitError:
        shown = self.pattern if len(self.pattern) <= 60 else f"{self.pattern[:57]}..."
        return passed("dfa_states", f"the pattern /{shown}/", self.span, advice)


class Nfa:
    """State 0 is the start."""

    def __init__(self) -> None:
        self.atoms: dict[Atom, int] = {}
        self.moves: list[list[tuple[int, int]]] = []
        """For each state, pairs of an atom and a target."""
        self.jumps: list[list[int]] = []
        self.accepts: dict[int, int] = {}
        """The matcher that a state accepts for."""
        self.written = 0
        """The length of all the literals and patterns. That many states are always allowed."""
        self._origins: list[PatternOrigin] = []
        self._allowed = in_force().dfa_states
        self._regular = True
        self._final = self._state()

    def add_literal(self, matcher: int, text: str, caseless: bool) -> None:
        state = 0
        self.written += len(text)
        for char in map(ord, text):
            state = self._step(state, Atom(((char, char),), flags=re.IGNORECASE * caseless))
        self.accepts[state] = matcher

    def add_pattern(self, matcher: int, pattern: str, span: Span | None = None) -> bool:
        """Add a pattern, and say whether it is regular."""
        parsed = parse_pattern(pattern)
        self.written += len(pattern)
        self._origins.append(PatternOrigin(len(self.moves), pattern, span))
        self._regular, self._final = True, self._state()
        self.accepts[self._final] = matcher
        end = run(self._sequence(self._after(0), parsed, parsed.state.flags))
        self.jumps[end].append(self._final)
        return self._regular

    def origin_of(self, state: int) -> PatternOrigin | None:
        """None for the state of a literal. Those are added before the patterns."""
        after = bisect_right(self._origins, state, key=lambda origin: origin.first)
        return self._origins[after - 1] if after else None

    def _state(self) -> int:
        if len(self.moves) > _STATES_PER_DFA_STATE * (self._allowed + self.written):
            ends = [*(origin.first for origin in self._origins[1:]), len(self.moves)]
            sizes = {o: end - o.first for o, end in zip(self._origins, ends, strict=True)}
            raise max(sizes, key=sizes.__getitem__).too_large("avoid nested counted repeats")
        self.moves.append([])
        self.jumps.append([])
        return len(self.moves) - 1

    def _after(self, *states: int) -> int:
        """A new state that the given ones jump to."""
        target = self._state()
        for state in states:
            self.jumps[state].append(target)
        return target

    def _step(self, state: int, atom: Atom) -> int:
        target = self._state()
        self.moves[state].append((self.atoms.setdefault(atom, len(self.atoms)), target))
        return target

    def _sequence(self, state: int, parts: Any, flags: int) -> Call[int]:
        for operator, argument in parts:
            state = yield self._part(state, str(operator), argument, flags)
        return state

    def _part(self, state: int, operator: str, argument: Any, flags: int) -> Call[int]:
        if operator in ATOM_OPERATORS:
            return self._step(state, atom_of(operator, argument, flags))
        if operator == "SUBPATTERN":
            return (yield from self._sequence(state, argument[3], flags_within(argument, flags)))
        if operator == "BRANCH":
            ends = yield from each(
                self._sequence(self._after(state), p, flags) for p in argument[1]
            )
            return self._after(*ends)
        if operator == "MAX_REPEAT":
            least, most, parts = argument
            if (least if most == RE_PARSER.MAXREPEAT else most) <= MOST_REPEATS:
                return (yield from self._repeat(state, least, most, parts, flags))
        self._regular = False
        if operator in ("AT", "ASSERT", "ASSERT_NOT"):
            return state  # it reads nothing, so leaving it out only lets more through
        self.jumps[state].append(self._final)
        return self._state()

    def _repeat(self, state: int, least: int, most: int, parts: Any, flags: int) -> Call[int]:
        for _ in range(least):
            state = yield self._sequence(self._after(state), parts, flags)
        if most == RE_PARSER.MAXREPEAT:
            loop = self._after(state)
            self.jumps[(yield self._sequence(self._after(loop), parts, flags))].append(loop)
            return self._after(loop)
        exits = [state]
        for _ in range(most - least):
            exits.append((yield self._sequence(self._after(exits[-1]), parts, flags)))
        return self._after(*exits)


def flags_within(group: tuple[Any, int, int, Any], flags: int) -> int:
    _, added, removed, _ = group
    kept = flags & ~(re.ASCII if added & re.UNICODE else 0)
    return (kept | added) & ~removed


def atom_of(operator: str, argument: Any, flags: int) -> Atom:
    if operator == "ANY":
        return Atom(() if flags & re.DOTALL else ((10, 10),), negated=True)
    members = argument if operator == "IN" else [("LITERAL", argument)]
    ranges, categories, negated = [], "", operator == "NOT_LITERAL"
    for kind, value in members:
        if str(kind) == "NEGATE":
            negated = True
        elif str(kind) == "CATEGORY":
            categories += _CATEGORIES[str(value)]
        else:
            ranges.append(value if str(kind) == "RANGE" else (value, value))
    return Atom(tuple(ranges), negated, categories, flags & (re.IGNORECASE | re.ASCII))
