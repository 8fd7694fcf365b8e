"""Token patterns as one nondeterministic automaton, by Thompson's construction.

`re` parses the patterns, so their syntax is exactly its own. A pattern that the automaton cannot
express is built only as far as it can, and then accepts: that is the lexer's cue to ask `re`.

An *extended* automaton also expresses these:

- An assertion (`\\b`, an anchor, a look-around) is a state that is passed only if a second
  automaton matches, or fails to match, at the current position or a fixed distance before it.
- A lazy repeat. Jumps are in the order in which `re` would try them. Once a thread accepts, the
  later threads that have entered a lazy repeat are dropped, as in ANTLR.
- A possessive repeat of one character: `a*+` is `a*(?!a)`.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from typing import Any, NamedTuple

from lrgen.base.diagnostics import Span
from lrgen.base.errors import LimitError
from lrgen.base.limits import in_force, passed
from lrgen.base.recursion import Call, each, run
from lrgen.grammar.regex.atoms import ATOM_OPERATORS, Atom, atom_of
from lrgen.grammar.regex.patterns import RE_PARSER, parse_pattern

_STATES_PER_DFA_STATE = 10
MOST_REPEATS = 256  # a longer counted repeat is left to `re`
_MOST_NESTED_ASSERTIONS = 8  # the lexer recurses on them, so more are left to `re`
ASSERTED = -1
"""Stands for a matcher in the automaton of an assertion."""
_REPEATS = ("MAX_REPEAT", "MIN_REPEAT", "POSSESSIVE_REPEAT")
_ANCHORS = {
    "AT_BEGINNING": r"(?<![\s\S])",
    "AT_BEGINNING_STRING": r"(?<![\s\S])",
    "AT_BEGINNING_LINE": r"(?<![^\n])",
    "AT_END": r"(?=\n?(?![\s\S]))",
    "AT_END_STRING": r"(?![\s\S])",
    "AT_END_LINE": r"(?![^\n])",
    "AT_BOUNDARY": r"(?<=\w)(?!\w)|(?<!\w)(?=\w)",
    "AT_NON_BOUNDARY": r"(?<=\w)(?=\w)|(?<!\w)(?!\w)",
}


class PatternOrigin(NamedTuple):
    """A pattern, whose states are numbered from `first`."""

    first: int
    pattern: str
    span: Span | None

    def too_large(self, advice: str) -> LimitError:
        shown = self.pattern if len(self.pattern) <= 60 else f"{self.pattern[:57]}..."
        return passed("dfa_states", f"the pattern /{shown}/", self.span, advice)


class Assertion(NamedTuple):
    start: int
    back: int
    """How far before the current position its automaton starts."""
    atom: int | None
    """If it only looks at the character before, the atom that this must be in."""


class Nfa:
    """State 0 is the first of the `starts`."""

    def __init__(self, extended: bool = False) -> None:
        self.extended = extended
        self.starts = [0]
        """One for each lexer mode. Literals and patterns are added to the last."""
        self.owners: list[int] = []
        """For each state, its matcher, or `ASSERTED`."""
        self.assertions: list[Assertion] = []
        self.tests: dict[int, tuple[int, bool]] = {}
        """For a state that is an assertion, its number and whether it must hold."""
        self.ranks: dict[int, int] = {}
        """For each state of a pattern whose threads are ordered, the pattern's first state."""
        self.droppable: set[int] = set()
        """The states whose threads end when an earlier thread of their pattern accepts."""
        self._asserted: dict[object, int] = {}
        self.lazy: list[int] = []
        """The choices of the lazy repeats in the last pattern."""
        self._owner = ASSERTED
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
        self._regular, self._extends = True, False
        self._final = self._state()

    def can_be_simplified(self) -> bool:
        """Whether it has patterns that would run in another way if the automaton were too large."""
        return bool(self.tests or self.ranks)

    def add_mode(self) -> None:
        self._owner = ASSERTED
        self.starts.append(self._state())

    def add_literal(self, matcher: int, text: str, caseless: bool) -> None:
        state, self._owner = self.starts[-1], matcher
        self.written += len(text)
        for char in map(ord, text):
            state = self._step(state, self._literal_atom(char, caseless))
        self.accepts[state] = matcher

    def add_pattern(
        self, matcher: int, pattern: str, span: Span | None = None, first_match: bool = False
    ) -> bool:
        """Add a pattern, and say whether the automaton expresses it.

        With `first_match`, or if it ends in `(?=)`, a pattern that only an extended automaton
        expresses matches what `re` would, which need not be the most.
        """
        parsed, first = parse_pattern(pattern), len(self.moves)
        self.written += len(pattern)
        self._origins.append(PatternOrigin(first, pattern, span))
        self._owner, self.lazy = matcher, []
        self._regular, self._final = True, self._state()
        self.accepts[self._final] = matcher
        first_match |= pattern.endswith("(?=)")
        self._extends = self.extended and _needs_and_suits_extension(parsed, first_match)
        start = self._after(self.starts[-1])
        self.jumps[run(self._sequence(start, parsed, parsed.state.flags))].append(self._final)
        if self._extends and (first_match or self.lazy):
            self.ranks.update(dict.fromkeys(range(first, len(self.moves)), first))
            self.droppable.update(self._reached_from([start] if first_match else self.lazy))
        return self._regular

    def _literal_atom(self, code: int, caseless: bool) -> Atom:
        return Atom(((code, code),), flags=re.IGNORECASE * caseless)

    def _reached_from(self, entries: list[int]) -> list[int]:
        todo, reached = list(entries), dict[int, None]()
        while todo:
            if (state := todo.pop()) not in reached:
                reached[state] = None
                todo += (*self.jumps[state], *(target for _, target in self.moves[state]))
        return list(reached)

    def origin_of(self, state: int) -> PatternOrigin | None:
        """None for the state of a literal."""
        after = bisect_right(self._origins, state, key=lambda origin: origin.first)
        origin = self._origins[after - 1] if after else None
        return origin if origin and self.owners[state] == self.owners[origin.first] else None

    def _state(self) -> int:
        if len(self.moves) > _STATES_PER_DFA_STATE * (self._allowed + self.written):
            ends = [*(origin.first for origin in self._origins[1:]), len(self.moves)]
            sizes = {o: end - o.first for o, end in zip(self._origins, ends, strict=True)}
            raise max(sizes, key=sizes.__getitem__).too_large("avoid nested counted repeats")
        self.moves.append([])
        self.jumps.append([])
        self.owners.append(self._owner)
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
        is_repeat = operator == "MAX_REPEAT" or (self._extends and operator in _REPEATS)
        if is_repeat and not _is_long(*argument[:2]):
            return (yield from self._repeat(state, operator, argument, flags))
        if self._extends and operator == "AT":
            name = f"{argument}{'_LINE' * bool(flags & re.MULTILINE)}"
            meaning = parse_pattern(_ANCHORS.get(name) or _ANCHORS[str(argument)])
            return (yield from self._sequence(state, meaning, flags & re.ASCII))
        if self._extends and operator == "FAILURE":
            return self._state()
        if self._extends:
            direction, parts = argument
            back = parts.getwidth()[0] if direction < 0 else 0
            return (yield from self._test(state, parts, back, operator == "ASSERT", flags))
        self._regular = False
        if operator in ("AT", "ASSERT", "ASSERT_NOT"):
            return state  # it reads nothing, so leaving it out only lets more through
        self.jumps[state].append(self._final)
        return self._state()

    def _repeat(self, state: int, operator: str, argument: Any, flags: int) -> Call[int]:
        least, most, parts = argument
        for _ in range(least):
            state = yield self._sequence(self._after(state), parts, flags)
        is_loop, choices, exits = most == RE_PARSER.MAXREPEAT, [], []
        for _ in range(1 if is_loop else most - least):
            choices.append(choice := self._after(state))
            state = yield self._sequence(self._after(choice), parts, flags)
            if operator == "POSSESSIVE_REPEAT":
                choice = yield from self._test(choice, parts, 0, False, flags)
            exits.append(choice)
        if is_loop:
            self.jumps[state].append(choices[0])
        end = self._after(*exits, *[] if is_loop else [state])
        if operator == "MIN_REPEAT":
            self.lazy += choices
            for choice in choices:
                self.jumps[choice].reverse()
        return end

    def _test(self, state: int, parts: Any, back: int, holds: bool, flags: int) -> Call[int]:
        """Equal assertions share an automaton, so that each is asked once at a position."""
        if not parts and holds:
            return state
        key = _flattened(parts), back, flags & (re.I | re.A | re.S | re.M)
        if key not in self._asserted:
            outer, self._owner, self.lazy = (self._owner, self.lazy), ASSERTED, []
            start = self._state()
            self.accepts[self._after((yield self._sequence(start, parts, flags)))] = ASSERTED
            self._owner, self.lazy = outer
            atom = self.moves[start][0][0] if back and _is_atom(parts) else None
            self._asserted[key] = len(self.assertions)
            self.assertions.append(Assertion(start, back, atom))
        self.tests[test := self._after(state)] = self._asserted[key], holds
        return self._after(test)


