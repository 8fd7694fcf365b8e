"""The shared packed forest: all the trees of an input, in at most cubic space."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import SupportsIndex

from lrgen.base.errors import UsageError
from lrgen.trees.arena import (
    NO_NODE,
    RULE,
    START,
    Node,
    Records,
    alternatives_of,
    children_of,
    next_of,
)
from lrgen.trees.forest.inside import log_inside
from lrgen.trees.forest.preference import Origins, Preferences, preferred_tree
from lrgen.trees.forest.ranking import Ranking, count_trees
from lrgen.trees.forest.readings import Reading
from lrgen.trees.forest.splicing import splicings
from lrgen.trees.forest.weights import best_tree, costs_of, is_weighted, logs_of, probability_of
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Arena, Tree

Preference = Callable[[Records, Node, tuple[int, ...]], tuple[Records, Node]]


class NoSuchTree(UsageError, IndexError):
    """An index is past the last tree of a forest."""


@dataclass(frozen=True, slots=True)
class Phrase:
    """A node of a forest: a symbol over a stretch of the input, with each way of deriving it."""

    symbol: str
    start: int
    end: int
    _arena: Arena = field(repr=False)
    _node: Node = field(repr=False)

    @classmethod
    def _at(cls, arena: Arena, node: Node) -> Phrase:
        tree = arena.tree(node)
        return cls(arena.symbol(node), tree.start, tree.end, arena, node)

    def readings(self) -> Iterator[tuple[int, tuple[Phrase | Token, ...]]]:
        """The number of a rule and the children, for each way of deriving this phrase."""
        arena, records = self._arena, self._arena.records
        for record in sorted(alternatives_of(records, self._node), key=records.__getitem__):
            for uses, slots, _ in splicings(arena.grammar, records, self._node, record):
                children = (
                    arena.token(~node, symbol) if node < 0 else Phrase._at(arena, node)
                    for _, _, node, symbol in slots
                )
                yield uses[0].rule.number, tuple(children)


class Forest:
    """The trees of one input, the preferred one first. A forest is never empty."""

    def __init__(
        self,
        arena: Arena,
        root: Node,
        packed: bool,
        prefer: Preference = preferred_tree,
        origins: Origins | None = None,
    ) -> None:
        self._arena, self._root = arena, root
        self._packed = packed  # if not, the records are a tree as they stand
        self._prefer = prefer
        self._origins = origins  # of a filtered forest

    @property
    def root(self) -> Phrase:
        return Phrase._at(self._arena, self._root)

    @property
    def ambiguous(self) -> bool:
        """Whether there is more than one tree. This is quicker than counting them."""
        records, todo, seen = self._arena.records, [self._root], set()
        while self._packed and todo:
            node = todo.pop()
            if node >= 0 and node not in seen:
                if next_of(records, node) != NO_NODE:
                    return True
                seen.add(node)
                todo += children_of(records, node)
        return False

    def count(self) -> int | float:
        """The exact number of trees, or `math.inf`, without listing them."""
        return self._count

    def best(self, score: Callable[[Reading], float] | None = None) -> Tree:
        """The most probable tree, or the one whose readings' scores have the highest sum.

        Of equals, it is the preferred one.
        """
        grammar, tokens = self._arena.grammar, self._arena.tokens
        records, root, dprecs = self._arena.records, self._root, self._arena.grammar.dprecs
        if score is not None:
            from lrgen.trees.forest.rewriting import weighted

            records, root, origins, costs = weighted(self._arena, root, self._origins, score)
            preferences = Preferences(records, root, dprecs, origins, lambda r: costs.get(r, 0))
            if preferences.unbounded is not None:
                phrase = self._tree(records, preferences.unbounded)
                raise UsageError.of(
                    "no-best-tree",
                    f"no tree is best: a cycle gains score each time round, in the {phrase.symbol}"
                    f" from offset {phrase.start} to {phrase.end}",
                )
            return self._tree(*preferences.tree())
        if not self._packed:
            return self._arena.root(root)
        if is_weighted(grammar, tokens):
            return self._tree(*best_tree(grammar, tokens, records, root, self._origins))
        if self._origins:
            return self._tree(*Preferences(records, root, dprecs, self._origins).tree())
        return self._tree(*self._prefer(records, root, dprecs))

    def k_best(self, k: int | None = None) -> Iterator[Tree]:
        """The k most probable trees, or all, in order. Each is found when it is asked for."""
        from lrgen.trees.forest.k_best import cheapest_first

        if k is not None and (not isinstance(k, int) or k < 0):
            raise UsageError.of("bad-argument", f"k is a whole number from 0, not {k!r}")
        grammar, records = self._arena.grammar, self._arena.records
        costs = costs_of(grammar, self._arena.tokens)
        found = cheapest_first(costs, records, self._root, grammar.dprecs, self._origins)
        ranks = count() if k is None else range(k)
        return (self._tree(*tree) for _, tree in zip(ranks, found, strict=False))

    def inside(self) -> float:
        """The sum of the probabilities of all the trees."""
        return probability_of(self.log_inside())

    def log_inside(self) -> float:
        """The natural logarithm of `inside`, which does not underflow on a long input."""
        arena = self._arena
        log, endless = log_inside(logs_of(arena.grammar, arena.tokens), arena.records, self._root)
        if endless == NO_NODE:
            return log
        rule = arena.records[endless + RULE]
        symbol = arena.grammar.names[arena.grammar.rules[max(rule, ~rule)].lhs]
        message = f"the inside probability is infinite: the {symbol} here derives itself too freely"
        span = arena.tokens.span(arena.records[endless + START])
        hint = "a cycle of rules must weigh less than 1"
        raise UsageError.of("infinite-inside", message, span, hint)

    def filter(self, keep: Callable[[Reading], object]) -> Forest | None:
        """The forest of the trees in which `keep` accepts every reading, or None if none is."""
        from lrgen.trees.forest.rewriting import filtered

        kept = filtered(self._arena, self._root, self._origins, keep)
        if kept is None:
            return None
        arena = replace(self._arena, records=kept.records)
        return Forest(arena, kept.root, packed=True, origins=kept.origins)

    def __getitem__(self, index: SupportsIndex) -> Tree:
        """The n-th tree, found through the counts. Infinitely many trees come in order of size."""
        number = operator.index(index)
        if number < 0 and isinstance(self._count, int):
            number += self._count
        if number == 0:
            return self.best()
        if not 0 < number < self._count:
            raise NoSuchTree.of("no-such-tree", "the forest has no tree with that index")
        return self._tree(*self._ranking.tree(number))

    def __iter__(self) -> Iterator[Tree]:
        yield self.best()
        for index in count(1):
            if index >= self._count:
                return
            yield self[index]

    def __contains__(self, tree: object) -> bool:
        from lrgen.trees.forest.membership import holds

        return isinstance(tree, Tree) and holds(self._arena, self._root, tree)

    def __repr__(self) -> str:
        many = self._count == math.inf or self._count >= 10**18
        return f"<Forest of {self.root.symbol}: {'very many' if many else self._count} trees>"

    def _repr_svg_(self) -> str | None:
        from lrgen.render.notebook import picture

        return picture(self)

    def __reduce__(self) -> tuple[object, ...]:
        arena = replace(self._arena, records=list(self._arena.records))
        return Forest, (arena, self._root, self._packed, preferred_tree, self._origins)

    @cached_property
    def _count(self) -> int | float:
        return count_trees(self._arena.records, self._root) if self._packed else 1

    @cached_property
    def _ranking(self) -> Ranking:
        grammar, records = self._arena.grammar, self._arena.records
        costs = costs_of(grammar, self._arena.tokens).by_record(records)
        return Ranking(records, self._root, grammar.dprecs, self._origins, costs)

    def _tree(self, records: Records, root: Node) -> Tree:
        return replace(self._arena, records=records).root(root)
