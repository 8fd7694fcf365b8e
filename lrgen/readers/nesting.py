"""The limit `nesting`, which every reader that recurses checks on its way down."""

from __future__ import annotations

import re
import sys

from lrgen.diagnostics import Span
from lrgen.limits import in_force, passed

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
    """Check the depth of a regular expression's groups, before `re` recurses into them."""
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
