"""The tags of a word. Rare words stand in for unknown ones, by their shape and suffix."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from lrgen.grammar.accents import composed
from lrgen.nlp.finisher.viterbi import cost_of

_RARE, _SUFFIX, _MOST_TAGS, _CACHED = 3, 3, 6, 2048
_OTHER_CASE, _GUESS, _UNSEEN, _BACK_OFF = 0.2, 0.4, 0.1, 4
_PLAIN = str.maketrans("\u2019\u2018", "'`")


class TagReading(NamedTuple):
    tag: str
    cost: int
    """The cost of the word, given the tag."""
    placed: list[tuple[str, int]]
    """For each parent label of the tag, the cost of the word given the tag and that label."""


def folded(word: str) -> str:
    return composed(word).lower().translate(_PLAIN)


def _signatures(word: str) -> Iterator[str]:
    """Ever narrower classes of words."""
    flags = (word[0].isupper(), word.isupper(), "-" in word, word[-1] == ".")
    shape = str([*flags, any(map(str.isdigit, word)), any(map(str.isalpha, word))])
    yield shape
    yield from (shape + word[-n:].lower() for n in range(1, min(_SUFFIX + 1, len(word))))


class TagLexicon:
    def __init__(self, words: Mapping[tuple[str, ...], int]) -> None:
        self.total = sum(words.values())
        self._entries: dict[str, list[tuple[str, str, str, int]]] = defaultdict(list)
        self.parents: dict[str, Counter[str]] = defaultdict(Counter)
        for (word, tag, parent), count in sorted(words.items()):
            self._entries[folded(word)].append((word, tag, parent, count))
            self.parents[tag][parent] += count
        self._classes: dict[str, Counter[str]] = defaultdict(Counter)
        for word, tag, _ in sorted(words):
            if self.count(word) <= _RARE:
                for signature in ("", *_signatures(word)):
                    self._classes[signature][tag] += 1
        self._classes.setdefault("", Counter(self.parents.keys()))
        self.readings = lru_cache(_CACHED)(self._readings)

    def count(self, word: str) -> int:
        return sum(entry[3] for entry in self._entries.get(folded(word), ()))

    def cost(self, word: str) -> int:
        return cost_of((self.count(word) or _UNSEEN) / self.total)

    def _guess(self, word: str) -> dict[str, float]:
        rare = self._classes[""]
        size = rare.total()
        shares = {tag: count / size for tag, count in rare.items()}
        for signature in _signatures(word):
            if seen := self._classes.get(signature):
                size = seen.total() + _BACK_OFF
                shares = {t: (seen[t] + _BACK_OFF * share) / size for t, share in shares.items()}
        return shares

    def _readings(self, word: str) -> list[TagReading]:
        word = composed(word)
        seen: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for form, tag, parent, count in self._entries.get(folded(word), ()):
            seen[tag][parent] += count * (1 if form == word else _OTHER_CASE)
        counts = {tag: _GUESS * share for tag, share in self._guess(word).items()}
        for tag, by_parent in seen.items():
            counts[tag] = counts.get(tag, 0) + sum(by_parent.values())
        ranked = sorted(counts, key=lambda tag: -counts[tag])[:_MOST_TAGS]
        scale = (self.count(word) or _UNSEEN) / sum(counts.values())
        readings = []
        for tag in (tag for tag in ranked if counts[tag] * 1000 > counts[ranked[0]]):
            parents, own = self.parents[tag], seen[tag]
            uses, size = parents.total(), sum(own.values()) + _BACK_OFF
            joint = counts[tag] * scale
            placed = [
                (parent, cost_of(joint * (own[parent] + _BACK_OFF * n / uses) / size / n))
                for parent, n in parents.items()
            ]
            readings.append(TagReading(tag, cost_of(joint / uses), placed))
        return readings
