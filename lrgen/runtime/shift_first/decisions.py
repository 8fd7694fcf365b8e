"""The choices that shift-first meets, and the built-in orders in which it tries them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple, Protocol

from lrgen.grammar.model import NO_SYMBOL, RuleId, SymbolId
from lrgen.trees.arena import Node, Records

Kind = Literal["shift/reduce", "reduce/reduce", "shift/shift"]


class Option(NamedTuple):
    """One way on from a conflict: a reduction, or for shift/shift a category."""

    rule: RuleId = 0
    depth: int = 0
    """For a postponed reduction, how many cells go back to the input; 0 for a current one."""
    terminal: SymbolId = NO_SYMBOL
    vetoed: bool = False


class StackCell(Protocol):
    """What a ranker sees of the stack, on either backend."""

    @property
    def symbol(self) -> SymbolId: ...
    @property
    def node(self) -> Node: ...
    @property
    def end(self) -> int: ...
    @property
    def below(self) -> StackCell | None: ...


Ranker = Callable[[Kind, list[Option], StackCell, SymbolId, Records], Sequence[Option]]
"""Given the stack, the lookahead and the records, puts the options in the order to try. They come
in the default order: the current reduction, then the postponed ones from the latest; the longest
rule, then the earliest; the first category. To leave one out is to veto it."""


def rank_low(kind: Kind, options: list[Option], *_: object) -> list[Option]:
    """Right association: the current reduction wins."""
    return options


def rank_high(kind: Kind, options: list[Option], *_: object) -> list[Option]:
    """The reduction that was postponed first wins."""
    return sorted(options, key=lambda option: -option.depth)
