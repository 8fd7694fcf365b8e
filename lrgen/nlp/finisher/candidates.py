"""What the stages before the parser hand to it: a lattice of tagged words, and where it may end."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from lrgen.nlp.finisher.lexicon import TagReading
from lrgen.nlp.finisher.tagging import TaggedEdge
from lrgen.trees.tokens import Token


@dataclass
class Candidates:
    words: list[TaggedEdge] = field(default_factory=list)
    """The text of each is the model's form of the word, which need not be the user's."""
    cuts: list[int] = field(default_factory=list)
    """For each node, the cost of ending a sentence there."""
    _leaves: dict[tuple[int, int, str], Token] = field(default_factory=dict)

    def add(
        self, start: int, end: int, leaf: Token, form: str, cost: int, tags: Iterable[TagReading]
    ) -> None:
        self._leaves.setdefault((start, end, form), leaf)
        self.words += (TaggedEdge(start, end, form, cost, reading) for reading in tags)

    def leaf(self, word: TaggedEdge) -> Token:
        """The token for a tree, with the user's text and its position."""
        return replace(self._leaves[word.start, word.end, word.text], symbol=word.reading.tag)
