"""LALR(1) lookaheads: DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead Sets".

Read(p, A) and Follow(p, A) are closures over the relations *reads* and *includes*. Two things
differ from the paper, and both keep the relations small on grammars with thousands of rules:

- Read(p, A) depends only on the state that the transition leads to, so it is kept by state.
- *includes* and *lookback* do not walk each rule from each transition. They pass through the
  kernel items on the way, so that walks which meet share the rest. Kernel items of one
  nonterminal with the dot after the first symbol have the same lookaheads, and share one node.

`native/engine/lr/methods/lalr.hpp` is the twin.
"""

from __future__ import annotations

from array import array

from lrgen import native
from lrgen.grammar.digraph import digraph
from lrgen.grammar.model import END, SymbolId
from lrgen.lr.automaton import Automaton, StateId
from lrgen.lr.items import COMPLETE, Item, Items
from lrgen.lr.rows import Rows, int_array, masks_from_native


def lalr_lookaheads(
    automaton: Automaton, backend: native.Backend, taken: Rows | None = None
) -> list[int]:
    """A mask of terminals for each entry of `automaton.reductions`.

    With `taken`, lookaheads pass from each state only to the successors in its row.
    """
    if backend == "native":
        rows = () if taken is None else (taken.to_native(),)
        return masks_from_native(*native.engine.lalr_lookaheads(automaton.to_native(), *rows))
    follows = Follows(automaton, taken)
    return [
        follows.of_item(state, automaton.items.last(rule))
        for state, rules in enumerate(automaton.reductions)
        for rule in rules
    ]


def read_sets(automaton: Automaton) -> list[int]:
    """For each state, the terminals that can be shifted next, after any nullable nonterminals."""
    nullable = automaton.items.analysis.nullable
    reads = [
        [target for target in row if automaton.access[target] in nullable] if nullable else []
        for row in automaton.successors
    ]
    return digraph(reads, map(automaton.shifts, range(len(automaton))))


def rule_openings(items: Items) -> list[dict[SymbolId, tuple[Item, bool]]]:
    """For each nonterminal A and symbol X with rules `A → X rest`: the first item of one such rule,
    and whether any of them has a nullable rest."""
    openings: list[dict[SymbolId, tuple[Item, bool]]] = []
    for starting in items.starting:
        found: dict[SymbolId, tuple[Item, bool]] = {}
        for item in starting:
            if (symbol := items.after[item]) != COMPLETE:
                first, ends = found.get(symbol, (item, False))
                found[symbol] = first, ends or items.nullable_from[item + 1]
        openings.append(found)
    return openings


class FollowGraph:
    """A node for each nonterminal transition and each kernel item, and what includes what."""

    def __init__(self, automaton: Automaton) -> None:
        self._automaton, self._items = automaton, automaton.items
        self._gotos: list[dict[SymbolId, int]] = []  # for each state, its nodes
        self._kernels: list[dict[Item, int]] = []
        self.leaders: list[list[Item]] = []
        """For each state, the first kernel item of each of its kernel nodes."""
        self.initial: list[int] = []
        """For each node, the terminals that it has before any are included."""
        self._number_nodes()

    def node(self, state: StateId, item: Item) -> int:
        node = self._kernels[state].get(item)
        return self._gotos[state][self._items.lhs(item)] if node is None else node

    def includes(self, taken: Rows) -> list[array[int]]:
        """The *includes* relation, by node. Lookaheads pass from a state only to the successors
        in its row of `taken`, and to none if it has no row."""
        includes = [int_array() for _ in self.initial]
        openings = rule_openings(self._items)
        for state in range(len(self._automaton)):
            row = taken[state] if state < len(taken) else int_array()
            transitions = dict(zip(map(self._automaton.access.__getitem__, row), row, strict=True))
            self._relate(state, transitions, openings, includes)
        return includes

    def _number_nodes(self) -> None:
        automaton, items, initial = self._automaton, self._items, self.initial
        read = read_sets(automaton)
        for state, kernel in enumerate(automaton.kernels):
            nodes: dict[int, int] = {}
            self._kernels.append({})
            self.leaders.append([])
            for item in kernel:
                key = ~items.lhs(item) if items.dot(item) == 1 else item
                if key not in nodes:
                    nodes[key] = len(initial)
                    initial.append(0)
                    self.leaders[state].append(item)
                self._kernels[state][item] = nodes[key]
            targets = automaton.successors[state][len(automaton.shift_targets(state)) :]
            self._gotos.append(
                {automaton.access[t]: n for n, t in enumerate(targets, len(initial))}
            )
            initial += map(read.__getitem__, targets)
        initial[0] = 1 << END

    def _relate(
        self,
        state: StateId,
        transitions: dict[SymbolId, StateId],
        openings: list[dict[SymbolId, tuple[Item, bool]]],
        includes: list[array[int]],
    ) -> None:
        items, gotos, kernels = self._items, self._gotos[state], self._kernels

        def pass_on(source: int, symbol: SymbolId, item: Item, ends: bool) -> None:
            if symbol in transitions:  # not so where precedence has removed a shift
                includes[kernels[transitions[symbol]][item + 1]].append(source)
            if ends and symbol in gotos:
                includes[gotos[symbol]].append(source)

        for item, source in kernels[state].items():
            if items.after[item] != COMPLETE:
                pass_on(source, items.after[item], item, items.nullable_from[item + 1])
        for nonterminal, source in gotos.items():
            for symbol, (item, ends) in openings[nonterminal].items():
                pass_on(source, symbol, item, ends)


class Follows:
    """The terminals that can follow each nonterminal transition and each kernel item."""

    def __init__(self, automaton: Automaton, taken: Rows | None = None) -> None:
        self.graph = FollowGraph(automaton)
        includes = self.graph.includes(automaton.successors if taken is None else taken)
        self._masks = digraph(includes, self.graph.initial)

    def of_item(self, state: StateId, item: Item) -> int:
        """The LALR(1) lookaheads of any item of a state."""
        return self._masks[self.graph.node(state, item)]
