"""Dropping the stacks that can never give the first tree of `trees/forest/order.py`.

Two stacks that hold the same states have the same futures, so the one whose lowest differing phrase
comes later has lost. An edge is dropped when that is so for every stack through it. This keeps a
list of lists, such as `(statement+)*`, linear.

A loop has lost too if it is about to take a step that a greedy loop in its last child could take.
This keeps a chain of right-associative operators from being read in every way.

The first tree survives, and so does every sentence, but the forest is no longer complete.
`native/engine/runtime/glr_pruning.hpp` is the twin.
"""

from __future__ import annotations

from lrgen.lr.loops import LoopSteps
from lrgen.lr.table import Table
from lrgen.runtime.glr import Shift
from lrgen.runtime.stacks import GssEdge, GssNode
from lrgen.trees.arena import RULE, Node, Records
from lrgen.trees.forest.order import BY_DECISION, DerivationOrder

_RIVALS = 3
"""An edge is compared with this many others at most."""
_STEPS = 64
"""Two edges are both kept if comparing their stacks takes more steps than this."""


class StackPruner:
    def __init__(self, table: Table, records: Records, order: DerivationOrder) -> None:
        self.table, self.records, self.order = table, records, order
        self.loops = LoopSteps(table.automaton)
        self.steps = 0

    def prune(self, shifts: list[Shift], position: int) -> list[Shift]:
        """Drop the beaten edges of the vertices that live on. Give the shifts that are left."""
        has_rivals = len(shifts) > 1 or len(shifts[0].source.edges) > 1
        if has_rivals and all(shift.terminal == shifts[0].terminal for shift in shifts):
            shifts = [shift for shift in shifts if self.prune_outer_loops(shift)] or shifts
        vertices = [shift.source for shift in shifts]
        seen = set(vertices)
        for vertex in vertices:  # which grows meanwhile
            if len(vertex.edges) > 1:
                self.prune_edges(vertex)
            for below, _ in vertex.edges:
                if below.level == position and below not in seen:
                    seen.add(below)
                    vertices.append(below)
        return shifts

    def prune_outer_loops(self, shift: Shift) -> bool:
        """Drop the edges whose last child can take the same step. Say whether any would be left."""
        vertex = shift.source
        if not self.loops.has_steps(vertex.state):
            return True
        kept = []
        for edge in vertex.edges:
            inner = self.order.last_child(edge.node)
            rule = self.table.grammar.rules[self.records[inner + RULE]] if inner >= 0 else None
            if not (rule and self.loops.yields(vertex.state, shift.terminal, rule.lhs)):
                kept.append(edge)
        vertex.edges = kept or vertex.edges
        return bool(kept)

    def prune_edges(self, vertex: GssNode) -> None:
        kept: list[GssEdge] = []
        for edge in sorted(vertex.edges, key=lambda e: (e.below.state, e.below.level)):
            for index in reversed(range(max(len(kept) - _RIVALS, 0), len(kept))):
                self.steps = _STEPS
                if self.beats(vertex, kept[index], edge):
                    break
                self.steps = _STEPS
                if self.beats(vertex, edge, kept[index]):
                    del kept[index]
            else:
                kept.append(edge)
        if len(kept) < len(vertex.edges):
            vertex.edges = kept

    def beats(self, vertex: GssNode, edge: GssEdge, rival: GssEdge) -> bool:
        """Whether for each stack through the rival, one with its states through the edge is first.

        Both leave from a vertex that has this vertex's state, and they lead to different ones.
        """
        mine, theirs = edge.below, rival.below
        if mine.state != theirs.state:
            return False
        for other in theirs.edges:
            for own in mine.edges:
                self.steps -= 1
                if self.steps < 0:
                    return False
                if own.below is not other.below:
                    if self.beats(mine, own, other):
                        break
                elif self.comes_first(own.node, other.node, mine, vertex):
                    break
            else:
                return False
        return True

    def comes_first(self, node: Node, rival: Node, vertex: GssNode, above: GssNode) -> bool:
        """A loop's exit decides only if the symbol above it cannot start another step."""
        verdict = self.order.compare(node, rival) if node >= 0 else 0
        if verdict >= -BY_DECISION:
            return verdict < 0
        access = self.table.automaton.access
        return access[above.state] not in self.loops.continuations(access[vertex.state])
