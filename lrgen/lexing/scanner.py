"""The lexer: from a cursor and the terminals that the parser can take, to a token and a cursor.

A `Cursor` is an immutable value, so each stack of GLR, and each repair of recovery, has its own.
`native/engine/lexing/scanner.hpp` is the twin.
"""

from __future__ import annotations

from bisect import insort
from typing import Any, NamedTuple

from lrgen.base import parts
from lrgen.grammar.digraph import mask_of
from lrgen.grammar.lexer_spec import LexerSpec
from lrgen.grammar.model import END, SymbolId
from lrgen.lexing.lexicon import AT_END, IF_KEPT, IS_ERROR, SKIP_BIT, Lexicon, Matcher
from lrgen.lexing.matching import Matching
from lrgen.trees.tokens import MOST_END_TOKENS, UNCLOSED, UNWANTED_GAP


class Cursor(NamedTuple):
    offset: int
    end: int
    """That of the last token. Tokens without text, such as the end of input, are put there."""
    modes: int = 0
    """The number of a stack of modes."""
    supplied: int = 0
    """How many end tokens, or empty matches in a row, there have been."""
    layout: Any = None
    """The state of an `IndentingScanner`."""
    waiting: tuple[Scanned, ...] = ()
    """The tokens that a filter has given and the parser has not yet taken."""


class Scanned(NamedTuple):
    start: int
    end: int
    categories: tuple[SymbolId, ...]
    """Empty for text that makes no token."""
    after: Cursor
    modes: int = 0
    """As they were at its start."""
    fault: int = 0
    """Why it has no categories, if that is not just that nothing matches."""

    def fits(self, wanted: int) -> bool:
        return any(wanted >> terminal & 1 for terminal in self.categories)


class ModeStack(NamedTuple):
    mode: int
    below: int
    depth: int
    value: Any = None
    """The state of the user's hooks."""


