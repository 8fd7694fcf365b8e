"""A linear classifier on a word and two neighbours on each side.

It gives the probability of each tag, and for each common label the odds that such a phrase begins
at the word, and that one ends there. Those tell the grammars what they cannot learn of rare words
and of neighbours, and rule out most of the chart.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from lrgen.grammar.accents import composed
from lrgen.nlp.finisher.boundaries import PLAIN, shape_of
from lrgen.nlp.finisher.latent.model import ClassifierWeights
from lrgen.nlp.finisher.lexicon import folded

_RARE, _LEAST_SHARE, _CACHED = 2, 1 / 8, 1 << 13


class WordTraits(NamedTuple):
    word: str = ""
    shape: str = ""
    tags: str = ""
    """The usual tags of a common word. For a rare word, its shape and last letter."""
    tag: str = ""
    """The commonest of those."""


NO_WORD = WordTraits()


class TraitLexicon:
    def __init__(self, words: Mapping[tuple[str, ...], int]) -> None:
        self._tags: dict[str, Counter[str]] = defaultdict(Counter)
        for (word, tag, _), count in sorted(words.items()):
            self._tags[folded(word)][tag] += count
        self.traits = lru_cache(_CACHED)(self._traits)

    def _traits(self, text: str, style: str) -> WordTraits:
        word, shape = folded(text), shape_of(composed(text)) + "?" * (style == PLAIN)
        seen = self._tags.get(word, Counter())
        if (count := seen.total()) <= _RARE:
            return WordTraits(word, shape, shape + word[-1], shape + word[-1])
        usual = sorted(tag for tag, uses in seen.items() if uses >= _LEAST_SHARE * count)
        return WordTraits(word, shape, "|".join(usual), seen.most_common(1)[0][0])


def features(window: Sequence[WordTraits], style: str) -> list[str]:
    """The features of the third of five words."""
    far, left, (word, shape, tags, _), right, beyond = window
    return [
        f"a {style}",
        f"b {word}",
        f"c {shape}",
        f"d {tags}",
        f"e {word[-1:]}",
        f"f {word[-2:]}",
        f"g {word[-3:]}",
        f"h {word[-4:]}",
        f"i {word[:1]}",
        f"j {word[:3]}",
        f"k {left.word}",
        f"l {right.word}",
        f"m {left.tags}",
        f"n {right.tags}",
        f"o {far.tag}",
        f"p {beyond.tag}",
        f"q {left.word[-3:]}",
        f"r {right.word[-3:]}",
        f"s {left.shape} {shape}",
        f"t {shape} {right.shape}",
        f"u {far.tag} {left.tag}",
        f"v {right.tag} {beyond.tag}",
        f"w {left.tag} {right.tag}",
        f"x {left.tag} {tags}",
        f"y {tags} {right.tag}",
        f"z {left.word} {word}",
        f"A {word} {right.word}",
    ]


class WordClassifier:
    def __init__(self, weights: ClassifierWeights) -> None:
        self._weights = weights
        self._row = lru_cache(_CACHED)(self._dense_row)

    def _dense_row(self, feature: str) -> list[int]:
        row, pairs = [0] * len(self._weights.priors), self._weights.features[feature]
        for output, weight in zip(pairs[::2], pairs[1::2], strict=True):
            row[output] = weight
        return row

    def scores(self, window: Sequence[WordTraits], style: str) -> list[int]:
        """The log odds of each output, in `STEPS` a unit."""
        known = filter(self._weights.features.__contains__, features(window, style))
        return list(map(sum, zip(self._weights.priors, *map(self._row, known), strict=True)))
