"""The trees of a feature grammar: phrases and words that carry their feature structures."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from lrgen.trees.features import NO_FEATURES, Features
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree


@dataclass(slots=True, eq=False)
class FeatureToken(Token):
    _features: Features = NO_FEATURES
    _words: range = field(default=range(0), compare=False, repr=False)
    """Its place in the sentence, counted in words from 0."""

    @property
    def features(self) -> Features:
        return self._features

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Token):
            return NotImplemented
        return (self.symbol, self.text, self.features) == (other.symbol, other.text, other.features)

    __hash__ = Token.__hash__


class FeatureTree(Tree):
    __slots__ = ("_features", "_links", "_name", "_origin", "_ruling", "_starred", "_words")

    _features: Features
    _words: range
    _name: str
    """The id of its rule, or the rule's number."""
    _ruling: int
    """The index of the child that has its head word. An empty phrase has 0."""
    _starred: bool
    """Whether the rule copies that child's features with `*`."""
    _links: tuple[str, ...]
    """For each child, the dependency link from the head word to it, or ""."""
    _origin: tuple[Callable[[], Tree], int]
    """What makes the whole tree again, and how many nodes of its walk come before this one."""

    @property
    def features(self) -> Features:
        return self._features

    def _key(self) -> object:
        features = self.features, *(c.features for c in self.children if isinstance(c, Token))
        return (super()._key(), features) if any(features) else super()._key()

    def __reduce__(self) -> tuple[Any, ...]:
        return _made_again, self._origin


def _made_again(make: Callable[[], Tree], index: int) -> Tree | Token:
    return next(islice(make().walk(), index, None))