class Scanner:
    """If nothing that is wanted matches, it gives what is there, for the parser to report."""

    has_hooks = False

    def __init__(self, spec: LexerSpec, lexicon: Lexicon, text: str) -> None:
        self.spec, self.lexicon, self.text = spec, lexicon, text
        self.matching = Matching(lexicon, text)
        self.stacks = [ModeStack(0, 0, 1)]
        self._numbers = {self.stacks[0]: 0}
        self.skipped: list[tuple[int, int, str]] | None = None
        """If it is a list, it gets the start, end and name of all named text that is skipped."""
        self.undirected = lexicon.ordinary | 1 << END | 1 << lexicon.more
        """What is wanted after an error. No state wants the last bit, so hooks can tell."""

    def begin(self, offset: int = 0) -> Cursor:
        return Cursor(offset, offset)

    def read(self, cursor: Cursor, wanted: int, unspaced: int = 0) -> Scanned:
        """No text may be skipped before a terminal that is `unspaced`."""
        return self.ended(cursor, self.next_token(cursor, wanted, unspaced), wanted)

    def read_every(self, cursor: Cursor) -> list[Scanned]:
        """The tokens of every length, each of one terminal. Context plays no part."""
        best = self.read(cursor, -1)
        found = [best, self.read(cursor, ~1)] if best.categories == (END,) else [best]
        mode, matchers = self.stacks[best.modes].mode, self.lexicon.matchers
        matches = self.matching.candidates(best.start, mode, -1, every=True)
        reserved = {end for end, n in matches if self.lexicon.reserved >> matchers[n].terminal & 1}
        for end, number in sorted(matches, reverse=True) if best.start < best.end else ():
            is_allowed = matchers[number].is_literal or end not in reserved
            if END < (terminal := matchers[number].terminal) < self.lexicon.more and is_allowed:
                after = best.after._replace(end=end, offset=end)
                after = after._replace(modes=self.moved(best.modes, matchers[number]))
                found.append(self.retyped(cursor, best._replace(end=end, after=after), terminal))
        split = {(t.end, c): t._replace(categories=(c,)) for t in found for c in t.categories}
        return list(split.values()) or [best]

    def retyped(self, cursor: Cursor, token: Scanned, terminal: SymbolId) -> Scanned:
        return token._replace(categories=(terminal,))

    def ended(self, cursor: Cursor, token: Scanned, wanted: int) -> Scanned:
        """Where the parser cannot take the end of input, it may take the end token."""
        end_token = self.spec.end_token
        if end_token is None or token.categories != (END,) or wanted & 1 << END:
            return token
        if not wanted >> end_token & 1 or cursor.supplied == MOST_END_TOKENS:
            return token
        after = token.after._replace(supplied=cursor.supplied + 1)
        return token._replace(categories=(end_token,), after=after)

    def next_token(self, cursor: Cursor, wanted: int, unspaced: int) -> Scanned:
        """Skip text, and match the token after it."""
        lexicon, stacks = self.lexicon, self.stacks
        (start, last, modes), rest = cursor[:3], cursor[3:]
        mask = -1 if self.spec.ignores_parser else wanted & ~SKIP_BIT | 1 << lexicon.more
        if wanted & ~unspaced or not wanted:
            mask |= SKIP_BIT | lexicon.reserved
        at = opener = start
        first, depth = modes, stacks[modes].depth
        while True:
            end, matchers, after = self.match(at, modes, mask)
            if not matchers:
                break
            if parts.MODES and (end > at or matchers[0].cut):  # a hook counts its own empty tokens
                rest = (rest[0] + 1 if end == at else 0, *rest[1:])
                if matchers[0].flags or rest[0] >= MOST_END_TOKENS:
                    end = max(end, at + 1)
                    return Scanned(at, end, (), Cursor(end, end, after, 0, *rest[1:]), modes)
            if END < matchers[0].terminal < lexicon.more:
                categories = categories_of(matchers, lexicon.more)
                return Scanned(start, end, categories, Cursor(end, end, after, *rest), first)
            if parts.MODES and self.spec.ignores_parser:
                opener = start if modes == cursor.modes else opener
            if parts.MODES and not self.spec.ignores_parser and stacks[modes].depth <= depth:
                opener = start
            if matchers[0].terminal == END:
                if self.skipped is not None and matchers[0].name >= 0:
                    insort(self.skipped, (start, end, lexicon.skip_names[matchers[0].name]))
                start, first, mask = end, after, mask & ~unspaced
            at, modes = end, after
        if at < len(self.text):
            return self._unwanted(Cursor(at, last, modes, *rest), wanted, mask)
        if parts.MODES and _rule_at_end(self, modes):
            return _by_end_rules(self, Cursor(at, last, modes, *rest), start, opener, first)
        if parts.MODES and (start < at or stacks[modes].depth > depth):
            return Scanned(min(start, opener), at, (), Cursor(at, at, 0, *rest), first, UNCLOSED)
        return Scanned(last, last, (END,), Cursor(at, last, modes, *rest), modes)

    def match(self, at: int, modes: int, mask: int) -> tuple[int, list[Matcher], int]:
        """The end of one match, its matchers, and the modes after it."""
        matching, mode = self.matching, self.stacks[modes].mode
        end, numbers = matching.best(at, mode, mask)
        if not numbers:
            return at, [], modes
        if not mask & SKIP_BIT:
            numbers = self._reserved_instead(at, end, mode, numbers)
        if parts.MODES and len(numbers) > 1:
            numbers = self._with_one_command(numbers)
        after = self.moved(modes, self.lexicon.matchers[numbers[0]])
        if parts.MODES and (cut := self.lexicon.matchers[numbers[0]].cut):
            end = max(at, end + cut) if cut < 0 else min(end, at + cut - 1)
        elif after == modes and matching.is_inside_word(end) and not self.has_hooks:
            whole, others = matching.best(at, mode, self.lexicon.ordinary)
            if whole > end and not matching.best(end, mode, -1)[1]:  # then blame the whole word
                end, numbers = whole, others
        return end, [self.lexicon.matchers[number] for number in numbers], after

    def moved(self, modes: int, matcher: Matcher) -> int:
        if not parts.MODES:
            return modes
        if not matcher.pops and matcher.push < 0:
            return modes
        top = stack = self.stacks[modes]
        pops = min(matcher.pops, top.depth)
        for _ in range(pops):
            stack = self.stacks[modes := stack.below if stack.depth > 1 else modes]
        if matcher.push >= 0:
            depth = top.depth - pops + 1
            stack = ModeStack(matcher.push, modes if depth > 1 else 0, depth)
        for mode in matcher.then:
            stack = ModeStack(
                mode, self.number_of(stack._replace(value=top.value)), stack.depth + 1
            )
        return self.number_of(stack._replace(value=top.value))

    def number_of(self, stack: ModeStack) -> int:
        try:
            number = self._numbers.setdefault(stack, len(self.stacks))
        except TypeError:  # a hook's state has no hash, so equal stacks stay apart
            number = len(self.stacks)
        if number == len(self.stacks):
            self.stacks.append(stack)
        return number

    def _reserved_instead(self, start: int, end: int, mode: int, found: list[int]) -> list[int]:
        """Where nothing may be skipped, a reserved word replaces only a name with its very text."""
        matcher = self.lexicon.matchers[found[0]]
        if matcher.is_literal or not self.lexicon.ordinary >> matcher.terminal & 1:
            return found
        stop, words = self.matching.best(start, mode, self.lexicon.reserved)
        return words if stop == end else found

    def _with_one_command(self, tied: list[int]) -> list[int]:
        """A token has one cursor after it. So it keeps those that move the modes as the first."""
        commands = {n: (m.pops, m.push) for n in tied for m in [self.lexicon.matchers[n]]}
        return [number for number in tied if commands[number] == commands[tied[0]]]

    def _unwanted(self, cursor: Cursor, wanted: int, tried: int) -> Scanned:
        """The token at an error: an ordinary one if any matches, or else a word or a character."""
        lexicon, start, modes, rest = self.lexicon, cursor.offset, cursor.modes, cursor[3:]
        mode, categories, fault, after = self.stacks[modes].mode, tuple[int, ...](), 0, modes
        for mask in lexicon.ordinary | SKIP_BIT, (1 << lexicon.more) - 1:
            end, numbers = self.matching.best(start, mode, mask)
            if matchers := [lexicon.matchers[number] for number in numbers]:
                categories = categories_of(matchers, lexicon.more)
                after = self.moved(modes, matchers[0])
                if not categories or mask_of(categories) & wanted & ~tried:
                    categories, fault = (), UNWANTED_GAP
                break
        else:
            end = start + 1
            while self.matching.is_inside_word(end):
                end += 1
        return Scanned(start, end, categories, Cursor(end, end, after, *rest), modes, fault)


