"""The coarse pass: a chart of inside scores over a lattice, pruned to a forest.

The grammar has one state a symbol. Its last symbol is the goal, and the one before is a run of
fragments, which reaches every node. The scores of the cells that end at a node are divided by that
run's, as in a hidden Markov model, so a long text does not underflow.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from math import exp, log
from typing import NamedTuple

import numpy as np

from lrgen.nlp.finisher.latent.inside_outside import Numbers, Reals
from lrgen.nlp.finisher.latent.pruning import SMALLEST, prune
from lrgen.nlp.finisher.viterbi import NAT, NO_CUT, NONE

_LARGEST, _MOST_COST = 1e100, 200.0


class CoarseGrammar(NamedTuple):
    rules: Numbers
    weights: Reals
    classes: Numbers
    """For each symbol, its column in a lattice's `begins` and `ends`."""


class WeighedLattice(NamedTuple):
    words: Sequence[int]
    """Rows of start, end, leaf rule and cost."""
    begins: Sequence[int]
    """For each node and class, the cost of beginning there. `NO_CUT` forbids it."""
    ends: Sequence[int]
    nodes: int
    longest: int
    """How many nodes a cell may span, unless it starts at the first."""


def live_symbols(grammar: CoarseGrammar, lattice: WeighedLattice) -> Numbers:
    """Those that can be made of the lattice's leaves. Few of the symbols of units are."""
    is_live = np.zeros(len(grammar.classes) + 1, bool)
    is_live[grammar.rules[lattice.words[2::4], 0]] = is_live[-3:] = True
    parents, lefts, rights = grammar.rules[grammar.rules[:, 1] != NONE].T
    while (is_new := is_live[lefts] & is_live[rights] & ~is_live[parents]).any():
        is_live[parents[is_new]] = True
    return np.flatnonzero(is_live[:-1])


