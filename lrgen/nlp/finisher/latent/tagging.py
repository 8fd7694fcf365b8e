"""The classifier over a lattice. A word's neighbours are those on the cheapest path through it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from math import exp, log
from typing import NamedTuple

from lrgen.nlp.finisher.latent.classifier import NO_WORD, TraitLexicon, WordClassifier, WordTraits
from lrgen.nlp.finisher.latent.model import STEPS, LatentModel
from lrgen.nlp.finisher.tagging import TaggedEdge
from lrgen.nlp.finisher.viterbi import NAT, cost_of


class ClassifiedLattice(NamedTuple):
    costs: list[int]
    """For each edge, the cost of its tag, given the words."""
    regrets: dict[int, int]
    """As in the trigram tagger."""
    begins: dict[int, list[int]]
    """For each node, the log odds that each kind of phrase begins there."""
    ends: dict[int, list[int]]


class _CheapestPaths:
    """From the first node to each node, and from each to the last."""

    def __init__(self, words: Sequence[TaggedEdge], costs: Sequence[int]) -> None:
        order = sorted(range(len(words)), key=lambda index: words[index].start)
        self.forward, self.backward = {0: 0}, {max(word.end for word in words): 0}
        self.before: dict[int, int] = {}
        """The last edge on the way to each node."""
        self.after: dict[int, int] = {}
        for index in order:
            start, end = words[index][:2]
            if (cost := self.forward[start] + costs[index]) < self.forward.get(end, cost + 1):
                self.forward[end], self.before[end] = cost, index
        for index in reversed(order):
            start, end = words[index][:2]
            if (cost := self.backward[end] + costs[index]) <= self.backward.get(start, cost):
                self.backward[start], self.after[start] = cost, index


class LatticeTagger:
    def __init__(self, model: LatentModel, words: Mapping[tuple[str, ...], int]) -> None:
        self._classifier, self._lexicon = WordClassifier(model.classifier), TraitLexicon(words)
        self._outputs = {tag: output for output, tag in enumerate(model.tags)}
        self._phrases = len(model.classifier.phrases)
        uses = Counter[str]()
        for (_, tag, _), count in words.items():
            uses[tag] += count
        self._priors = {tag: cost_of(count / uses.total()) for tag, count in uses.items()}

    def classify(self, words: Sequence[TaggedEdge], style: str) -> ClassifiedLattice:
        forms: dict[tuple[int, int, str], list[int]] = defaultdict(list)
        for index, word in enumerate(words):
            forms[word[:3]].append(index)
        joint = [word.reading.cost + self._priors[word.reading.tag] for word in words]
        traits, alone = [NO_WORD] * len(words), [0] * len(words)
        for (_, _, text), indices in forms.items():
            own, least = self._lexicon.traits(text, style), min(joint[at] for at in indices)
            if len(indices) == 1:  # a given tag says more of a word than its shape does
                own = own._replace(tags=(tag := words[indices[0]].reading.tag), tag=tag)
            for at in indices:
                traits[at], alone[at] = own, words[at].cost + least
        paths = _CheapestPaths(words, alone)
        tags, costs = len(self._outputs), [0] * len(words)
        scores: dict[int, list[int]] = {}
        for (start, end, _), indices in forms.items():
            left = _neighbours(words, traits, paths.before, start, 0)
            right = _neighbours(words, traits, paths.after, end, 1)
            row = self._classifier.scores([*left[::-1], traits[indices[0]], *right], style)
            levels = [row[self._outputs[words[at].reading.tag]] for at in indices]
            most = max(levels)
            total = most / STEPS + log(sum(exp((level - most) / STEPS) for level in levels))
            for at, level in zip(indices, levels, strict=True):
                scores[at], costs[at] = row, round(NAT * (total - level / STEPS))
        totals = [  # the lexicon and the classifier have a vote each
            (alone[at] + word.cost + joint[at]) // 2 + costs[at] for at, word in enumerate(words)
        ]
        paths = _CheapestPaths(words, totals)
        regrets = {
            at: paths.forward[word.start]
            + totals[at]
            + paths.backward[word.end]
            - paths.backward[0]
            for at, word in enumerate(words)
        }
        middle = tags + self._phrases
        begins = {node: scores[at][tags:middle] for node, at in paths.after.items()}
        ends = {node: scores[at][middle:] for node, at in paths.before.items()}
        return ClassifiedLattice(costs, regrets, begins, ends)


def _neighbours(
    words: Sequence[TaggedEdge],
    traits: Sequence[WordTraits],
    steps: Mapping[int, int],
    node: int,
    side: int,
) -> tuple[WordTraits, WordTraits]:
    """The next two words from a node. `side` is 0 to go to an edge's start, and 1 to its end."""
    if (near := steps.get(node)) is None:
        return NO_WORD, NO_WORD
    far = steps.get(words[near].end if side else words[near].start)
    return traits[near], NO_WORD if far is None else traits[far]