def _rule_at_end(scanner: Scanner, modes: int) -> Matcher | None:
    mode, matchers = scanner.stacks[modes].mode, scanner.lexicon.matchers
    return next((m for m in matchers if m.flags & AT_END and m.mode == mode), None)


def _by_end_rules(scanner: Scanner, cursor: Cursor, start: int, opener: int, first: int) -> Scanned:
    """The token at the end of input. The text from `start` was kept for it."""
    at = cursor.offset
    while cursor.supplied < MOST_END_TOKENS and (rule := _rule_at_end(scanner, cursor.modes)):
        if rule.flags & IF_KEPT and (cursor.supplied or 0 < at == start):
            break
        after = cursor._replace(modes=scanner.moved(cursor.modes, rule))
        after = after._replace(supplied=cursor.supplied + 1)
        if rule.flags & IS_ERROR and not cursor.supplied:
            after = after._replace(end=at, modes=0)
            return Scanned(min(start, opener), at, (), after, first, UNCLOSED)
        if rule.terminal:
            return Scanned(start, at, (rule.terminal,), after._replace(end=at), first)
        if after.modes == cursor.modes:
            break
        cursor = after
    return Scanned(cursor.end, cursor.end, (END,), cursor, cursor.modes)


def categories_of(matchers: list[Matcher], more: SymbolId) -> tuple[SymbolId, ...]:
    """A soft keyword comes before the patterns that it ties with, so that LR tries it first."""
    if len(matchers) == 1:
        return (matchers[0].terminal,) if END < matchers[0].terminal < more else ()
    ordered = sorted(matchers, key=lambda matcher: (not matcher.is_literal, matcher.terminal))
    return tuple(dict.fromkeys(m.terminal for m in ordered if END < m.terminal < more))
