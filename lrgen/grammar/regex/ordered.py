"""Patterns with the meaning of ANTLR's lexer rules. They are written in the syntax of `re`.

- All the threads of a pattern run at once, in the order of its alternatives. When one accepts, the
  later ones that have entered a lazy repeat are dropped, and the others go on.
- `\\Z` is like a last character, so a thread that passes it has the longer match.
- `(?(1))` calls group 1, which may call itself. Such a pattern is a `Pushdown`.
- A letter in any case is its lower and its upper case, and nothing else.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import accumulate
from typing import Any

from lrgen.base.diagnostics import Span
from lrgen.base.errors import GrammarError
from lrgen.base.recursion import Call, run
from lrgen.grammar.regex.atoms import ATOM_OPERATORS, Atom, edges_of
from lrgen.grammar.regex.dfa import UNICODE
from lrgen.grammar.regex.nfa import Nfa, PatternOrigin
from lrgen.grammar.regex.patterns import RE_PARSER, parse_pattern
from lrgen.grammar.regex.pushdown import (
    ASK,
    AT_TEXT_END,
    CALL,
    CONSUME,
    LAZY_SPLIT,
    RETURN,
    SPLIT,
    Pushdown,
)

_OPERATORS = (*ATOM_OPERATORS, "SUBPATTERN", "BRANCH", "MAX_REPEAT", "MIN_REPEAT")


def in_both_cases(low: int, high: int) -> tuple[tuple[int, int], ...]:
    """A range is left as it is unless its ends have one case, and are as far apart in the other."""

    def cased(code: int) -> tuple[int, int]:
        lower, upper = chr(code).lower(), chr(code).upper()
        return ord(lower[0]), ord(upper) if len(upper) == 1 else code

    lower, upper = zip(cased(low), cased(high), strict=True)
    is_mixed = (lower[0] == low) != (lower[1] == high)
    if is_mixed or lower == upper or not 0 <= lower[1] - lower[0] == upper[1] - upper[0]:
        return ((low, high),)
    return (lower[0], lower[1]), (upper[0], upper[1])


def tests_end(pattern: str) -> bool:
    """If so, the matcher after its own must be for the matches that pass `\\Z`."""
    return r"\Z" in pattern


def pushdown_of(pattern: str, span: Span | None) -> Pushdown:
    """In this pattern, `(?=7)` asks the predicate with that number."""
    return _PushdownBuilder(pattern, parse_pattern(pattern), span).pushdown()


class OrderedNfa(Nfa):
    """What a thread has passed is part of its state, so the states after that are copied."""

    def __init__(self, has_lazy_repeats: bool) -> None:
        """Without lazy repeats, a pattern that has one is a pushdown too."""
        super().__init__(extended=True)
        self._beyond = {"GROUPREF_EXISTS", *([] if has_lazy_repeats else ["MIN_REPEAT"])}
        self.pushdowns: dict[int, Pushdown] = {}
        """By matcher. The automaton accepts their first character, as a cue to ask them."""

    def can_be_simplified(self) -> bool:
        return bool(self.ranks)

    def add_pattern(
        self, matcher: int, pattern: str, span: Span | None = None, first_match: bool = False
    ) -> bool:
        parsed, first = parse_pattern(pattern), len(self.moves)
        self.written += len(pattern)
        self._origins.append(PatternOrigin(first, pattern, span))
        self._owner, self.lazy, self._extends = matcher, [], True
        start = self._after(self.starts[-1])
        if any(operator in self._beyond for operator, _ in _parts_of(parsed, span)):
            builder = _PushdownBuilder(pattern, parsed, span)
            self.pushdowns[matcher] = builder.pushdown()
            for atom in builder.first_atoms():
                self.accepts[self._step(start, atom)] = matcher
            return True
        self.accepts[self._after(run(self._sequence(start, parsed, parsed.state.flags)))] = matcher
        if tests_end(pattern):
            tests = [state for state in range(first, len(self.moves)) if state in self.tests]
            for copy in self._copy_from(tests, first):
                if copy in self.accepts:
                    self.accepts[copy] = matcher + 1
        if self.lazy:
            self.droppable.update(self._copy_from(self.lazy, first))
            self.ranks.update(dict.fromkeys(range(first, len(self.moves)), first))
        return True

    def _literal_atom(self, code: int, caseless: bool) -> Atom:
        return _letter(code) if caseless else Atom(((code, code),))

    def _copy_from(self, entries: list[int], first: int) -> Iterable[int]:
        """Copy all that the entries lead to, and let the jumps to an entry go to its copy."""
        end = len(self.moves)
        copies = {state: self._state() for state in self._reached_from(entries)}
        for state, copy in copies.items():
            self.jumps[copy] = [copies[target] for target in self.jumps[state]]
            self.moves[copy] = [(atom, copies[target]) for atom, target in self.moves[state]]
            if state in self.accepts:
                self.accepts[copy] = self.accepts[state]
            if state in self.tests:
                self.tests[copy] = self.tests[state]
        entered = {entry: copies[entry] for entry in entries}
        for state in range(first, end):
            self.jumps[state] = [entered.get(target, target) for target in self.jumps[state]]
        self.lazy = [*self.lazy, *(copies[state] for state in self.lazy if state in copies)]
        return copies.values()


@lru_cache(maxsize=1024)
def _letter(code: int) -> Atom:
    return Atom(in_both_cases(code, code))


def _parts_of(parsed: Any, span: Span | None, asks: bool = False) -> list[tuple[str, Any]]:
    """Each operator with its argument. Only a damaged table can hold one that is refused."""
    found = [(str(operator), argument) for operator, argument in parsed]
    for operator, argument in found:  # which grows meanwhile
        inner, is_known = [], operator in _OPERATORS or (asks and operator == "ASSERT")
        if operator == "BRANCH":
            inner = argument[1]
        elif operator in ("SUBPATTERN", "MAX_REPEAT", "MIN_REPEAT"):
            inner = [argument[-1]]
            is_known = operator == "SUBPATTERN" or (
                argument[0] <= 1 and argument[1] in (0, 1, RE_PARSER.MAXREPEAT)
            )
        elif operator == "AT":
            is_known = str(argument) == "AT_END_STRING"
        elif operator == "GROUPREF_EXISTS":
            is_known = not argument[1] and not argument[2]
        if not is_known:
            message = f"an ordered pattern cannot have this {operator.lower().replace('_', ' ')}"
            raise GrammarError.of("bad-pattern", message, span)
        found += ((str(name), value) for parts in inner for name, value in parts)
    return found


class _PushdownBuilder(Nfa):
    """Each group is built once, and ends in a return."""

    def __init__(self, pattern: str, parsed: Any, span: Span | None) -> None:
        super().__init__(extended=True)
        self._pattern, self._extends, self.written = pattern, True, len(pattern)
        self._origins.append(PatternOrigin(0, pattern, span))
        self._calls: dict[int, tuple[int, int]] = {}
        """For a state that is a call, its group and the state to return to."""
        self._ends: set[int] = set()
        self._asks: dict[int, int] = {}
        """For a state that asks a predicate, its number."""
        found = _parts_of(parsed, span, asks=True)
        groups = {a[0]: a[3] for op, a in found if op == "SUBPATTERN" and a[0]}
        self._entries = {0: 0} | {group: self._state() for group in groups}
        for group, parts in ({0: parsed} | groups).items():
            self._after(run(self._sequence(self._entries[group], parts, parsed.state.flags)))

    def pushdown(self) -> Pushdown:
        instructions = list(self._instructions())
        offsets = [0, *accumulate(2 + len(to) + len(edges) for _, to, edges in instructions)]
        code: list[int] = []
        for operation, targets, edges in instructions:
            code += operation, len(targets) + len(edges)
            code += (*(offsets[self._past_jumps(target)] for target in targets), *edges)
        return Pushdown(self._pattern, tuple(code))

    def first_atoms(self) -> list[Atom]:
        """They include all that a match can begin with."""
        atoms, reached, todo = list(self.atoms), set[int](), [0]
        returns, has_returned = list[int](), False
        while todo:
            if (state := todo.pop()) not in reached:
                reached.add(state)
                todo += self.jumps[state]
                if state in self._calls:
                    todo.append(self._entries[self._calls[state][0]])
                    returns.append(self._calls[state][1])
                has_returned |= self._is_return(state)
            if has_returned:
                todo, returns = todo + returns, []
        return [atoms[n] for n in sorted({n for state in reached for n, _ in self.moves[state]})]

    def _part(self, state: int, operator: str, argument: Any, flags: int) -> Call[int]:
        if operator == "GROUPREF_EXISTS":
            self._calls[state] = argument[0], (after := self._state())
            return after
        if operator == "ASSERT":
            self._asks[state] = int("".join(chr(digit) for _, digit in argument[1]))
            return self._after(state)
        if operator == "AT":
            self._ends.add(state)
            return self._after(state)
        return (yield from super()._part(state, operator, argument, flags))

    def _instructions(self) -> Iterator[tuple[int, list[int], list[int]]]:
        """A last call is a jump, so that it takes no room on the stack."""
        atoms, lazy = list(self.atoms), set(self.lazy)
        for state, jumps in enumerate(self.jumps):
            if self.moves[state]:
                ((atom, target),) = self.moves[state]
                yield CONSUME, [target], edges_of(atoms[atom], UNICODE)
            elif state in self._calls:
                entry, after = self._entries[self._calls[state][0]], self._calls[state][1]
                is_last = self._is_return(self._past_jumps(after))
                yield (SPLIT, [entry], []) if is_last else (CALL, [entry, after], [])
            elif state in self._asks:
                yield ASK, jumps, [self._asks[state]]
            elif state in self._ends:
                yield AT_TEXT_END, jumps, []
            else:
                yield LAZY_SPLIT if state in lazy else SPLIT if jumps else RETURN, jumps, []

    def _is_return(self, state: int) -> bool:
        return not (self.jumps[state] or self.moves[state] or state in self._calls)

    def _past_jumps(self, state: int) -> int:
        while len(self.jumps[state]) == 1 and not (state in self._ends or state in self._asks):
            state = self.jumps[state][0]
        return state
