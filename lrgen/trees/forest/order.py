"""The order of derivations under `ConflictPolicy.ordered`, which is ANTLR's.

A top-down parser makes a decision at each set of alternatives, and at each turn of a loop. The
first derivation is the one whose decisions, in preorder, are the smallest. A left-recursive rule is
a *step* of a loop: its decision comes after its first child, and beats the loop's exit unless the
loop is lazy. Rules that were multiplied out of one alternative are told apart only at their *fork*.

Two derivations of one symbol over the same tokens differ at a decision that is inside both, so
their order is the same in any context. One best record for each node is therefore enough.
See Parr, Harwell and Fisher, "Adaptive LL(*) Parsing: The Power of Dynamic Analysis".

`native/engine/trees/forest/order.hpp` is the twin.
"""

from __future__ import annotations

from collections.abc import Sequence

from lrgen.grammar.origin import FORK, LAZY, STEP
from lrgen.trees.arena import (
    CHILDREN,
    NO_NODE,
    RULE,
    Node,
    Records,
    alternatives_of,
    children_of,
    end_of,
    is_intermediate,
)
from lrgen.trees.forest.preference import append_preferred_tree, extract_best

BY_DECISION, BY_EXIT = 1, 2
"""Why a derivation comes later. `BY_EXIT` says that one is the other with more steps on top."""


class DerivationOrder:
    """The forest may grow, but a node must have all its records before it is asked about."""

    def __init__(self, records: Records, decisions: Sequence[int]) -> None:
        self._records, self._decisions = records, decisions
        self._best: dict[Node, Node] = {}  # `NO_NODE` while the nodes under it are being settled
        self._cyclic = False

    def compare(self, one: Node, other: Node) -> int:
        """Negative if the first node comes first. They have the same symbol and start."""
        self._settle(one)
        self._settle(other)
        return 0 if self._cyclic else self._compare_records(self._best[one], self._best[other])

    def last_child(self, node: Node) -> Node:
        """That of the node's best record, or `NO_NODE`."""
        self._settle(node)
        row = [] if self._cyclic else self._row(self._best[node])
        return row[-1] if row else NO_NODE

    def append_first_tree(self, tree: list[int], root: Node) -> Node:
        """With a cycle no derivation is first, so the default preferences choose."""
        self._settle(root)
        if self._cyclic:
            return append_preferred_tree(tree, self._records, root, ())
        return extract_best(tree, self._records, root, self._best.__getitem__)

    def _settle(self, root: Node) -> None:
        """Find the best record of each node under the root, children first."""
        records, best, todo = self._records, self._best, [root]
        while todo and not self._cyclic:
            node = todo.pop()
            if node < 0:
                first, *others = alternatives_of(records, ~node)
                for record in others:
                    if self._compare_records(record, first) < 0:
                        first = record
                best[~node] = first
            elif node not in best:
                best[node] = NO_NODE
                todo.append(~node)
                for record in alternatives_of(records, node):
                    todo += [child for child in children_of(records, record) if child >= 0]
            elif best[node] == NO_NODE:
                self._cyclic = True

    def _compare_records(self, one: Node, other: Node) -> int:
        todo: list[tuple[Node, Node]] = []  # two nodes; or `NO_NODE` and a verdict
        self._push_differences(todo, one, other, BY_EXIT)
        while todo:
            one, other = todo.pop()
            if one == NO_NODE:
                return other
            if one != other and one >= 0:
                self._push_differences(todo, self._best[one], self._best[other], BY_DECISION)
        return 0

    def _push_differences(
        self, todo: list[tuple[Node, Node]], one: Node, other: Node, by_exit: int
    ) -> None:
        """Stack up what can tell two records apart, with the earliest in preorder on top."""
        records, verdict = self._records, 0
        while lead := self._step_start(one) - self._step_start(other):
            step = one if lead > 0 else other
            is_lazy = bool(self._decisions[records[step + RULE]] & LAZY)
            verdict = by_exit if (lead > 0) == is_lazy else -by_exit
            before = self._best[records[step + CHILDREN]]
            one, other = (before, other) if lead > 0 else (one, before)
        if verdict:
            todo.append((NO_NODE, verdict))
        if one == other:
            return
        pairs = list(zip(self._row(one), self._row(other), strict=False))
        rule, rival = records[one + RULE], records[other + RULE]
        if rule != rival:
            todo.append((NO_NODE, BY_DECISION if rule > rival else -BY_DECISION))
            del pairs[self._fork(min(rule, rival), max(rule, rival)) :]
        todo += reversed(pairs)

    def _step_start(self, record: Node) -> int:
        """Where the last step of a loop starts, or -1 if the record is no step."""
        rule = self._records[record + RULE]
        is_step = rule >= 0 and self._decisions[rule] & STEP
        return end_of(self._records, self._records[record + CHILDREN]) if is_step else -1

    def _fork(self, earlier: int, later: int) -> int:
        """How many symbols two rules share before a decision tells them apart."""
        least, fork = self._decisions[later] & STEP, self._decisions[later] // FORK
        while fork > least and (later := later - 1) > earlier:
            fork = min(fork, self._decisions[later] // FORK)
        return fork

    def _row(self, record: Node) -> list[Node]:
        """The children, with the best of each intermediate node spliced in."""
        row = list(children_of(self._records, record))
        while row and is_intermediate(self._records, row[-1]):
            row[-1:] = children_of(self._records, self._best[row[-1]])
        return row
