"""GLR for a grammar whose alternatives are ordered, as ANTLR's are. It reads a list of tokens.

*Pruning.* Two stacks that hold the same states have the same futures, so the one whose lowest
differing phrase comes later (`trees/forest/order.py`) can never give the first tree. An edge is
dropped when that is so for every stack through it. This keeps a list of lists, such as
`(statement+)*`, linear. The first tree survives, but the forest is no longer complete.

*The end.* The end token can match any number of times, so the run goes on after it has accepted.
If the input fails just after a sentence, the run may stop there.

`native/engine/runtime/glr_ordered.hpp` is the twin.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from lrgen.grammar.model import END, RuleId, SymbolId
from lrgen.grammar.origin import PREDICATE
from lrgen.lr.table import ACCEPT, Table
from lrgen.runtime.deterministic_loop import Stop
from lrgen.runtime.glr import GlrRun, Shift
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.stacks import GssEdge, GssNode
from lrgen.trees.arena import Node
from lrgen.trees.forest.order import BY_DECISION, DerivationOrder
from lrgen.trees.tokens import TokenList

_RIVALS = 3
"""An edge is compared with this many others at most."""
_STEPS = 64
"""Two edges are both kept if comparing their stacks takes more steps than this."""


class OrderedOptions(NamedTuple):
    first_only: bool
    """Whether to prune, and give the first tree in place of a forest."""
    stops_early: bool
    holds: Callable[[RuleId, int], bool] | None
    """Whether the predicate of a rule holds before the token at a position."""


class OrderedGlrRun(GlrRun):
    def __init__(self, table: Table, tokens: TokenList, options: OrderedOptions) -> None:
        super().__init__(table, tokens, None)
        self.options, self.decisions = options, table.grammar.decisions
        self.order = DerivationOrder(self.records, self.decisions)
        self.roots: list[Node] = []
        self.end, self.position, self.steps = len(tokens), 0, 0
        self._continuations: dict[SymbolId, set[SymbolId]] = {}

    def parse(self) -> Outcome:
        outcome = super().parse()
        if outcome.accepted and self.options.first_only:
            outcome.records = tree = []
            outcome.root, outcome.packed = self.order.append_first_tree(tree, outcome.root), False
        return outcome

    def is_alone(self) -> bool:
        return self.options.holds is None and self.position < self.end

    def run_loop(self) -> Stop:
        """It stops before the end of input."""
        loop, stop = self.loop, "done"
        while stop == "done" and (left := self.end - loop.position):
            stop = loop.take(self.tokens.ready(loop.position, 0)[:left])
        return "stuck"

    def allows(self, rule: RuleId, position: int) -> bool:
        holds = self.options.holds
        return not (holds and self.decisions[rule] & PREDICATE) or holds(rule, position)

    def level(self, before: list[Shift], position: int) -> tuple[list[Shift], int] | None:
        while True:
            shifts = [*self.advance(before, position, self.tokens.categories(position))]
            if shifts and shifts[0].target != ACCEPT:
                if self.options.first_only:
                    self.prune(shifts, position)
                self.position = position + 1
                return shifts, position + 1
            self.roots += (shift.source.edges[0].node for shift in shifts)
            if not self.tokens.retry(position, 0):
                break
        if not self.roots and self.options.stops_early and self.tokens.categories(position):
            self.roots += (s.source.edges[0].node for s in self.advance(before, position, [END]))
        if self.roots:
            self.outcome.root = self.joined(self.roots)
        else:
            self.reject(before, position)
        return None

    def prune(self, shifts: list[Shift], position: int) -> None:
        """Drop the beaten edges of the vertices that live on from this level."""
        vertices = [shift.source for shift in shifts]
        seen = set(vertices)
        for vertex in vertices:  # which grows meanwhile
            if len(vertex.edges) > 1:
                self.prune_edges(vertex)
            for below, _ in vertex.edges:
                if below.level == position and below not in seen:
                    seen.add(below)
                    vertices.append(below)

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
        return access[above.state] not in self.continuations(access[vertex.state])

    def continuations(self, loop: SymbolId) -> set[SymbolId]:
        """The symbols that can lie just above a loop on the stack, as part of its next step."""
        if loop not in self._continuations:
            items, found = self.table.automaton.items, set()
            todo = [items.after[i + 1] for i in items.starting[loop] if items.after[i] == loop]
            while todo:
                if (symbol := todo.pop()) >= 0 and symbol not in found:
                    found.add(symbol)
                    todo += (items.after[item] for item in items.starting[symbol])
            self._continuations[loop] = found
        return self._continuations[loop]
