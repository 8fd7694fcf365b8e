"""What a run of any strategy, on either backend, hands back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import NamedTuple

from lrgen.base import parts
from lrgen.grammar.model import SymbolId
from lrgen.lr.automaton import StateId
from lrgen.trees.arena import NO_NODE, Node, Records


@dataclass(slots=True)
class Stats:
    """The work of one parse. Its counts are the same on both backends."""

    shifts: int = 0
    reductions: int = 0
    nodes: int = 0
    """Stack cells pushed, nodes of the graph-structured stack, or phrases of a chart."""
    delta_shifts: int = 0
    pseudo_shifts: int = 0
    splits: int = 0
    """Subtrees that were sent back and then replaced by their children."""
    decisions: int = 0
    backups: int = 0
    handovers: int = 0
    arcs: int = 0
    """The active arcs of a chart."""
    memory: int = 0
    """The bytes of a chart, as the engine lays it out, or as Python does if it has features."""
    seconds: float = field(default=0.0, compare=False)
    """The time that a chart and its forest took."""

    @property
    def steps(self) -> int:
        return (
            self.shifts + self.reductions + self.splits + self.decisions + self.backups + self.arcs
        )

    def count(self, shifts: int, reductions: int) -> None:
        """Add steps that each pushed one entry."""
        self.shifts += shifts
        self.reductions += reductions
        self.nodes += shifts + reductions

    def figures(self, chart: bool) -> dict[str, float]:
        """Those that apply to a chart strategy, or else to one with a table."""
        of_chart = {"arcs": self.arcs, "memory": self.memory, "seconds": round(self.seconds, 6)}
        if chart:
            return {"nodes": self.nodes, **of_chart}
        return {"steps": self.steps} | {k: v for k, v in asdict(self).items() if k not in of_chart}


class Encounter(NamedTuple):
    """A conflict that a run met, where it first did, and how often."""

    state: StateId
    terminal: SymbolId
    """For a shift/shift conflict, `~terminal` of the word's first usable category."""
    position: int
    times: int


@dataclass(slots=True, repr=False)
class Outcome:
    """What a run found: records and their root, or the place of an error."""

    records: Records = ()
    root: Node = NO_NODE
    """`NO_NODE` if the input is rejected."""
    packed: bool = False
    """Whether the records may hold intermediate nodes and alternatives."""
    position: int = 0
    """The token at which the input is rejected."""
    expected: list[SymbolId] = field(default_factory=list)
    endless: bool = False
    """Whether LR gave up on a run of reductions that would never end."""
    stats: Stats = field(default_factory=Stats)
    conflicts: dict[tuple[StateId, SymbolId], Encounter] = field(default_factory=dict)
    unsure: bool = False
    """Whether a limit stopped the search for a reading that gets past the error."""
    if parts.AMBIGUITY:
        overruled: Sequence[tuple[int, int, int]] = ()
        """The constituents that shift-first tried in spite of a veto."""

    @property
    def accepted(self) -> bool:
        return self.root != NO_NODE

    def meet(self, state: StateId, terminal: SymbolId, position: int) -> None:
        met = self.conflicts.get((state, terminal))
        first, times = (met.position, met.times) if met else (position, 0)
        self.conflicts[state, terminal] = Encounter(state, terminal, first, times + 1)
