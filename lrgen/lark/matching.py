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
from importlib import import_module
from itertools import chain
from typing import NamedTuple

from lark.lexer import TerminalDef

from lrgen.base.errors import LimitError
from lrgen.grammar.regex.dfa import ASCII, Dfa, build_dfa
from lrgen.grammar.regex.nfa import Nfa
from lrgen.grammar.regex.patterns import PROPERTY, compile_pattern, pieces_of
from lrgen.lr.rows import Rows, int_array

_FLAGS = {re.IGNORECASE: "i", re.MULTILINE: "m", re.DOTALL: "s", re.VERBOSE: "x", re.ASCII: "a"}
_SEPARATORS = range(0x1C, 0x20)  # `\s` has them only in `re`, and only for `str`
# `re` would read these too, but not as `regex` does: POSIX classes, set operations, fuzzy matching,
# flags, a property at an end of a range, and a property where case is ignored.
_ONLY_REGEX = re.compile(
    r"\[:|\[\[|--|&&|~~|\|\||(?<!\\[pP])\{[^}]*[deis][^}]*\}|\(\?[a-zA-Z]*[VbefprwL]"
    r"|-\\[pP]|\\[pP](?:\w|\{[^}]*\})-[^]]|(?s:\(\?[a-z]*i.*\\[pP])"
)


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
    patterns = [readable_pattern(terminal, flags, is_regex) for terminal in terminals]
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


def readable_pattern(terminal: TerminalDef, flags: int, is_regex: bool) -> str:
    """The pattern with the global flags, or "" if `re` cannot be trusted to read it."""
    if flags & ~sum(_FLAGS, re.UNICODE):
        return ""
    letters = "".join(letter for flag, letter in _FLAGS.items() if flags & flag)
    pattern = f"(?{letters}:{terminal.pattern.to_regexp()})"
    if is_regex and terminal.pattern.type == "re":
        if _ONLY_REGEX.search(pattern):
            return ""
        pattern = _without_properties(pattern)
    try:
        compile_pattern(pattern)
    except (re.error, OverflowError):
        return ""
    return pattern


def _without_properties(pattern: str) -> str:
    """`regex` is asked which ASCII characters each `\\p{...}` holds."""
    regex, characters = import_module("regex"), "".join(map(chr, range(ASCII)))
    sets = [range(*piece.span("set")) for piece, _ in pieces_of(pattern) if piece["set"]]

    def spelled_out(found: re.Match[str]) -> str:
        if len(found[0]) == 2:
            return found[0]
        codes = [*map(ord, regex.findall(found[0], characters)), ASCII]  # a set cannot be empty
        members = "".join(f"\\x{code:02x}" for code in codes)
        return members if any(found.start() in inside for inside in sets) else f"[{members}]"

    return re.sub(rf"{PROPERTY.pattern}|\\.", spelled_out, pattern)


def _automaton(patterns: Sequence[str]) -> tuple[Dfa, int]:
    """The automaton, and the mask of its exact terminals. An empty pattern is always in doubt."""
    nfa, exact = Nfa(extended=True), 0
    for number, pattern in enumerate(patterns):
        first = len(nfa.moves)
        is_expressed = nfa.add_pattern(number, f"{pattern}(?=)")
        exact |= bool(pattern and is_expressed and first in nfa.ranks) << number
    masks = [1 << number for number in range(len(patterns))]
    return build_dfa(nfa, ASCII, [*masks, 0]), exact
