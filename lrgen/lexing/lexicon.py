"""All that a grammar's tokens can match at a place in a text, best first.

A higher priority wins, then the longest match. Among equally long ones a literal beats a pattern,
and a token beats skipped text. What is still tied is a word of several categories.
`native/engine/lexing/lexicon.hpp` is the twin.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from lrgen.grammar.model import Grammar, SymbolId
from lrgen.grammar.regex.dfa import DEAD, START, UNICODE, Dfa, build_dfa
from lrgen.grammar.regex.nfa import Nfa
from lrgen.grammar.regex.patterns import compile_pattern, patterns_of
from lrgen.lexing.expression import Expression

LITERAL, PATTERN, SKIP = range(3)


class Matcher(NamedTuple):
    """One literal or pattern."""

    form: int
    terminal: SymbolId = 0
    priority: int = 0
    regular: bool = True


class Match(NamedTuple):
    end: int
    categories: tuple[SymbolId, ...]
    """Empty for skipped text."""


def is_word_character(char: str) -> bool:
    return char.isalnum() or char == "_" or not char.isascii()


class Lexicon:
    """The matchers of a grammar, with their automaton for the code points below `alphabet`."""

    def __init__(self, grammar: Grammar, alphabet: int) -> None:
        nfa = Nfa()
        self.matchers: list[Matcher] = []
        self.irregular: dict[int, re.Pattern[str]] = {}
        for terminal in grammar.terminals:
            symbol = grammar.symbols[terminal]
            for literal in filter(None, symbol.literals):
                nfa.add_literal(len(self.matchers), literal, literal in symbol.caseless)
                self.matchers.append(Matcher(LITERAL, terminal, symbol.priority))
        for owner, pattern, span in patterns_of(grammar):
            matcher = (
                Matcher(SKIP)
                if owner is None
                else Matcher(PATTERN, owner, grammar.symbols[owner].priority)
            )
            if not nfa.add_pattern(len(self.matchers), pattern, span):
                matcher = matcher._replace(regular=False)
                self.irregular[len(self.matchers)] = compile_pattern(pattern)
            self.matchers.append(matcher)
        self.dfa: Dfa = build_dfa(nfa, alphabet)

    @cached_property
    def best(self) -> list[tuple[SymbolId, ...] | bool]:
        """For each state: False if it accepts nothing; its best categories; or True if it has a
        priority or an irregular pattern, so that only `matches` can tell."""
        best: list[tuple[SymbolId, ...] | bool] = []
        for accepts in self.dfa.accepts:
            matchers = [self.matchers[number] for number in accepts]
            if not matchers or any(m.priority or not m.regular for m in matchers):
                best.append(bool(matchers))
            else:
                form = min(matcher.form for matcher in matchers)
                best.append(_categories([matcher for matcher in matchers if matcher.form == form]))
        return best

    @cached_property
    def has_rivals(self) -> bool:
        """Whether two matchers can match at one position, so that context must choose."""
        accepts, rows = self.dfa.accepts, self.dfa.rows
        shorter = {state: found for state, found in enumerate(accepts) if found}
        todo = list(shorter)
        while todo:
            state = todo.pop()
            for target in set(rows[state]) - {DEAD}:
                if target not in shorter:
                    shorter[target] = shorter[state]
                    todo.append(target)
                elif shorter[target] != shorter[state]:
                    return True
        return bool(self.irregular) or any(len(found) > 1 for found in accepts)

    @cached_property
    def ties(self) -> frozenset[int]:
        """The masks of the terminals that may match one text equally well."""
        rivals = [[self.matchers[number] for number in accepts] for accepts in self.dfa.accepts]
        if self.irregular:
            rivals.append([matcher for matcher in self.matchers if matcher.form == PATTERN])
        masks: dict[tuple[int, int, int], int] = {}
        for index, matchers in enumerate(rivals):
            for form, terminal, priority, _ in matchers:
                key = index, form, priority
                masks[key] = masks.get(key, 0) | (form != SKIP) << terminal
        return frozenset(mask for mask in masks.values() if mask.bit_count() > 1)

    @cached_property
    def steps(self) -> list[_Steps]:
        """For each state, the next state by character."""
        return [_Steps(self.dfa, row) for row in self.dfa.rows]

    @cached_property
    def expression(self) -> Expression:
        return Expression(self.dfa, self.best)

    def longest(self, text: str, start: int) -> tuple[int, tuple[SymbolId, ...]] | None:
        """The first of `matches`, found more quickly."""
        steps, best = self.steps, self.best
        state, end, found = START, start, best[START]
        careful = found is True
        for at in range(start, len(text)):
            if not (state := steps[state][text[at]]):
                break
            if best[state] is not False:
                end, found = at + 1, best[state]
                careful |= found is True
        if careful:
            return next(iter(self.matches(text, start)), None)
        return (end, found) if end > start and isinstance(found, tuple) else None

    def matches(self, text: str, start: int, every_length: bool = False) -> list[Match]:
        """The longest match of each matcher, or with `every_length` all of them."""
        ends: dict[int, list[int]] = {}
        state, at = START, start
        while state != DEAD:
            for number in self.dfa.accepts[state]:
                ends.setdefault(number, []).append(at)
            state, at = self.steps[state][text[at]] if at < len(text) else DEAD, at + 1
        found = []
        for number, its_ends in ends.items():
            matcher = self.matchers[number]
            if not matcher.regular:
                its_ends = [self.match_irregular(number, text, start)]
            for end in its_ends if every_length and matcher.form != SKIP else its_ends[-1:]:
                if end > start and not (
                    matcher.form == LITERAL and self._splits_word(text, end, ends)
                ):
                    found.append(((-matcher.priority, -end, matcher.form), matcher))
        groups = groupby(sorted(found), lambda entry: entry[0])
        return [Match(-key[1], _categories([m for _, m in group])) for key, group in groups]

    def match_irregular(self, number: int, text: str, start: int) -> int:
        match = self.irregular[number].match(text, start)
        return match.end() if match else start

    def _splits_word(self, text: str, end: int, ends: dict[int, list[int]]) -> bool:
        """A keyword is not cut off the front of a word that a pattern for it goes on to match."""
        inside = (
            end < len(text) and is_word_character(text[end - 1]) and is_word_character(text[end])
        )
        return inside and any(
            self.matchers[number].form == PATTERN and end in found[:-1]
            for number, found in ends.items()
        )


def check_patterns(grammar: Grammar) -> None:
    """Raise now the `LimitError` that would otherwise wait for the first input."""
    if any(patterns_of(grammar)):
        Lexicon(grammar, UNICODE)


def _categories(matchers: list[Matcher]) -> tuple[SymbolId, ...]:
    return tuple(sorted({matcher.terminal for matcher in matchers if matcher.form != SKIP}))


class _Steps(dict[str, int]):
    """A row of the automaton, filled in by character as characters are met."""

    __slots__ = ("_dfa", "_row")

    def __init__(self, dfa: Dfa, row: list[int]) -> None:
        self._dfa, self._row = dfa, row

    def __missing__(self, char: str) -> int:
        state = self[char] = self._row[
            self._dfa.classes[bisect_right(self._dfa.bounds, ord(char)) - 1]
        ]
        return state
