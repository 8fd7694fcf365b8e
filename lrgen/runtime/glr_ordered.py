"""GLR for a grammar whose alternatives are ordered, as ANTLR's are. It reads a list of tokens.

The end token can match any number of times, so the run goes on after it has accepted.
If the input fails just after a sentence, the run may stop there.

`native/engine/runtime/glr_ordered.hpp` is the twin.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from lrgen.grammar.model import END, RuleId
from lrgen.grammar.origin import PREDICATE
from lrgen.lr.table import ACCEPT, Table
from lrgen.runtime.deterministic_loop import Stop
from lrgen.runtime.glr import GlrRun, Shift
from lrgen.runtime.glr_pruning import StackPruner
from lrgen.runtime.outcome import Outcome
from lrgen.trees.arena import Node
from lrgen.trees.forest.order import DerivationOrder
from lrgen.trees.tokens import TokenList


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
        self.without_end: list[Node] = []
        """Roots that match no end token. They count only if there are no others."""
        self.end, self.position = len(tokens), 0
        self.pruner = StackPruner(table, self.records, self.order)

    def parse(self) -> Outcome:
        outcome = super().parse()
        if outcome.accepted and self.options.first_only:
            tree: list[int] = []
            outcome.records = tree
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
                kinds = self.tokens.kinds
                if self.roots and (position == 0 or kinds[position - 1] != kinds[position]):
                    self.without_end, self.roots = self.roots, []
                if self.options.first_only:
                    shifts = self.pruner.prune(shifts, position)
                self.position = position + 1
                return shifts, position + 1
            self.roots += (shift.source.edges[0].node for shift in shifts)
            if not self.tokens.retry(position, 0):
                break
        self.roots = self.roots or self.without_end
        if not self.roots and self.options.stops_early and self.tokens.categories(position):
            self.roots += (s.source.edges[0].node for s in self.advance(before, position, [END]))
        if self.roots:
            self.outcome.root = self.joined(self.roots)
        else:
            self.reject(before, position)
        return None
