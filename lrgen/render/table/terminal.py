"""The text of a table or a state, with styles and within a terminal's width."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from rich.text import Text

from lrgen.render.styled import styled, wrap

_ACTION = r"(?:sh\d+|re\d+|acc)"
_PATTERNS = (
    r"(?<!\S)(?:(?P<shift>sh\d+|acc)|(?P<reduce>re\d+))(?![^\s,;])",
    rf"(?P<conflict>(?<!\S){_ACTION}(?:, (?:\[\w+\], )*{_ACTION})+|(?:shift|reduce)/\w+)",
    r"(?P<remark>\[(?:sh|re)\d*\]|\(Bison \d+\))|(?P<mark>•)",
    r"(?P<label>^  state  .*|^ +ACTION(?: +GOTO)?$|^ +GOTO$|^  nonterminal  .*|^  State \d+)",
)
"""A later style covers an earlier one. A symbol that is named like an action is coloured as one."""


def table_lines(lines: Iterable[str], width: int | None) -> Iterator[Text]:
    """A line that is not indented is a heading. Without a width, nothing wraps."""
    for line in lines:
        margin = len(line) - len(line.lstrip(" "))
        text = styled(line, "" if margin else "heading")
        for pattern in _PATTERNS if margin else ():
            text.highlight_regex(pattern)
        yield from wrap(text, width, rest=" " * (min(margin, 10) + 4)) if width else [text]
