"""The stacks of the runtimes. All are linked, so a snapshot for a trace or a back-up is free."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from lrgen.grammar.model import NO_SYMBOL, Rule, RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.table import Table
from lrgen.runtime.deterministic_loop import StackEntry
from lrgen.trees.arena import NO_NODE, Node


@dataclass(slots=True, eq=False)
class Tag:
    """A δ tag: the reductions that were passed over to shift a cell."""

    rules: tuple[RuleId, ...]
    vetoed: frozenset[RuleId] = frozenset()
    """Those of them that a decision has vetoed so far."""


@dataclass(slots=True, eq=False, repr=False)
class Frame:
    """A cell of a plain stack. The bottom one has state 0 and no symbol."""

    state: StateId = 0
    symbol: SymbolId = NO_SYMBOL
    node: Node = NO_NODE
    end: int = 0
    """The position after the cell's last token."""
    below: Frame | None = None
    tag: Tag | None = None
    guide_state: int = 0
    rescuable: bool = False
    """These two are set after a hand-over, and `shift_first/pilot.py` explains them."""

    def downwards(self) -> Iterator[Frame]:
        frame: Frame | None = self
        while frame is not None:
            yield frame
            frame = frame.below

    def pop(self, count: int) -> tuple[Frame, list[Frame]]:
        """The cell under the top `count` cells, and those cells from left to right."""
        frame, handle = self, []
        for _ in range(count):
            handle.append(frame)
            assert frame.below is not None
            frame = frame.below
        return frame, handle[::-1]

    def reduced(self, table: Table, rule: Rule, node: Node) -> Frame:
        """The stack after a reduction, whose result inherits its leftmost symbol's tag."""
        below, handle = self.pop(len(rule.rhs))
        state = table.goto(below.state, rule.lhs)
        assert state is not None
        return Frame(state, rule.lhs, node, self.end, below, handle[0].tag if handle else None)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Piece:
    """The front of shift-first's input: a token, or a finished subtree that was sent back."""

    symbol: SymbolId
    """`NO_SYMBOL` for a token whose category is still open."""
    node: Node
    end: int
    rest: Piece | None = None
    """The next piece. After the last, the input goes on with the token at `end`."""
    remembered: RuleId | None = None
    """A reduction that was chosen to be made before this piece."""

    def onwards(self) -> Iterator[Piece]:
        piece: Piece | None = self
        while piece is not None:
            yield piece
            piece = piece.rest


class GssEdge(NamedTuple):
    """An edge of the graph-structured stack, with the phrase between its two ends."""

    below: GssNode
    node: Node


@dataclass(slots=True, eq=False, repr=False)
class GssNode:
    """A node of the graph-structured stack. Edges are only ever added."""

    number: int
    state: StateId
    level: int
    """The number of tokens read when it was made."""
    edges: list[GssEdge] = field(default_factory=list)
    entry: StackEntry | None = None
    """The same node as an entry of a plain stack, once the deterministic loop has needed it."""
