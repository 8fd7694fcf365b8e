"""Patterns that are written for the `regex` package, as Lark's are with `regex=True`.

Where `re` has another way to say the same, the pattern is rewritten, so that the automaton runs it.
Any other, such as a recursive pattern, gets the mark `NEEDS_REGEX`, and the package matches it.
"""

from __future__ import annotations

import re
from functools import lru_cache
from importlib.util import find_spec
from itertools import pairwise

from lrgen.grammar.regex.patterns import NEEDS_REGEX, PropertyError, compile_pattern, pieces_of

_WORD = r"\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\u200c\u200d"
_READ_DIFFERENTLY = re.compile(r"\[:\^?[a-z]+:\]|\{[\d<=+ ]*[deis][\d<=+, deis]*\}")
"""POSIX classes and fuzzy matching, which `re` takes for plain characters."""


@lru_cache(maxsize=1024)
def portable(pattern: str) -> str:
    """A pattern that `compile_pattern` takes. It is the same if `re` takes it, or nothing does."""
    if _problem(pattern) is None:
        return pattern
    if _problem(rewritten := _with_fixed_look_behinds(_with_python_names(pattern))) is None:
        return rewritten
    if find_spec("regex") and _problem(NEEDS_REGEX + pattern) is None:
        return NEEDS_REGEX + pattern
    return pattern


def with_regex_meaning(pattern: str) -> str:
    """For a pattern that both take, what `regex` means by it. Its `\\w` has combining marks."""
    if _READ_DIFFERENTLY.search(pattern):
        return NEEDS_REGEX + pattern
    parts, at = list[str](), 0
    for piece, _ in pieces_of(pattern):
        if (piece["on"] and "a" in piece["on"]) or r"\W" in re.findall(r"\\.", piece["set"] or ""):
            return NEEDS_REGEX + pattern
        if piece["set"]:
            new = re.sub(r"\\.", lambda m: _WORD if m[0] == r"\w" else m[0], piece[0])
        else:
            new = {r"\w": f"[{_WORD}]", r"\W": f"[^{_WORD}]"}.get(piece[0], piece[0])
        parts += pattern[at : piece.start()], new
        at = piece.end()
    return "".join(parts) + pattern[at:]


def hint_for(error: Exception) -> str:
    """What to do about a pattern that `portable` left as it was."""
    if isinstance(error, PropertyError):
        return error.hint
    advice = "if it is written for the regex package, install lrgen[regex]"
    return "" if find_spec("regex") else advice


def _problem(pattern: str) -> re.error | None:
    try:
        compile_pattern(pattern)
    except re.error as error:
        return error
    except (ValueError, OverflowError):
        pass  # no rewriting helps, and the reader reports it
    return None


def _with_python_names(pattern: str) -> str:
    """`(?<name>a)` is `(?P<name>a)`."""
    for piece, _ in reversed(list(pieces_of(pattern))):
        if piece["open"] and re.match(r"\(\?<\w", pattern[piece.start() : piece.start() + 4]):
            pattern = f"{pattern[: piece.start()]}(?P{pattern[piece.start() + 2 :]}"
    return pattern


def _with_fixed_look_behinds(pattern: str) -> str:
    """`(?<=a|bc)` is `(?:(?<=a)|(?<=bc))`, and `(?<!a|bc)` is `(?:(?<!a)(?<!bc))`."""
    parts, bars = list[str](), list[int]()
    done = at = depth = 0
    opening: tuple[int, int] | None = None  # the offset and the depth of a look-behind
    for piece, after in pieces_of(pattern):
        if opening and depth == opening[1]:
            bars += (bar for bar in range(at, piece.start()) if pattern[bar] == "|")
        if opening and after < opening[1]:
            start, opening = opening[0], None
            head, cuts = pattern[start : start + 4], (start + 3, *bars, piece.start())
            tests = [f"{head}{pattern[left + 1 : right]})" for left, right in pairwise(cuts)]
            parts += pattern[done:start], f"(?:{('|' * (head == '(?<=')).join(tests)})"
            done = piece.end()
        elif not opening and piece["open"] and pattern.startswith(("(?<=", "(?<!"), piece.start()):
            opening, bars = (piece.start(), after), []
        at, depth = piece.end(), after
    return "".join(parts) + pattern[done:]
