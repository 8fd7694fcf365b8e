"""Inside and outside scores of latent states over a forest, for training and for parsing.

A forest is rows of `head, left, right, rule, cost, word`, in the order of their heads. Children
come before their parents, and a node that is no child is a root. A treebank is a forest with one
edge a node. Each node's inside scores are scaled to sum to 1, and its outside scores so that their
product is a posterior probability. Edges of the same height and shape are computed together.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lrgen.nlp.finisher.viterbi import NAT

Reals = NDArray[np.float64]
Numbers = NDArray[np.signedinteger[Any]]


class StateGrammar:
    """`rules` is rows of parent, left and right. A missing child is -1, and has one state."""

    def __init__(self, rules: Any, states: Any, weights: Any) -> None:
        self.shapes: Numbers = np.append(states, 1)[np.reshape(rules, (-1, 3))]
        sizes = self.shapes.prod(axis=1)
        self.offsets: Numbers = np.cumsum(sizes) - sizes
        self.weights: Reals = np.asarray(weights)
        self.most_states = int(max(states))


class InsideOutside:
    """`inside` and `outside` have a first row for a missing child, and then a row a node."""

    def __init__(self, grammar: StateGrammar, edges: Numbers, counting: bool) -> None:
        self._grammar, self._rules, self._costs = grammar, edges[:, 3], edges[:, 4] / NAT
        self._heads, self._lefts, self._rights = (edges[:, :3] + 1).T
        self.inside = np.zeros((self._heads[-1] + 1, grammar.most_states))
        self.outside = np.zeros_like(self.inside)
        self.posteriors, self._factors = np.zeros(len(edges)), np.zeros(len(edges))
        self.counts = np.zeros(len(grammar.weights) if counting else 0)
        self._scales = np.full(len(self.inside), -np.inf)
        self.inside[0, 0], self._scales[0] = 1, 0
        heights = [0] * len(self.inside)
        for head, left, right in (edges[:, :3] + 1).tolist():
            heights[head] = max(heights[head], heights[left] + 1, heights[right] + 1)
        self._levels = _groups(np.arange(len(edges)), np.array(heights)[self._heads])
        roots = np.setdiff1d(self._heads, [self._lefts, self._rights])
        self._sum_inside()
        self.log_likelihood = float(self._scales[roots].sum())
        self.outside[roots] = 1
        self._sum_outside()

    def _batches(self, level: Numbers) -> Iterator[tuple[Numbers, Numbers, Reals, Reals]]:
        """Edges of one shape, the places of their weights, and their children's inside scores."""
        shapes = self._grammar.shapes
        for batch in _groups(level, np.dot(shapes[self._rules[level]], [1 << 20, 1 << 10, 1])):
            parents, lefts, rights = shapes[self._rules[batch[0]]]
            within = np.arange(parents * lefts * rights).reshape(parents, lefts, rights)
            places = self._grammar.offsets[self._rules[batch], None, None, None] + within
            left, right = self._lefts[batch], self._rights[batch]
            yield batch, places, self.inside[left, :lefts], self.inside[right, :rights]

    def _sum_inside(self) -> None:
        scales, factors = self._scales, self._factors
        for level in self._levels:
            heads = self._heads[level]
            logs = scales[self._lefts[level]] + scales[self._rights[level]] - self._costs[level]
            np.maximum.at(scales, heads, logs)
            factors[level] = np.exp(logs - scales[heads])
            for batch, places, left, right in self._batches(level):
                sums = np.einsum("eplr,el,er->ep", self._grammar.weights[places], left, right)
                into = self.inside[:, : sums.shape[1]]
                np.add.at(into, self._heads[batch], sums * factors[batch, None])
            totals = self.inside[heads].sum(axis=1)
            self.inside[heads] /= totals[:, None]
            factors[level] /= totals
            scales[heads] += np.log(totals)

    def _sum_outside(self) -> None:
        for level in reversed(self._levels):
            for batch, places, left, right in self._batches(level):
                above = self.outside[self._heads[batch], : places.shape[1]]
                above *= self._factors[batch, None]
                around = np.einsum("eplr,ep->elr", self._grammar.weights[places], above)
                to_left = np.einsum("elr,er->el", around, right)
                to_right = np.einsum("elr,el->er", around, left)
                np.add.at(self.outside[:, : left.shape[1]], self._lefts[batch], to_left)
                np.add.at(self.outside[:, : right.shape[1]], self._rights[batch], to_right)
                self.posteriors[batch] = (to_left * left).sum(axis=1)
                if len(self.counts):
                    terms = np.einsum("ep,el,er->eplr", above, left, right)
                    np.add.at(self.counts, places.ravel(), terms.ravel())
        self.counts *= self._grammar.weights[: len(self.counts)]


def _groups(members: Numbers, keys: Numbers) -> list[Numbers]:
    order = np.argsort(keys, kind="stable")
    return np.split(members[order], np.flatnonzero(np.diff(keys[order])) + 1)


def expectations(
    forest: Any, rules: Any, states: Any, weights: Any, with_scores: bool
) -> tuple[float, bytes, bytes, bytes]:
    """The log likelihood, each weight's expected count, and the inside and outside scores."""
    sums = InsideOutside(StateGrammar(rules, states, weights), np.reshape(forest, (-1, 6)), True)
    inside, outside = (s.tobytes() if with_scores else b"" for s in (sums.inside, sums.outside))
    return sums.log_likelihood, sums.counts.tobytes(), inside, outside
