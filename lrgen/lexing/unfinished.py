"""Why a string or a comment failed to match. `native/standalone/unfinished.hpp` is the twin.

The automaton is run from where the token could begin. It is *inside* such a token in a state that
takes both a blank and a letter. If it then dies before it accepts, the place tells the cause.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from lrgen.base import parts
from lrgen.base.diagnostics import LINE_BREAK
from lrgen.lexing.lexicon import Lexicon
from lrgen.lexing.matching import Matching

_LONGEST_OPENING = 12


class Unfinished(NamedTuple):
    stop: int
    """The offset of the character that cannot come next, or the end of the text."""
    escape: int
    """The offset of the backslash, if it stopped in an escape; or else -1."""
    terminal: int
    """The first that it could have been. It is 0 for skipped text."""


def unfinished_at(
    lexicon: Lexicon, text: str, start: int, end: int, mode: int
) -> Unfinished | None:
    """The opening must reach past `end`, as `/*` does past the token `/`."""
    for number, patterns in lexicon.irregular.items():
        matcher = lexicon.matchers[number]
        if parts.PUSHDOWNS and lexicon.pushdown_code(number):
            continue
        opening = _opening_of(patterns[0]) if matcher.mode == mode else None
        found = opening and opening.match(text, start)
        if found and found.end() > end and lexicon.match_irregular(number, text, start) == start:
            is_one_line = not re.search(r"\(\?[a-z]*s|\\s\\S|\|\\n", patterns[0].pattern)
            line_end = LINE_BREAK.search(text, start) if is_one_line else None
            return Unfinished(line_end.start() if line_end else len(text), -1, matcher.terminal)
    return _by_automaton(lexicon, text, start, end, mode)


def _opening_of(compiled: Any) -> re.Pattern[str] | None:
    """Of a pattern that only `re` can run, the part before a lazy repeat of any character."""
    pattern = compiled.pattern
    compile_: Callable[[str], re.Pattern[str]] = re.compile
    if parts.MEMOISED and hasattr(compiled, "choices"):
        compile_ = type(compiled)
    if body := re.search(r"(?:(?<!\\)\.|\[\\s\\S\]|\((?:\?:)?\.\|\\n\))[*+]\?", pattern):
        for groups in range(4):
            with suppress(re.error):
                return compile_(pattern[: body.start()] + ")" * groups) if body.start() else None
    return None


def _by_automaton(
    lexicon: Lexicon, text: str, start: int, end: int, mode: int
) -> Unfinished | None:
    dfa, steps, matching = lexicon.dfa, lexicon.steps, Matching(lexicon, text)
    state = last = dfa.starts[mode]
    inside = state if mode and text[start] == "\\" else 0
    at, loops = start, dict[int, re.Pattern[str]]()
    while True:
        while state in dfa.questions:
            asked, back, yes, no = dfa.questions[state]
            state = yes if back <= at and matching.run(asked, at - back, -1) else no
        if not dfa.live[state]:
            at -= 1
            break
        last = state
        if not inside and at > start and at >= end and steps[state][" "] and steps[state]["q"]:
            inside = state
            if at == end:
                return None
        if not inside and at - start > _LONGEST_OPENING:
            return None
        if (
            inside
            and dfa.accepts[state]
            and not all(n in lexicon.irregular for n in dfa.accepts[state])
        ):
            return None
        if at == len(text):
            break
        state = steps[state][text[at]]
        at += 1
        if state == last and inside:  # pass over a long body at the speed of `re`
            if state not in loops:
                same = (char for char in map(chr, range(128)) if steps[state][char] == state)
                loops[state] = re.compile(f"[{re.escape(text[at - 1] + ''.join(same))}]*")
            at += len((loops[state].match(text, at) or [""])[0])
    if not inside or at <= start:
        return None
    in_escape = at < len(text) and not (steps[last][" "] and steps[last]["q"])
    escape = text.rfind("\\", max(start, at - _LONGEST_OPENING), at) if in_escape else -1
    live = dfa.live[inside]
    return Unfinished(at, escape, (live & -live).bit_length() - 1)


def has_delimited_tokens(lexicon: Lexicon) -> bool:
    """Whether `unfinished_at` can find anything."""
    states = zip(lexicon.steps, lexicon.dfa.accepts, strict=True)
    is_inside = (row[" "] and row["q"] and not accepts for row, accepts in states)
    return len(lexicon.dfa.starts) > 1 or bool(lexicon.irregular) or any(is_inside)
