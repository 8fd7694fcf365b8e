"""Learns one latent grammar, after Petrov, Barrett, Thibaux and Klein, "Learning Accurate, Compact,
and Interpretable Tree Annotation".

Each round splits every state in two, fits the weights by EM, and merges the half of the splits that
help the likelihood least. Every M step smooths each state towards the other states of its symbol.
All the weights are in one array: rule by rule, and in a rule by the parent's state, the left
child's and the right child's.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from lrgen.nlp.finisher.latent.inside_outside import Numbers, Reals

Expectations = Callable[[Any, Any, Any, Any, bool], tuple[float, bytes, bytes, bytes]]

AFTER_SPLIT, AFTER_MERGE = 20, 8
_NOISE, _FLOOR = 0.3, 1e-12


class Smoothing(NamedTuple):
    share: float = 0.01
    """The share of a state's rules that is that of its whole symbol."""
    uses: float = 2
    """How many uses of the whole symbol's rules are added to each state's."""
    word_share: float = 0.1
    word_uses: float = 1
    """How many uses of a tag's typical word are added to each word's."""


class StateLayout:
    """Where each weight is, when the symbols have so many states."""

    def __init__(self, rules: Numbers, states: Numbers) -> None:
        self.rules, self.states = rules, states
        self.first = np.cumsum(states) - states
        """The number of each symbol's first state, among the states of all symbols."""
        self.symbol = np.repeat(np.arange(len(states)), states)
        self.shapes = np.append(states, 1)[rules]
        sizes = self.shapes.prod(axis=1)
        self.offsets = np.cumsum(sizes) - sizes
        self.rule = np.repeat(np.arange(len(rules)), sizes)
        self.within = np.arange(len(self.rule)) - self.offsets[self.rule]
        pairs = sizes // self.shapes[:, 0]
        own, pair = np.divmod(self.within, pairs[self.rule])
        self.parent = self.first[rules[self.rule, 0]] + own
        self.children = (np.cumsum(pairs) - pairs)[self.rule] + pair
        """The same for the weights of a rule that differ only in the parent's state."""
        self.leaves = int(np.count_nonzero(rules[self.rule, 1] >= 0))
        """Where the weights of the leaves begin."""

    def uses(self, counts: Reals) -> Reals:
        """The expected count of each state."""
        return np.asarray(np.bincount(self.parent, counts, len(self.symbol)) + _FLOOR)

    def project(self, coarser: StateLayout, images: Numbers) -> Numbers:
        """Each weight's place in `coarser`, where a state becomes its entry of `images`."""
        places, rest = np.zeros_like(self.within), self.within
        stride = np.ones_like(self.within)
        images, first = np.append(images, 0), np.append(self.first, len(self.symbol))
        for axis in 2, 1, 0:
            rest, state = np.divmod(rest, self.shapes[self.rule, axis])
            places += stride * images[first[self.rules[self.rule, axis]] + state]
            stride *= coarser.shapes[self.rule, axis]
        return np.asarray(places + coarser.offsets[self.rule])


def maximise(layout: StateLayout, counts: Reals, smoothing: Smoothing) -> Reals:
    """The M step. A leaf's weight is P(word | state) / P(word | tag)."""
    uses = layout.uses(counts)
    totals = np.bincount(layout.symbol, uses)[layout.symbol]
    cut = layout.leaves
    parent, children = layout.parent[:cut], layout.children[:cut]
    pooled = np.bincount(children, counts[:cut])[children] / totals[parent]
    own = (1 - smoothing.share) * uses / (uses + smoothing.uses)
    rules = counts[:cut] * (own / uses)[parent] + (1 - own)[parent] * pooled

    parent, leaf = layout.parent[cut:], layout.rule[cut:]
    seen = np.bincount(leaf, counts[cut:])[leaf] + _FLOOR
    typical = np.bincount(parent, counts[cut:] / seen, len(uses)) + _FLOOR
    typical /= np.bincount(layout.symbol, typical)[layout.symbol]
    shares = (counts[cut:] + smoothing.word_uses * typical[parent]) / (seen + smoothing.word_uses)
    leaves = (1 - smoothing.word_share) * shares * (totals / uses)[parent] + smoothing.word_share
    return np.asarray(np.maximum(np.concatenate([rules, leaves]), _FLOOR))


class SplitMerge:
    """`edges` is the treebank's forest. The last symbol is the root, which is never split."""

    def __init__(
        self, edges: Numbers, rules: Numbers, seed: int, expectations: Expectations
    ) -> None:
        self._edges, self._expectations = edges.astype(np.int32), expectations
        self._random = np.random.RandomState(seed)  # whose numbers are the same in every release
        self.smoothing = Smoothing()
        self.layout = StateLayout(rules, np.ones(rules.max() + 1, int))
        self.counts = np.bincount(edges[:, 3], minlength=len(rules)).astype(float)
        self.log_likelihood = 0.0

    def weights(self) -> Reals:
        return maximise(self.layout, self.counts, self.smoothing)

    def round(self) -> Iterator[None]:
        """Yields after each pass over the treebank."""
        self.split()
        for done in range(AFTER_SPLIT + AFTER_MERGE):
            if done == AFTER_SPLIT:
                self.merge()
            self.fit()
            yield

    def fit(self) -> None:
        self.log_likelihood, counts, _, _ = self._expect(False)
        self.counts = np.frombuffer(counts)

    def _expect(self, with_scores: bool) -> tuple[float, bytes, bytes, bytes]:
        rules, states = (
            a.astype(np.int32).ravel() for a in (self.layout.rules, self.layout.states)
        )
        return self._expectations(self._edges.ravel(), rules, states, self.weights(), with_scores)

    def split(self) -> None:
        old = self.layout
        self.layout = new = StateLayout(old.rules, np.append(2 * old.states[:-1], 1))
        places = new.project(old, (np.arange(len(new.symbol)) - new.first[new.symbol]) // 2)
        noise = 1 + _NOISE * self._random.uniform(-1, 1, len(places))
        self.counts = self.counts[places] * noise / np.bincount(places, noise)[places]

    def merge_losses(self) -> Reals:
        """For each pair of sibling states, about how much log likelihood merging them loses."""
        layout, uses = self.layout, self.layout.uses(self.counts)
        _, _, *scores = self._expect(True)
        inside, outside = (np.frombuffer(s).reshape(-1, layout.states.max())[1:] for s in scores)
        symbols = layout.rules[self._edges[:, 3], 0]
        losses = np.zeros(len(uses) // 2)
        for state in range(0, layout.states.max(), 2):
            nodes = np.flatnonzero(layout.states[symbols] > state + 1)
            at = layout.first[symbols[nodes]] + state
            ins, outs = inside[nodes, state : state + 2], outside[nodes, state : state + 2]
            mixed = (uses[at] * ins[:, 0] + uses[at + 1] * ins[:, 1]) / (uses[at] + uses[at + 1])
            ratio = 1 - (ins * outs).sum(axis=1) + mixed * outs.sum(axis=1)
            losses -= np.bincount(at // 2, np.log(np.maximum(ratio, _FLOOR)), len(losses))
        return losses

    def merge(self) -> None:
        old, losses = self.layout, self.merge_losses().round(6)
        merged = np.argsort(losses, kind="stable")[: len(losses) // 2]
        stays = np.ones(len(old.symbol), int)
        stays[2 * merged + 1] = 0
        self.layout = new = StateLayout(old.rules, np.bincount(old.symbol, stays).astype(int))
        images = np.cumsum(stays) - 1 - new.first[old.symbol]
        self.counts = np.bincount(old.project(new, images), self.counts)
