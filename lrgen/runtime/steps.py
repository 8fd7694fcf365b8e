"""The events that the Python runtimes report. Renderers draw from these alone."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.runtime.shift_first.decisions import Kind, Option
from lrgen.runtime.stacks import Frame, GssEdge, GssNode, Piece

StepKind = Literal[
    "shift",
    "reduce",
    "accept",
    "error",
    # GLR: a stack top has no action
    "die",
    # shift-first
    "delta-shift",
    "pseudo-shift",
    "decide",
    "send-back",
    "split",
    "dead-end",
    "back-up",
    "hand-over",
]


@dataclass(frozen=True, slots=True, eq=False)
class Step:
    """One action of a parser, and the configuration just after it."""

    action: StepKind
    position: int
    """The first token that was not on the stack when the action was taken."""
    state: StateId
    """The state whose row of the table called for the action."""
    terminal: SymbolId | None = None
    """The column. None where no one cell applies, as for a token of no category."""
    rule: RuleId | None = None
    """For `reduce`; for `send-back`, the postponed reduction that won."""
    target: StateId | None = None
    """The state pushed."""
    passed_over: tuple[RuleId, ...] = ()
    """The cell's other reductions: dropped by LR, postponed by a δ-shift, also taken by GLR."""
    records: int = 0
    """The length of the arena: later records did not exist yet."""

    stack: Frame | None = None
    """For LR and shift-first."""
    front: Piece | None = None
    """For shift-first: what is left of the input."""
    pure: bool = True
    """Whether no cell of the handle but the leftmost had a tag."""
    remembered: bool = False
    """Whether this reduction is made because an earlier decision or back-up chose it."""
    kind: Kind | None = None
    options: tuple[Option, ...] = ()
    """For `decide` and `back-up`: the option taken, then those left to try."""
    ruled_out: tuple[Option, ...] = ()
    """After a hand-over: the options that came before these, and cannot be completed."""
    cause: Literal["forest", "veto"] | None = None
    """For `dead-end`, if the forest shows it to be one. For `hand-over`, why the search starts
    again: the forest is now known, or a veto blocked the last attempt."""

    heads: tuple[tuple[GssNode, int], ...] = ()
    """For GLR: the live stack tops, each with its number of edges so far."""
    origin: GssNode | None = None
    """The top that acted."""
    vertex: GssNode | None = None
    """The top that the action led to; None if the reduction joined another midway."""
    edge: GssEdge | None = None
    """The edge from `vertex` that carries the shifted or reduced symbol."""
    crossed: tuple[GssNode, GssNode, int] | None = None
    """For `reduce`: the ends of the last edge crossed, and how many symbols lie below it."""
    forked: bool = False
    """Whether the origin had more than one action."""
    merged: bool = False
    """Whether the edge is new but its vertex was there, so that two stacks now share a top."""
    packed: bool = False
    """Whether the reduction found a further reading of a phrase that was already there."""


Listener = Callable[[Step], None]
