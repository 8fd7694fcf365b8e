"""LALR(1) lookaheads: DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead Sets".

Read(p, A) and Follow(p, A) are closures over the relations *reads* and *includes*. Two things
differ from the paper, and both keep the relations small on grammars with thousands of rules:

- Read(p, A) depends only on the state that the transition leads to, so it is kept by state.
- *includes* and *lookback* do not walk each rule from each transition. They pass through the
  kernel items on the way, so that walks which meet share the rest. Kernel items of one
  nonterminal with the dot after the first symbol have the same lookaheads, and share one node.

`native/engine/lalr.hpp` is the twin.
"""

from __future__ import annotations

from lrgen import native
from lrgen.grammar.digraph import digraph
from lrgen.grammar.model import END, SymbolId
from lrgen.lr.automaton import Automaton, StateId
from lrgen.lr.items import COMPLETE, Item, Items
from lrgen.lr.rows import int_array, masks_from_native


def lalr_lookaheads(automaton: Automaton, backend: native.Backend) -> list[int]:
    """A mask of terminals for each entry of `automaton.reductions`."""
    if backend == "native":
        return masks_from_native(*native.engine.lalr_lookaheads(automaton.to_native()))
    follows = Follows(automaton)
    items = automaton.items
    return [
        follows.of_item(state, items.first[rule] + len(items.grammar.rules[rule].rhs))
        for state, rules in enumerate(automaton.reductions)
        for rule in rules
    ]


def read_sets(automaton: Automaton) -> list[int]:
    """For each state, the terminals that can be shifted next, after any empty phrases."""
    nullable = automaton.items.analysis.nullable
    reads = [
        [target for target in row if automaton.access[target] in nullable] if nullable else []
        for row in automaton.successors
    ]
    return digraph(reads, map(automaton.shifts, range(len(automaton))))


def rule_openings(items: Items) -> list[dict[SymbolId, tuple[Item, bool]]]:
    """For each nonterminal and each symbol that opens a rule of it: one such rule's first item,
    and whether in some such rule all the rest can be empty."""
    openings: list[dict[SymbolId, tuple[Item, bool]]] = []
    for starting in items.starting:
        found: dict[SymbolId, tuple[Item, bool]] = {}
        for item in starting:
            if (symbol := items.after[item]) != COMPLETE:
                first, ends = found.get(symbol, (item, False))
                found[symbol] = first, ends or items.nullable_from[item + 1]
        openings.append(found)
    return openings


class Follows:
    """The terminals that can follow each nonterminal transition and each kernel item."""

    def __init__(self, automaton: Automaton) -> None:
        self._items = automaton.items
        self._gotos: list[dict[SymbolId, int]] = []  # for each state, its nodes
        self._kernels: list[dict[Item, int]] = []
        initial = self._number_nodes(automaton)
        self._includes = [int_array() for _ in initial]
        openings = rule_openings(self._items)
        for state in range(len(automaton)):
            self._relate(state, automaton.transitions(state), openings)
        self._masks = digraph(self._includes, initial)

    def of_item(self, state: StateId, item: Item) -> int:
        """The LALR(1) lookaheads of any item of a state."""
        node = self._kernels[state].get(item)
        return self._masks[self._gotos[state][self._items.lhs(item)] if node is None else node]

    def _number_nodes(self, automaton: Automaton) -> list[int]:
        items, read = self._items, read_sets(automaton)
        initial: list[int] = []
        for state, kernel in enumerate(automaton.kernels):
            nodes: dict[int, int] = {}
            self._kernels.append({})
            for item in kernel:
                key = ~items.lhs(item) if items.dot(item) == 1 else item
                self._kernels[state][item] = nodes.setdefault(key, len(initial) + len(nodes))
            initial += [0] * len(nodes)
            targets = automaton.successors[state][len(automaton.shift_targets(state)) :]
            self._gotos.append(
                {automaton.access[t]: n for n, t in enumerate(targets, len(initial))}
            )
            initial += map(read.__getitem__, targets)
        initial[0] = 1 << END
        return initial

    def _relate(
        self,
        state: StateId,
        transitions: dict[SymbolId, StateId],
        openings: list[dict[SymbolId, tuple[Item, bool]]],
    ) -> None:
        items, gotos, kernels, includes = (
            self._items,
            self._gotos[state],
            self._kernels,
            self._includes,
        )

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
