"""A grammar's literals and patterns as one automaton, with what the lexer must know of each.

Sets of terminals are bit masks. As the end of input is never matched, its bit stands for skipped
text. `native/engine/lexing/lexicon.hpp` is the twin.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from lrgen.base import parts
from lrgen.grammar.model import SymbolId
from lrgen.grammar.regex.dfa import Dfa, class_of
from lrgen.grammar.regex.pushdown import Pushdown

SKIP_BIT = 1
NO_MATCH, SKIPPED_TEXT, UNSURE = -1, -2, -3
"""The verdicts on a state that are no terminal. `UNSURE` leaves it to `Matching.best`."""
IS_ERROR, AT_END, IF_KEPT = 1, 2, 4


class Matcher(NamedTuple):
    """One literal or pattern, in one mode."""

    terminal: SymbolId
    """0 if its text is skipped, and the number of terminals if it is kept for the next match."""
    priority: int
    rank: int
    """Of equally long matches the lowest wins: literals, then patterns, then skipped text."""
    is_literal: bool
    mode: int = 0
    pops: int = 0
    push: int = -1
    name: int = -1
    """For skipped text with a name, its index in `Lexicon.skip_names`."""
    cut: int = 0
    """`-n` gives the last n characters back, `n + 1` keeps only the first n, and 0 keeps all."""
    flags: int = 0
    """`IS_ERROR`, and `AT_END` if it matches only the end of input: with `IF_KEPT`, only after
    text that is kept for it, or no text at all."""
    guards: tuple[tuple[int, SymbolId], ...] = ()
    """For a keyword: it is no match if, from so far before its end, that terminal matches more."""
    then: tuple[int, ...] = ()
    """The modes that it puts on the stack after `push`."""


@dataclass(frozen=True, eq=False, repr=False)
class Lexicon:
    """All that a lexer knows before it sees a text."""

    dfa: Dfa
    matchers: list[Matcher]
    more: SymbolId
    """The number of terminals. Its bit stands for all that is matched whatever the parser takes."""
    verdicts: list[int]
    """For each state, the terminal of a match that ends there, if context plays no part."""
    irregular: dict[int, tuple[Any, ...]]
    """By matcher: a `Pushdown`, or the patterns of `re` of which the longest match counts."""
    skip_names: tuple[str, ...]
    reserved: int
    """The terminals that are matched even where the parser cannot take them."""
    ordinary: int
    """The terminals that cannot begin with a blank, unlike `/[^"]+/`. Errors are cut into these."""
    has_rivals: bool
    """Whether two matchers can match at one position, so that the parser may have to choose."""
    ties: frozenset[int]
    """The masks of the terminals that may match one text equally well."""

    @cached_property
    def steps(self) -> list[_Steps]:
        """For each state, the next state by character."""
        return [_Steps(self.dfa, row) for row in self.dfa.rows]

    @property
    def has_memoised_patterns(self) -> bool:
        return any(hasattr(p, "choices") for patterns in self.irregular.values() for p in patterns)

    def match_irregular(self, number: int, text: str, start: int) -> int:
        patterns = self.irregular[number]
        if parts.PUSHDOWNS and isinstance(patterns[0], Pushdown):
            return patterns[0].scan(text, start, len(text))[0]
        matches = (pattern.match(text, start) for pattern in patterns)
        return max(match.end() if match else start for match in matches)

    def pushdown_code(self, number: int) -> tuple[int, ...]:
        """What the engine runs in place of `match_irregular`. If it is empty, that is called."""
        patterns = self.irregular.get(number, ())
        return next((p.code for p in patterns if isinstance(p, Pushdown)), ())


class _Steps(dict[str, int]):
    """A row of the automaton, filled in by character as characters are met."""

    __slots__ = ("_dfa", "_row")

    def __init__(self, dfa: Dfa, row: list[int]) -> None:
        self._dfa, self._row = dfa, row

    def __missing__(self, char: str) -> int:
        return self.setdefault(char, self._row[class_of(self._dfa, ord(char))])
