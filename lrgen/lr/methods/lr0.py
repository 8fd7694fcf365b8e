"""The LR(0) automaton, after Knuth, "On the Translation of Languages from Left to Right".

In a large grammar most of a state is its closure, and many states have the same one. So each
closure is worked out once, and it caches the successors to which no kernel item contributes.
`native/engine/lr/methods/lr0.hpp` is the twin, and numbers the states alike.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from lrgen import native
from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lr.automaton import Automaton, StateId
from lrgen.lr.items import COMPLETE, Item, Items
from lrgen.lr.methods.budget import Budget
from lrgen.lr.rows import Rows


class Moves:
    """What a set of items can do: the items that each symbol leads to, and the finished rules."""

    def __init__(self, items: Items, members: Iterable[Item]) -> None:
        self.advanced: defaultdict[SymbolId, list[Item]] = defaultdict(list)
        self.complete: list[RuleId] = []
        self.targets: dict[SymbolId, StateId] = {}
        for item in members:
            if items.after[item] != COMPLETE:
                self.advanced[items.after[item]].append(item + 1)
            elif items.rule[item] != 0:
                self.complete.append(items.rule[item])


class Predictions:
    """The moves of closures, shared between the states that have the same one."""

    def __init__(self, items: Items) -> None:
        self._items = items
        self._by_wanted: dict[frozenset[SymbolId], Moves] = {}
        self._by_predicted: dict[frozenset[SymbolId], Moves] = {}

    def of(self, symbols: Iterable[SymbolId]) -> Moves:
        items = self._items
        wanted = frozenset(s for s in symbols if s >= items.grammar.terminal_count)
        if wanted not in self._by_wanted:
            predicted = items.predicted(wanted)
            if predicted not in self._by_predicted:
                members = sorted(item for symbol in predicted for item in items.starting[symbol])
                self._by_predicted[predicted] = Moves(items, members)
            self._by_wanted[wanted] = self._by_predicted[predicted]
        return self._by_wanted[wanted]


def build_lr0(items: Items, backend: native.Backend, budget: Budget) -> Automaton:
    if backend == "native":
        with budget.in_engine() as limits:
            rows = native.engine.build_lr0(items.compiled, *limits)
        return Automaton(items, *map(Rows.from_native, rows))
    kernels: list[tuple[Item, ...]] = [(0,)]
    numbers = {kernels[0]: 0}
    predictions = Predictions(items)
    successors, reductions = Rows(), Rows()

    def state_of(members: Iterable[Item]) -> StateId:
        kernel = tuple(sorted(members))
        if kernel not in numbers:
            numbers[kernel] = len(kernels)
            kernels.append(kernel)
            budget.check_states(len(kernels))
        return numbers[kernel]

    for kernel in kernels:
        own = Moves(items, kernel)
        shared = predictions.of(own.advanced)
        unknown = own.advanced.keys() | (shared.advanced.keys() - shared.targets.keys())
        for symbol in numbering_order(items, unknown):
            if symbol in own.advanced:
                own.targets[symbol] = state_of(
                    own.advanced[symbol] + shared.advanced.get(symbol, [])
                )
            else:
                shared.targets[symbol] = state_of(shared.advanced[symbol])
        targets = shared.targets | own.targets
        successors.append(map(targets.__getitem__, sorted(targets)))
        reductions.append(sorted(own.complete + shared.complete))
    return Automaton(items, Rows(kernels), successors, reductions)


def numbering_order(items: Items, symbols: Iterable[SymbolId]) -> list[SymbolId]:
    """New states are numbered as in the textbooks: those entered on nonterminals first."""
    return sorted(symbols, key=lambda symbol: (items.grammar.is_terminal(symbol), symbol))
