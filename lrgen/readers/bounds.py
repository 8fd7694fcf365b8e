"""What all readers refuse: nesting past the limit, and patterns that `re` would not survive."""

from __future__ import annotations

import re

from lrgen.base.diagnostics import Span
from lrgen.base.errors import LimitError
from lrgen.base.limits import in_force, passed
from lrgen.grammar.regex.patterns import (
    PROPERTY,
    RE_PARSER,
    parse_pattern,
    pieces_of,
    with_spare_stack,
)

_MOST_EMPTY_ROUNDS = 10_000
_MOST_PROPERTIES = 200  # each stands for up to a thousand ranges


def check_nesting(depth: int, what: str, span: Span | None, advice: str = "") -> None:
    if depth > in_force().nesting:
        raise passed("nesting", what, span, advice)


def check_pattern(pattern: str, span: Span | None, what: str = "this pattern") -> None:
    """Call this before `re` sees the pattern. Syntax errors are left for `re` to report."""
    for _, depth in pieces_of(pattern):
        check_nesting(depth, what, span)
    if len(PROPERTY.findall(pattern.replace("\\\\", ""))) > _MOST_PROPERTIES:
        message = f"{what} names Unicode properties more than {_MOST_PROPERTIES} times"
        raise LimitError.of("too-large", message, span, "use a repeat, or several tokens")
    if "{" in pattern and with_spare_stack(_empty_rounds, pattern) > _MOST_EMPTY_ROUNDS:
        message = f"{what} repeats what can be empty more than {_MOST_EMPTY_ROUNDS:,} times"
        raise LimitError.of("too-large", message, span, "use *, or {0,n}")


def _empty_rounds(pattern: str) -> int:
    """The most times that a part must match the empty string. `re` uses memory for each."""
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