class CoarseChart:
    def __init__(self, grammar: CoarseGrammar, lattice: WeighedLattice) -> None:
        self._lattice, self._weights = lattice, grammar.weights
        live = live_symbols(grammar, lattice)
        numbers = np.full(len(grammar.classes) + 1, NONE)
        numbers[live] = np.arange(len(live))
        self._parents, self._lefts, self._rights = numbers[grammar.rules].T
        self._binary = np.flatnonzero((self._lefts != NONE) & (self._rights != NONE))
        unary = np.flatnonzero((self._lefts != NONE) & (grammar.rules[:, 2] == NONE))
        self._unary = unary[np.argsort(self._parents[unary], kind="stable")]
        self._begins, self._ends = (
            np.reshape(costs, (lattice.nodes, -1))[:, grammar.classes[live]]
            for costs in (lattice.begins, lattice.ends)
        )
        self._words: dict[tuple[int, int], list[int]] = defaultdict(list)
        for word, span in enumerate(zip(lattice.words[::4], lattice.words[1::4], strict=True)):
            self._words[span].append(word)
        self._scales = [0.0] * lattice.nodes
        self._spans: list[tuple[int, int]] = []
        self._cells: dict[tuple[int, int], int] = {}
        """A node of the forest is the number of its cell, times `_symbols`, plus its symbol."""
        self._symbols = len(live)
        most_cells = lattice.nodes * (min(lattice.longest, lattice.nodes // 2) + 1)
        self._inside = np.zeros((most_cells, len(live)))

    def forest(self, threshold: float) -> Numbers | None:
        for end in range(1, self._lattice.nodes):
            self._fill_column(end)
        if not self._inside[len(self._spans) - 1, -1]:
            return None
        return prune(len(self._spans) * self._symbols - 1, threshold, self._expand)

    def _first_start(self, end: int) -> int:
        return max(1, end - self._lattice.longest)

    def _leaf_cost(self, word: int) -> float:
        start, _, _, cost = self._lattice.words[4 * word : 4 * word + 4]
        return self._scales[start] + cost / NAT

    def _leaf_weight(self, word: int, end: int) -> float:
        cost = min(max(self._leaf_cost(word) - self._scales[end], -_MOST_COST), _MOST_COST)
        return float(self._weights[self._lattice.words[4 * word + 2]]) * exp(-cost)

    def _splits(self, start: int, end: int) -> tuple[Numbers, Numbers]:
        """The cells on the left and on the right of each middle node."""
        middles = range(max(start + 1, self._first_start(end)), end)
        lefts = np.array([self._cells[start, middle] for middle in middles], int)
        return lefts, np.array([self._cells[middle, end] for middle in middles], int)

    def _fill_column(self, end: int) -> None:
        starts = [*range(end - 1, self._first_start(end) - 1, -1), 0]
        costs = (self._leaf_cost(word) for start in starts for word in self._words[start, end])
        self._scales[end] = min(costs, default=self._scales[end - 1])
        for start in starts:
            self._fill_cell(start, end)
        column = self._inside[len(self._spans) - len(starts) : len(self._spans)]
        run = column[-1, -2] or 1
        self._scales[end] -= log(run)
        column[column > 0] = np.clip(column[column > 0] / run, SMALLEST, _LARGEST)

    def _fill_cell(self, start: int, end: int) -> None:
        lefts, rights = self._splits(start, end)
        rules = self._binary
        pairs = np.einsum("ml,mr->lr", self._inside[lefts], self._inside[rights])
        terms = self._weights[rules] * pairs[self._lefts[rules], self._rights[rules]]
        sums = np.bincount(self._parents[rules], terms, self._symbols).astype(float)
        for word in self._words[start, end]:
            sums[self._parents[self._lattice.words[4 * word + 2]]] += self._leaf_weight(word, end)
        factors = _weights_of(self._begins[start]) * _weights_of(self._ends[end])
        rules, inside = self._unary, np.zeros(self._symbols)
        while True:  # as often as the longest chain of unary rules is long
            terms = self._weights[rules] * inside[self._lefts[rules]]
            closed = sums + np.bincount(self._parents[rules], terms, self._symbols)
            closed = np.minimum(closed * factors, _LARGEST)
            closed[closed < SMALLEST] = 0
            if np.array_equal(closed, inside):
                break
            inside = closed
        self._cells[start, end] = len(self._spans)
        self._inside[len(self._spans)] = inside
        self._spans.append((start, end))

    def _expand(self, node: int) -> tuple[Numbers, Reals]:
        cell, symbol = divmod(node, self._symbols)
        (start, end), inside = self._spans[cell], self._inside.ravel()
        cost = self._begins[start, symbol] + self._ends[end, symbol]
        edges, weights = [], []
        for word in self._words[start, end]:
            rule, own = self._lattice.words[4 * word + 2 : 4 * word + 4]
            if self._parents[rule] == symbol:
                edges.append((node, NONE, NONE, rule, cost + own, word))
                weights.append(self._leaf_weight(word, end))
        for rule in self._unary[self._parents[self._unary] == symbol]:
            if inside[child := cell * self._symbols + self._lefts[rule]]:
                edges.append((node, child, NONE, rule, cost, NONE))
                weights.append(self._weights[rule] * inside[child])
        rules = self._binary[self._parents[self._binary] == symbol]
        lefts, rights = (cells[:, None] * self._symbols for cells in self._splits(start, end))
        lefts, rights = lefts + self._lefts[rules], rights + self._rights[rules]
        terms = self._weights[rules] * inside[lefts] * inside[rights]
        binary = np.stack(np.broadcast_arrays(node, lefts, rights, rules, cost, NONE), axis=-1)
        found = np.concatenate([np.array(edges, int).reshape(-1, 6), binary[terms > 0]])
        return found, np.concatenate([weights, terms[terms > 0]])


def _weights_of(costs: Numbers) -> Reals:
    return np.where(costs == NO_CUT, 0, np.exp(-costs / NAT))
