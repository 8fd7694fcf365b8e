"""One automaton that says which terminals match at a position, and how much `re` would take.

It reads only ASCII, on which `re` and `regex` agree, for `str` and for `bytes`. A terminal is
*inexact* if the automaton only knows where it cannot match. Where the text has another character,
or an inexact terminal could win, the engine asks the compiled pattern instead.
"""

from __future__ import annotations

import re
from array import array
from bisect import bisect_right
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from lark.lexer import TerminalDef

from lrgen.base.errors import LimitError
from lrgen.grammar.regex.dfa import ASCII, Dfa, build_dfa
from lrgen.grammar.regex.nfa import Nfa
from lrgen.grammar.regex.patterns import parse_pattern
from lrgen.lr.rows import Rows, int_array

_FLAGS = {re.IGNORECASE: "i", re.MULTILINE: "m", re.DOTALL: "s", re.VERBOSE: "x", re.ASCII: "a"}
_SEPARATORS = range(0x1C, 0x20)  # `\s` has them only in `re`, and only for `str`
# POSIX classes, set operations, fuzzy matching and flags: `re` would read them, but not as `regex`.
_ONLY_REGEX = re.compile(r"\[:|\[\[|--|&&|~~|\|\||\{[^}]*[deis][^}]*\}|\(\?[a-zA-Z]*[VbefprwL]")
_PROPERTY = re.compile(r"\\[pP]")


class FirstMatchTables(NamedTuple):
    """The fields of `FirstMatchAutomaton` in native/binding/lark/matching.hpp."""

    classes: array[int]
    start: int
    width: int
    rows: array[int]
    questions: array[int]
    accepts: tuple[array[int], array[int]]
    live: list[bytes]
    exact: bytes


def mask_bytes(mask: int, terminal_count: int) -> bytes:
    return mask.to_bytes(terminal_count // 8 + 1, "little")


def first_match_tables(
    terminals: Sequence[TerminalDef], flags: int, is_regex: bool
) -> FirstMatchTables:
    patterns = [_readable(terminal, flags, is_regex) for terminal in terminals]
    try:
        dfa, exact = _automaton(patterns)
    except LimitError:  # the strings alone have no more states than characters
        kinds = (terminal.pattern.type for terminal in terminals)
        dfa, exact = _automaton([p * (k == "str") for p, k in zip(patterns, kinds, strict=True)])
    classes = (
        -1 if code in _SEPARATORS else dfa.classes[bisect_right(dfa.bounds, code) - 1]
        for code in range(ASCII)
    )
    questions = (dfa.questions.get(state, (0, 0, 0, 0)) for state in range(len(dfa.rows)))
    return FirstMatchTables(
        int_array(classes),
        dfa.starts[0],
        len(dfa.rows[0]),
        int_array(chain.from_iterable(dfa.rows)),
        int_array(chain.from_iterable(questions)),
        Rows(dfa.accepts).to_native(),
        [mask_bytes(mask, len(terminals)) for mask in dfa.live],
        mask_bytes(exact, len(terminals)),
    )


def _readable(terminal: TerminalDef, flags: int, is_regex: bool) -> str:
    """The pattern with the global flags, or "" if `re` cannot be trusted to read it."""
    pattern = terminal.pattern.to_regexp()
    is_dialect = is_regex and terminal.pattern.type == "re"
    if flags & ~sum(_FLAGS, re.UNICODE) or (is_dialect and _ONLY_REGEX.search(pattern)):
        return ""
    pattern = f"(?{''.join(name for flag, name in _FLAGS.items() if flags & flag)}:{pattern})"
    if is_dialect and _PROPERTY.search(pattern) and re.search(r"\(\?[a-z]*i", pattern):
        return ""
    try:
        parse_pattern(pattern)
    except (re.error, OverflowError):
        return ""
    return pattern


def _automaton(patterns: Sequence[str]) -> tuple[Dfa, int]:
    """The automaton, and the mask of its exact terminals. An empty pattern is always in doubt."""
    nfa, exact = Nfa(extended=True), 0
    for number, pattern in enumerate(patterns):
        first = len(nfa.moves)
        is_expressed = nfa.add_pattern(number, f"{pattern}(?=)")
        exact |= bool(pattern and is_expressed and first in nfa.ranks) << number
    masks = [1 << number for number in range(len(patterns))]
    return build_dfa(nfa, ASCII, [*masks, 0]), exact
