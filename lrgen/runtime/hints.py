"""The hint of a syntax error. `native/standalone/hints.hpp` is the twin.

A word is a near miss within one edit of a keyword, or two if the keyword has six letters or more.
A misspelt keyword often passes for a name, so the tokens before the error are tried too. One is
blamed only if the keyword would take the parser past the error.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from lrgen.base.diagnostics import listing
from lrgen.base.errors import LimitError
from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import END, SymbolId
from lrgen.grammar.wording import Wording
from lrgen.runtime.trail import ReadTokens

LOOK_BACK = 16
"""How many tokens before an error are searched for its cause."""


def expectation(wording: Wording, expected: int, previous: int) -> str:
    """The masks are of the expected terminals, and of those that the last token can be."""
    left, classes = expected, []
    for name, digits, after, least, fresh in wording.classes:
        members = int(digits, 16) & expected
        is_whole = members.bit_count() >= least and int(after, 16) & previous
        if is_whole and (members & left).bit_count() >= fresh:
            classes.append(name)
            left &= ~members
    shown = wording.shown
    names = [shown[t] for t in wording.leading if left >> t & 1] + classes
    names += [shown[t] for t in members_of(left) if t] + [shown[END]] * (left & 1)
    return f"expected {listing(dict.fromkeys(names), 'or')}" if names else "nothing can follow here"


def open_pair(
    wording: Wording, read: ReadTokens, count: int, expected: int, refused: Sequence[SymbolId]
) -> str:
    """The opener is named if its closer could stand here, or if the end or another closer does."""
    is_end = any(t == END or t in wording.closers for t in refused)
    if any(is_end or expected >> t & 1 for t in wording.closers):
        with suppress(LimitError):
            at, closer = read.trail.opener(count)
            is_due = expected >> closer & 1 or (is_end and closer not in refused)
            if 0 <= at < count - (not is_end) and is_due and (text := read.tokens.text(at)):
                return f"; the '{text}' on line {read.tokens.span(at).line} is still open"
    return ""


def misspelt_here(wording: Wording, text: str, expected: int, refused: Sequence[SymbolId]) -> str:
    near = (word for word, terminal in _near(wording, text, refused) if expected >> terminal & 1)
    return next((f"; did you mean '{word}'?" for word in near), "")


def misspelt_before(
    wording: Wording, read: ReadTokens, count: int, refused: Sequence[SymbolId]
) -> str:
    """A misspelt keyword passes for a name. It is blamed if the parse goes on once it is mended."""
    with suppress(LimitError):
        for at in range(count)[: -LOOK_BACK - 1 : -1]:
            text = read.tokens.text(at)
            for word, terminal in _near(wording, text, read.tokens.categories(at)):
                if read.trail.mends(at, terminal, count, refused):
                    return f"; did you mean '{word}' instead of '{text}'?"
    return ""


def _near(wording: Wording, text: str, kinds: Sequence[SymbolId]) -> list[tuple[str, SymbolId]]:
    """The words within an edit for every three letters, and at most two; the nearest first.

    There are none for a token that is itself one of the words.
    """
    if not 1 < len(text) < 40 or any(w == text and t in kinds for w, t in wording.words):
        return []
    found, typed, letters = [], _lowered(text), {*text.lower()}
    for word, terminal in wording.words:
        if abs(len(word) - len(text)) > 2 or len({*word.lower()} - letters) > 2:
            continue
        meant, most = _lowered(word), min(2, len(word) // 3)
        edits = 0 if typed == meant[::-1] and not most else _edits(typed, meant, most)
        if edits <= most and word != text:
            found.append((edits, terminal, word))
    return [(word, terminal) for _, terminal, word in sorted(found)]


def _lowered(text: str) -> str:
    return text.lower() if text.isascii() else text


def _edits(a: str, b: str, most: int) -> int:
    """The Damerau-Levenshtein distance, or else some number above `most`."""
    while a and a[0] == b[:1]:
        a, b = a[1:], b[1:]
    if a == b or not most or abs(len(a) - len(b)) > most:
        return 0 if a == b else most + 1
    rests = [(a[1:], b), (a, b[1:]), (a[1:], b[1:])] + [(a[2:], b[2:])] * (a[:2] == b[1::-1])
    return 1 + min(_edits(*rest, most - 1) for rest in rests)