def _flattened(parts: Any) -> tuple[object, ...]:
    """A syntax tree level by level, with the length of each list in its place."""
    nodes = [parts]
    for index, node in enumerate(nodes):  # which grows meanwhile
        if isinstance(node, list | tuple | RE_PARSER.SubPattern):
            nodes += node
            nodes[index] = (len(node),)
    return tuple(map(str, nodes))


def _is_long(least: int, most: int) -> bool:
    """Whether a repeat would need too many copies of its body."""
    return bool((least if most == RE_PARSER.MAXREPEAT else most) > MOST_REPEATS)


def _is_atom(parts: Any) -> bool:
    return len(parts) == 1 and str(parts[0][0]) in ATOM_OPERATORS


def _needs_and_suits_extension(parsed: Any, first_match: bool) -> bool:
    """Whether a pattern has something that only an extended automaton expresses, and no worse."""
    seen, repeats_nothing = set(), False
    todo = [(part, 0) for part in parsed]
    for (operator, argument), depth in todo:  # which grows meanwhile
        seen.add(name := str(operator))
        if (depth := depth + name.startswith("ASSERT")) > _MOST_NESTED_ASSERTIONS:
            return False
        if name in _REPEATS:
            least, most, parts = argument
            if _is_long(least, most) or (name == "POSSESSIVE_REPEAT" and not _is_atom(parts)):
                return False
            repeats_nothing |= most > 1 and not parts.getwidth()[0]
        if name == "BRANCH":
            todo += ((part, depth) for parts in argument[1] for part in parts)
        elif name in (*_REPEATS, "SUBPATTERN", "ASSERT", "ASSERT_NOT"):
            todo += ((part, depth) for part in argument[-1])
    seen -= {*ATOM_OPERATORS, "SUBPATTERN", "BRANCH", "MAX_REPEAT"}
    if repeats_nothing and (first_match or "MIN_REPEAT" in seen):
        return False  # `re` has an order of its own for a repeat whose body can be empty
    return bool(seen) and seen <= {*_REPEATS, "AT", "ASSERT", "ASSERT_NOT", "FAILURE"}


def flags_within(group: tuple[Any, int, int, Any], flags: int) -> int:
    _, added, removed, _ = group
    kept = flags & ~(re.ASCII if added & re.UNICODE else 0)
    return (kept | added) & ~removed
