"""What all readers refuse: nesting past the limit, and patterns that `re` would not survive."""

from __future__ import annotations

import re
import sys

from lrgen.base.diagnostics import Span
from lrgen.base.errors import LimitError
from lrgen.base.limits import in_force, passed
from lrgen.grammar.regex.patterns import RE_PARSER, parse_pattern

_MOST_EMPTY_ROUNDS = 10_000

_USUAL_FRAMES = 1000
_FRAMES_A_LEVEL = 30
"""Enough for imports, brackets and a pattern at once, each nested as deep."""
_SHALLOW = 20

_PLAIN = r"\\.|\[\^?\]?(?:[^\]\\]|\\.)*+\]?|\(\?\#(?:[^)\\]|\\.)*+\)?"
_BRACKET = r"(?P<open>\((?:\?(?P<on>[a-zL]*)(?:-(?P<off>[a-z]*))?(?P<end>[:)]))?)|(?P<close>\))"
_PIECE = re.compile(f"{_PLAIN}|{_BRACKET}", re.DOTALL)
_VERBOSE_PIECE = re.compile(rf"\#(?:[^\n\\]|\\.)*+|{_PLAIN}|{_BRACKET}", re.DOTALL)


def check_nesting(depth: int, what: str, span: Span | None, advice: str = "") -> None:
    """Refuse this depth, or see that Python's stack has room for it.

    The room is never taken back: what was read is later walked to the same depth, in any thread.
    """
    if depth > in_force().nesting:
        raise passed("nesting", what, span, advice)
    if depth > _SHALLOW:
        frames = _USUAL_FRAMES + _FRAMES_A_LEVEL * depth
        sys.setrecursionlimit(max(frames, sys.getrecursionlimit()))


def check_pattern(pattern: str, span: Span | None, what: str = "this pattern") -> None:
    """Call this before `re` sees the pattern. Faults of syntax are left for `re` to report."""
    _check_groups(pattern, span, what)
    if "{" in pattern and _empty_rounds(pattern) > _MOST_EMPTY_ROUNDS:
        message = f"{what} repeats what can be empty more than {_MOST_EMPTY_ROUNDS:,} times"
        raise LimitError.of("too-large", message, span, "use *, or {0,n}")


def _empty_rounds(pattern: str) -> int:
    """How often a part must match without reading. `re` keeps memory for each time."""
    try:
        todo = [(parse_pattern(pattern), 1)]
    except (re.error, ValueError, OverflowError):
        return 0
    for part, rounds in todo:  # which grows meanwhile
        match part:
            case (int(least), int(), RE_PARSER.SubPattern() as body) if not body.getwidth()[0]:
                todo.append((body, rounds * max(least, 1)))
            case tuple() | list() | RE_PARSER.SubPattern():
                todo += ((inner, rounds) for inner in part)
    return max(rounds for _, rounds in todo)


def _check_groups(pattern: str, span: Span | None, what: str) -> None:
    is_verbose, at = [False], 0
    while piece := (_VERBOSE_PIECE if is_verbose[-1] else _PIECE).search(pattern, at):
        at = piece.end()
        if piece["close"] and len(is_verbose) > 1:
            is_verbose.pop()
        elif piece["open"]:
            if piece["end"] != ")":
                check_nesting(len(is_verbose), what, span)
                is_verbose.append(is_verbose[-1])
            is_verbose[-1] |= "x" in (piece["on"] or "")
            is_verbose[-1] &= "x" not in (piece["off"] or "")
