"""Coarse-to-fine parsing and max-rule-product decoding.

After Petrov and Klein, "Improved Inference for Unlexicalized Parsing", and Petrov, "Products of
Random Latent Variable Grammars". The first grammar makes a forest, and the second prunes it. Each
of the others gives every edge a posterior probability, and the tree with the greatest product of
them all wins. Scores are rounded to integers, so that the engine's twin breaks ties in the same
way.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from lrgen.nlp.finisher.latent.coarse import CoarseChart, CoarseGrammar, WeighedLattice
from lrgen.nlp.finisher.latent.inside_outside import InsideOutside, Numbers, Reals, StateGrammar
from lrgen.nlp.finisher.latent.pruning import SMALLEST, prune
from lrgen.nlp.finisher.viterbi import NAT, NONE


def refine(edges: Numbers, grammar: StateGrammar, threshold: float) -> Numbers:
    weights = InsideOutside(grammar, edges, False).posteriors + SMALLEST
    firsts = np.searchsorted(edges[:, 0], np.arange(edges[-1, 0] + 2))

    def expand(node: int) -> tuple[Numbers, Reals]:
        own = slice(firsts[node], firsts[node + 1])
        return edges[own], weights[own]

    return prune(int(edges[-1, 0]), threshold, expand)


def max_rule(edges: Numbers, scores: Reals) -> list[int]:
    totals, best = {NONE: 0}, {}
    rounded = np.floor(NAT * scores + 0.5).astype(int).tolist()
    for (head, left, right, rule, _, word), score in zip(edges.tolist(), rounded, strict=True):
        total = score + totals[left] + totals[right]
        if head not in totals or total > totals[head]:
            totals[head], best[head] = total, (rule if word == NONE else ~word, left, right)
    path, todo = [], [int(edges[-1, 0])]
    while todo:
        step, *children = best[todo.pop()]
        path.append(step)
        todo += (child for child in children if child != NONE)
    return path


class ProductParser:
    """`rules` is rows of parent, left and right. `states` and `weights` have an entry a grammar."""

    def __init__(
        self, rules: list[int], classes: list[int], states: list[list[int]], weights: Sequence[Any]
    ) -> None:
        table = np.reshape(rules, (-1, 3))
        self._coarse = CoarseGrammar(table, np.asarray(weights[0]), np.array(classes))
        self._fine = [StateGrammar(rules, *pair) for pair in zip(states, weights, strict=True)][1:]

    def parse(
        self,
        words: list[int],
        begins: list[int],
        ends: list[int],
        nodes: int,
        longest: int,
        thresholds: tuple[float, float],
    ) -> list[int]:
        """The best tree's rules, parents first and from right to left. A leaf is `~word`.

        The arguments are those of `WeighedLattice`, and the thresholds of the two prunings.
        """
        lattice = WeighedLattice(words, begins, ends, nodes, longest)
        edges = CoarseChart(self._coarse, lattice).forest(thresholds[0])
        if edges is None:
            return []
        edges = refine(edges, self._fine[0], thresholds[1])
        scores = np.zeros(len(edges))
        for grammar in self._fine[1:]:
            scores += np.log(InsideOutside(grammar, edges, False).posteriors + SMALLEST)
        return max_rule(edges, scores)
