"""Scoring trees against gold trees.

Brackets follow the conventions of Sekine and Collins's EVALB with its usual parameters: the root
and the tags are not brackets, punctuation does not count in a span, `PRT` equals `ADVP`, and a
bracket that occurs twice must be found twice. EVALB gives up where sentences or words are cut
differently. Here a span is a pair of offsets in the text without its blanks, so those score too.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

from lrgen.base.errors import UsageError
from lrgen.grammar.accents import composed
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

PUNCTUATION = frozenset((",", ":", "``", "''", "."))

_SAME_LABEL = {"PRT": "ADVP"}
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


class _Text:
    def __init__(self, trees: Iterable[Tree]) -> None:
        self.words: list[str] = []
        self.tags: list[_Labelled] = []
        self.brackets: list[_Labelled] = []
        self.ends: list[int] = []
        offset = 0
        for tree in trees:
            todo: list[Tree | Token | tuple[str, int]] = [*reversed(tree.parts)]
            while todo:
                part = todo.pop()
                if isinstance(part, Token):
                    self.words.append("".join(composed(part.text).split()))
                    self.tags.append((part.symbol, offset, offset := offset + len(self.words[-1])))
                elif isinstance(part, Tree):
                    todo += ((_SAME_LABEL.get(part.symbol, part.symbol), offset), *part.parts[::-1])
                else:
                    self.brackets.append((*part, offset))
            self.ends.append(offset)


def score(gold_trees: Iterable[Tree], found_trees: Iterable[Tree]) -> Scores:
    """Both must hold the same text. What is punctuation is taken from the gold tags."""
    gold, found = _Text(gold_trees), _Text(found_trees)
    _check_same_text("".join(gold.words), "".join(found.words), gold.ends)
    counted = (tag not in PUNCTUATION for tag, start, end in gold.tags for _ in range(start, end))
    position = [0, *accumulate(counted)]

    def spans(entries: list[_Labelled]) -> Counter[object]:
        return Counter(
            (label, position[a], position[b])
            for label, a, b in entries
            if position[a] < position[b]
        )

    def boundaries(text: _Text) -> Counter[object]:
        return Counter({position[end] for end in text.ends} - {0, position[-1]})

    def agreement(wanted: Counter[object], given: Counter[object]) -> Agreement:
        return Agreement((wanted & given).total(), wanted.total(), given.total())

    return Scores(
        agreement(spans(gold.brackets), spans(found.brackets)),
        agreement(spans(gold.tags), spans(found.tags)),
        agreement(boundaries(gold), boundaries(found)),
    )


def _check_same_text(gold: str, found: str, ends: list[int]) -> None:
    if gold != found:
        pairs = enumerate(zip(gold, found, strict=False))
        at = next((i for i, (a, b) in pairs if a != b), min(len(gold), len(found)))
        message = f"the texts differ in gold sentence {bisect_left(ends, at + 1) + 1}"
        ours, theirs = gold[at : at + 30], found[at : at + 30]
        hint = f"the gold trees go on with '{ours}', the others with '{theirs}'"
        raise UsageError.of("different-text", message, hint=hint)
