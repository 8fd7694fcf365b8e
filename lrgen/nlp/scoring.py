"""Scoring trees against gold trees.

Brackets follow the conventions of Sekine and Collins's EVALB with its usual parameters: the root
and the tags are not brackets, punctuation does not count in a span, `PRT` equals `ADVP`, and a
bracket that occurs twice must be found twice. EVALB gives up where sentences or words are cut
differently. Here a span is a pair of offsets in the text without its blanks, so those score too.
What is found belongs to the gold sentence in which it begins.
"""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from lrgen.base.errors import UsageError
from lrgen.grammar.accents import composed
from lrgen.nlp.treebank import unescaped
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

PUNCTUATION = frozenset((",", ":", "``", "''", "."))

_SAME_LABEL = {"PRT": "ADVP"}
_ESCAPE = re.compile("-[LR][RSC]B-")
_Labelled = tuple[str, int, int]


class Agreement(NamedTuple):
    matched: int
    gold: int
    found: int

    @property
    def precision(self) -> float:
        return self.matched / self.found if self.found else 0.0

    @property
    def recall(self) -> float:
        return self.matched / self.gold if self.gold else 0.0

    @property
    def f1(self) -> float:
        return 2 * self.matched / (self.gold + self.found) if self.matched else 0.0


class Scores(NamedTuple):
    brackets: Agreement
    tags: Agreement
    """Its recall is the tagging accuracy, over the words that are not punctuation."""
    boundaries: Agreement
    """The sentence ends. The end of the whole text is always right, so it is not counted."""


class SentenceScores(NamedTuple):
    """EVALB's figures by the sentence. As there, one that is all punctuation is not counted."""

    sentences: int
    exact_match: float
    """The share of sentences with all their gold brackets and no other."""
    average_crossing: float
    """The found brackets that cross a gold one, for each sentence."""
    no_crossing: float
    two_or_fewer_crossing: float


class _Text:
    def __init__(self, trees: Iterable[Tree]) -> None:
        self.words: list[str] = []
        self.tags: list[_Labelled] = []
        self.brackets: list[_Labelled] = []
        self.ends: list[int] = []
        self.lengths: list[int] = []
        offset = 0
        for tree in trees:
            first = len(self.words)
            todo: list[Tree | Token | tuple[str, int]] = [*reversed(tree.parts)]
            while todo:
                part = todo.pop()
                if isinstance(part, Token):
                    self.words.append(_spelt(part.text))
                    self.tags.append((part.symbol, offset, offset := offset + len(self.words[-1])))
                elif isinstance(part, Tree):
                    todo += ((_SAME_LABEL.get(part.symbol, part.symbol), offset), *part.parts[::-1])
                else:
                    self.brackets.append((*part, offset))
            self.ends.append(offset)
            self.lengths.append(len(self.words) - first)


def _spelt(word: str) -> str:
    return _ESCAPE.sub(lambda match: unescaped(match[0]), "".join(composed(word).split()))


class Scorer:
    """Both sides must hold the same text. What is punctuation is taken from the gold tags.

    With `max_length`, only the gold sentences of at most that many words count. As in EVALB,
    punctuation is part of that length.
    """

    def __init__(
        self, gold_trees: Iterable[Tree], found_trees: Iterable[Tree], max_length: int | None = None
    ) -> None:
        self._gold, self._found = gold, found = _Text(gold_trees), _Text(found_trees)
        _check_same_text("".join(gold.words), "".join(found.words), gold.ends)
        counted = (tag not in PUNCTUATION for tag, a, b in gold.tags for _ in range(a, b))
        self._position = [0, *accumulate(counted)]
        self._ends = [self._position[end] for end in gold.ends]
        self._kept = {
            number
            for number, (start, end) in enumerate(zip([0, *self._ends], self._ends, strict=False))
            if start < end and (max_length is None or gold.lengths[number] <= max_length)
        }

    def scores(self) -> Scores:
        gold, found = self._gold, self._found
        return Scores(
            _agreement(self._spans(gold.brackets), self._spans(found.brackets)),
            _agreement(self._spans(gold.tags), self._spans(found.tags)),
            _agreement(self._boundaries(gold), self._boundaries(found)),
        )

    def sentence_scores(self) -> SentenceScores:
        gold, found = self._spans(self._gold.brackets), self._spans(self._found.brackets)
        wrong = {self._sentence(start) for _, start, _ in (gold - found) + (found - gold)}
        around = _innermost(list(gold), self._position[-1])
        crossings = Counter(
            self._sentence(start)
            for _, start, end in found.elements()
            if around[start][1] < end or around[end][0] > start
        )
        count, many = len(self._kept), sum(n > 2 for n in crossings.values())
        sums = count - len(wrong), crossings.total(), count - len(crossings), count - many
        return SentenceScores(count, *(total / (count or 1) for total in sums))

    def _sentence(self, position: int) -> int:
        return bisect_right(self._ends, position)

    def _spans(self, entries: list[_Labelled]) -> Counter[_Labelled]:
        spans = ((label, self._position[a], self._position[b]) for label, a, b in entries)
        return Counter(s for s in spans if s[1] < s[2] and self._sentence(s[1]) in self._kept)

    def _boundaries(self, text: _Text) -> Counter[_Labelled]:
        ends = {self._position[end] for end in text.ends} - {0, self._position[-1]}
        return Counter(("", end, end) for end in ends if self._sentence(end - 1) in self._kept)


def score(gold_trees: Iterable[Tree], found_trees: Iterable[Tree]) -> Scores:
    return Scorer(gold_trees, found_trees).scores()


def _agreement(wanted: Counter[_Labelled], given: Counter[_Labelled]) -> Agreement:
    return Agreement((wanted & given).total(), wanted.total(), given.total())


def _innermost(brackets: Sequence[_Labelled], size: int) -> list[tuple[int, int]]:
    """For each position, the smallest span that has it strictly inside, or else the whole text."""
    waiting = sorted(((a, b) for _, a, b in brackets), key=lambda span: (-span[0], span[1]))
    around, stack = [], [(0, size + 1)]
    for position in range(size + 1):
        while stack[-1][1] <= position:
            stack.pop()
        around.append(stack[-1])
        while waiting and waiting[-1][0] == position:
            stack.append(waiting.pop())
    return around


def _check_same_text(gold: str, found: str, ends: list[int]) -> None:
    if gold != found:
        pairs = enumerate(zip(gold, found, strict=False))
        at = next((i for i, (a, b) in pairs if a != b), min(len(gold), len(found)))
        message = f"the texts differ in gold sentence {bisect_left(ends, at + 1) + 1}"
        ours, theirs = gold[at : at + 30], found[at : at + 30]
        hint = f"the gold trees go on with '{ours}', the others with '{theirs}'"
        raise UsageError.of("different-text", message, hint=hint)
