"""A slow, obvious lexer that a parser directs. It uses `re`, and no automaton or table of ours.

At each position it tries every token at every length, among the terminals that Earley's recogniser
says can come next.
"""

import re
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

END, EOF, SKIP, MORE = "$", "EOF", "skip", "more"


class Entry(NamedTuple):
    """A literal or pattern of a mode."""

    name: str
    """A terminal as the grammar spells it, or `SKIP` or `MORE`."""
    text: str
    is_literal: bool = False
    priority: int = 0
    command: str = ""
    """"pop", "push(m)" or "switch(m)"."""


@dataclass
class Language:
    modes: dict[str, list[Entry]]
    rules: list[tuple[str, tuple[str, ...]]]
    """The first has the start symbol. All are productive."""
    reserved: set[str] = field(default_factory=set)
    soft: set[str] = field(default_factory=set)
    noskip: set[str] = field(default_factory=set)


class Verdict(NamedTuple):
    tokens: list[tuple[str, int, int]] | None
    error: int | None = None


class Earley:
    """An item is a left side, a right side, a dot and an origin."""

    def __init__(self, language):
        self.language, self.sets = language, []
        self._close({("", (language.rules[0][0], END), 0, 0)})

    def feed(self, terminal):
        self._close(self._moved(self.sets[-1], terminal))

    def next_terminals(self):
        """For each, whether text may be skipped before it. The lowest rule over the gap decides."""
        found, here = {}, len(self.sets) - 1
        for lhs, rhs, dot, origin in self.sets[-1]:
            if origin < here or not lhs:
                for terminal in self._first(rhs[dot : dot + 1]):
                    found[terminal] = found.get(terminal) or lhs not in self.language.noskip
        return found

    def _first(self, symbols):
        """The terminals that the items which these symbols predict can take."""
        reached, here = set(symbols), len(self.sets) - 1
        predicted = [(a, r[d]) for a, r, d, origin in self.sets[-1] if origin == here and r[d:]]
        while more := {after for lhs, after in predicted if lhs in reached} - reached:
            reached |= more
        return reached - {lhs for lhs, _ in self.language.rules}

    def _moved(self, items, symbol):
        return {(a, r, d + 1, origin) for a, r, d, origin in items if r[d : d + 1] == (symbol,)}

    def _close(self, items):
        here, size = len(self.sets), 0
        self.sets.append(items)
        while size < (size := len(items)):
            for lhs, rhs, dot, origin in list(items):
                if dot == len(rhs):
                    items |= self._moved(self.sets[origin], lhs)
                else:
                    items |= {(a, r, 0, here) for a, r in self.language.rules if a == rhs[dot]}


@cache
def _leaving(pattern, rest):
    return re.compile(rf"(?:{pattern})(?=[\s\S]{{{rest}}}\Z)")


def match_ends(pattern, text, start):
    """Every offset at which a match from `start` can end. Assertions see the whole text."""
    ends = range(start + 1, len(text) + 1)
    return [end for end in ends if _leaving(pattern, len(text) - end).match(text, start)]


def _ends(entry, text, start):
    if entry.is_literal:
        return [start + len(entry.text)] * text.startswith(entry.text, start)
    return match_ends(entry.text, text, start)


def _is_inside_word(text, at):
    return bool(re.fullmatch(r"\w\w", text[at - 1 : at + 1]))


def _is_cut_keyword(entries, keyword, text, end):
    """Whether a token's pattern matches the keyword, or its last word, and more of the word."""
    if not (keyword.is_literal and _is_inside_word(text, end)):
        return False
    return any(
        re.fullmatch(entry.text, word) and max(_ends(entry, text, end - len(word)), default=0) > end
        for word in (keyword.text, *re.findall(r"\s(\w+)\Z", keyword.text))
        for entry in entries
        if not entry.is_literal and entry.name not in (SKIP, MORE)
    )


def _best(language, mode, text, start, names):
    """The end of the best match, and the entries that tie for it."""
    entries, found = language.modes[mode], {}
    for entry in entries:
        is_hard = entry.is_literal and entry.text not in language.soft
        rank = 2 if is_hard else 0 if entry.name == SKIP else 1
        for end in _ends(entry, text, start) if entry.name in names else ():
            if entry.name in (SKIP, MORE) or not _is_cut_keyword(entries, entry, text, end):
                found.setdefault((entry.priority, end, rank), []).append(entry)
    return (max(found)[1], found[max(found)]) if found else (start, [])


def _after(stack, command):
    if command == "pop":
        return stack[:-1] or stack
    if command:
        verb, mode = command[:-1].split("(")
        return (*stack[: -1 if verb == "switch" else None], mode)
    return stack


def slow_parse(language, text, numbers):
    """What LR makes of a text, if the rules have no conflict. `numbers` orders the terminals."""
    entries = [entry for mode in language.modes.values() for entry in mode]
    everything = {entry.name for entry in entries}
    reserved = {e.name for e in entries if e.is_literal and e.text in language.reserved}
    catch_alls = {e.name for e in entries if not e.is_literal and _ends(e, " a\"'\n", 0)}
    catch_alls -= {SKIP, MORE}
    ordinary = everything - catch_alls - {SKIP, MORE}
    earley, tokens, stack, at = Earley(language), [], ("main",), 0
    while True:
        wanted = earley.next_terminals()
        names = {*wanted, MORE}
        if any(wanted.values()):
            names |= {SKIP, *reserved}
        start = opener = at
        depth, name = len(stack), None
        while name is None and at < len(text):
            end, tied = _best(language, stack[-1], text, at, names)
            if not tied:
                return Verdict(None, at)
            word = _best(language, stack[-1], text, at, reserved)
            if SKIP not in names and tied[0].name in ordinary and not tied[0].is_literal:
                tied = word[1] if word[0] == end else tied
            tied = [e for e in tied if e.command == tied[0].command]
            tied.sort(
                key=lambda e: (e.name not in wanted, not e.is_literal, numbers.get(e.name, 0))
            )
            if _is_inside_word(text, end) and _after(stack, tied[0].command) == stack:
                is_longer = _best(language, stack[-1], text, at, ordinary)[0] > end
                if is_longer and not _best(language, stack[-1], text, end, everything)[1]:
                    return Verdict(None, start)
            opener = start if len(stack) <= depth else opener
            at, stack = end, _after(stack, tied[0].command)
            if tied[0].name == SKIP:
                start, names = at, {other for other in names if wanted.get(other, True)}
                wanted = {terminal: True for terminal in wanted if wanted[terminal]}
            elif tied[0].name != MORE:
                name = tied[0].name
        if name is None:
            if start < at or len(stack) > depth:
                return Verdict(None, min(start, opener))
            if END in wanted:
                return Verdict(tokens)
            if EOF not in wanted or sum(token[0] == EOF for token in tokens) == 64:
                return Verdict(None, tokens[-1][2] if tokens else 0)
            name, start = EOF, tokens[-1][2] if tokens else 0
        elif name not in wanted:
            return Verdict(None, start)
        tokens.append((name, start, start if name == EOF else at))
        earley.feed(name)
