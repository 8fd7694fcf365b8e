"""Parses a lattice of candidates with a model's latent grammars."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import exp, log1p

from lrgen import native
from lrgen.nlp.finisher.boundaries import CAPITALS, MARKED, PLAIN
from lrgen.nlp.finisher.candidates import Candidates, Selector, phrase_over
from lrgen.nlp.finisher.latent.model import STEPS, LatentModel
from lrgen.nlp.finisher.latent.tagging import ClassifiedLattice, LatticeTagger
from lrgen.nlp.finisher.latent.text_rules import TextRules
from lrgen.nlp.finisher.tagging import TaggedEdge
from lrgen.nlp.finisher.units import Unit
from lrgen.nlp.finisher.viterbi import NAT, NO_CUT, NONE
from lrgen.nlp.treebank import ROOT
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

THRESHOLDS = 3e-5, 3e-4
"""The least posterior probability of an edge after the coarse pass, and after the second."""
TAG_WEIGHT, BOUNDARY_WEIGHT, PRIOR_WEIGHT = 0.7, 0.2, 0.5
HOPELESS = -9 * STEPS
"""The log odds below which a phrase may not begin or end at a node."""
CUT_BIASES = {MARKED: -2 * NAT, CAPITALS: -7 * NAT // 2, PLAIN: -1 * NAT}
"""Added to the cost of a sentence end, by the style of the text."""
_MOST_CUT, _CACHED = 40 * NAT, 1 << 13


class LatentChart:
    def __init__(
        self,
        model: LatentModel,
        words: Mapping[tuple[str, ...], int],
        units: Sequence[Unit],
        backend: native.Backend,
    ) -> None:
        self._tagger, self._rules = LatticeTagger(model, words), TextRules(model, units)
        self._leaf = lru_cache(_CACHED)(self._rules.leaf)
        rules, phrases = self._rules, model.classifier.phrases
        priors = model.classifier.priors[len(model.tags) :]
        self._priors = priors[: len(phrases)], priors[len(phrases) :]
        # A node has a cost for each of `phrases`, for any other symbol, the root, a run and a text.
        columns = {phrase: column for column, phrase in enumerate(phrases)}
        other = len(phrases)
        classes = [columns.get((kind, labels[0]), other) for kind, labels in model.symbols[:-1]]
        classes += [other + 1, *[other] * (rules.run - rules.root - 1), other + 2, other + 3]
        flat = [symbol for rule in rules.rules for symbol in rule]
        states = [rules.states(grammar) for grammar in model.grammars]
        weights = [rules.weights(grammar) for grammar in model.grammars]
        if backend == "native":
            self._parse = native.engine.ProductParser(flat, classes, states, weights).parse
        else:
            from lrgen.nlp.finisher.latent.decoding import ProductParser

            self._parse = ProductParser(flat, classes, states, weights).parse

    def parse(self, lattice: Candidates, style: str, longest: int, select: Selector) -> list[Tree]:
        found = self._tagger.classify(lattice.words, style)
        penalties = [round(TAG_WEIGHT * cost) for cost in found.costs]
        chosen, literals = select(lattice, found.regrets, penalties.__getitem__)
        edges = [(w, self._leaf(w.reading.tag, w.text), c + w.reading.cost) for w, c in chosen]
        edges += [(word, self._rules.literals[text], cost) for word, text, cost in literals]
        at_units = {node for word, _, _ in literals for node in word[:2]}
        begins, ends = self._boundary_costs(found, lattice.cuts, CUT_BIASES[style], at_units)

        def best_path() -> list[int]:
            flat = [n for word, leaf, cost in edges for n in (word.start, word.end, leaf, cost)]
            return self._parse(flat, begins, ends, len(lattice.cuts), longest, THRESHOLDS)

        if not (path := best_path()):  # a pipeline has committed to a unit that has no rule
            edges = [(w, self._leaf(w.reading.tag, w.text), w.reading.cost) for w in lattice.words]
            path = best_path()
        return self._trees(path, [word for word, _, _ in edges], lattice)

    def _boundary_costs(
        self, found: ClassifiedLattice, cuts: Sequence[int], bias: int, at_units: set[int]
    ) -> tuple[list[int], list[int]]:
        """For each node and class of symbols, the cost of beginning there and that of ending."""
        begins, ends = list[int](), list[int]()
        for node, cut in enumerate(cuts):
            cost_of_odds = _boundary_cost if node in at_units else _cost_unless_hopeless
            for costs, odds, priors in zip((begins, ends), found[2:], self._priors, strict=True):
                costs += map(cost_of_odds, odds.get(node, priors), priors)
            closed, inner = NO_CUT * (cut == NO_CUT), NO_CUT * (node > 0)
            begins += 0, closed and inner, inner, inner
            ends += 0, closed, 0, closed or max(-_MOST_CUT, min(cut + bias, _MOST_CUT))
        return begins, ends

    def _trees(
        self, path: list[int], words: Sequence[TaggedEdge], lattice: Candidates
    ) -> list[Tree]:
        trees = []
        rows: list[list[Tree | Token]] = []
        for step in reversed(path):
            if step < 0:
                rows.append([lattice.leaf(words[~step])])
                continue
            parent, _, right = self._rules.rules[step]
            row = rows.pop() if right == NONE else rows.pop(-2) + rows.pop()
            for label in reversed(self._rules.labels[parent]):
                row = [phrase_over(label, row)]
            if parent == self._rules.text:
                trees.append(phrase_over(ROOT, row))
                row = []
            rows.append(row)
        return trees


def _log_probability(odds: int) -> float:
    return min(odds, 0) / STEPS - log1p(exp(-abs(odds) / STEPS))


@lru_cache(1 << 15)
def _boundary_cost(odds: int, prior: int) -> int:
    gain = _log_probability(max(odds, HOPELESS)) - PRIOR_WEIGHT * prior / STEPS
    return round(-NAT * BOUNDARY_WEIGHT * gain)


@lru_cache(1 << 15)
def _cost_unless_hopeless(odds: int, prior: int) -> int:
    return NO_CUT if odds < HOPELESS else _boundary_cost(odds, prior)
