"""The choices that shift-first meets, and the built-in orders in which it tries them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from lrgen.grammar.model import RuleId, SymbolId
from lrgen.runtime.stacks import NO_SYMBOL, Frame, Piece

Kind = Literal["shift/reduce", "reduce/reduce", "shift/shift"]


class Option(NamedTuple):
    """One way on from a conflict: a reduction, or for shift/shift a category."""

    rule: RuleId = 0
    depth: int = 0
    """For a postponed reduction, how many cells go back to the input; 0 for a current one."""
    terminal: SymbolId = NO_SYMBOL


Ranker = Callable[[Kind, list[Option], Frame, Piece], Sequence[Option]]
"""Puts the options in the order to try. They come in the default order: the current reduction,
then the postponed ones from the latest; the longest rule, then the earliest; the first category."""


def low(kind: Kind, options: list[Option], stack: Frame, front: Piece) -> list[Option]:
    """Right association: the current reduction wins."""
    return options


def high(kind: Kind, options: list[Option], stack: Frame, front: Piece) -> list[Option]:
    """The reduction that was postponed first wins."""
    return sorted(options, key=lambda option: -option.depth)


RANKERS: dict[str, Ranker] = {"low": low, "high": high}
