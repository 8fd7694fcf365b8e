"""The shared packed forest: all the trees of an input, in at most cubic space."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, starmap
from typing import TYPE_CHECKING, SupportsIndex

from lrgen.base import parts
from lrgen.base.errors import UsageError
from lrgen.trees.arena import (
    NO_NODE,
    START,
    Node,
    Records,
    alternatives_of,
    children_of,
    next_of,
    rule_of,
)
from lrgen.trees.forest.preference import Origins, Preferences
from lrgen.trees.forest.weights import best_tree, costs_of, logs_of, probability_of
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Arena, Tree

if TYPE_CHECKING:
    from lrgen.trees.forest.ranking import Ranking
    from lrgen.trees.forest.readings import Reading

_MORE_THAN_ANY_STRAYS = 2**64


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
        from lrgen.trees.forest.splicing import splicings

        arena, records = self._arena, self._arena.records
        for record in sorted(alternatives_of(records, self._node), key=records.__getitem__):
            for uses, slots, _ in splicings(arena.grammar, records, self._node, record):
                children = (
                    arena.token(~node, symbol) if node < 0 else Phrase._at(arena, node)
                    for _, _, node, symbol in slots
                )
                yield uses[0].rule.number, tuple(children)


class Forest:
    """All the trees of one input, with their common parts shared. It is never empty.

    `forest[n]` is the n-th tree, and iterating gives them all, lazily. The preferred tree comes
    first; infinitely many follow it in order of size. `tree in forest` lists no trees, and does not
    compare features.

    Examples:
        >>> parser = lrgen.Parser(lrgen.load_grammar("pp-attachment"))
        >>> forest = parser.forest("I saw a man in the park with a telescope")
        >>> forest.count()
        5
        >>> def heads(reading):
        ...     return [child.head.text for child in reading.children]
        >>> forest.filter(lambda reading: heads(reading) != ["park", "with"]).count()
        3
        >>> forest.best(lambda reading: heads(reading) == ["saw", "with"]).children[-1].text
        'with a telescope'
    """

    def __init__(
        self,
        arena: Arena,
        root: Node,
        packed: bool,
        favourite: Callable[[], Forest | None] | None = None,
        origins: Origins | None = None,
    ) -> None:
        self._arena, self._root = arena, root
        self._packed = packed  # if not, the records are a tree as they stand
        self._find_favourite = favourite
        self._origins = origins  # of a filtered forest

    @property
    def root(self) -> Phrase:
        """The top node of the shared forest.

        A node has `symbol`, `start`, `end` and `readings()`, which yields a rule's number and the
        children for each way of deriving it.
        """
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
        """The preferred tree; with weights, the most probable one.

        With `score`, a function from a `Reading` to a finite number, it is the tree whose readings
        have the highest sum. Ties go to the preferred tree. If a cycle gains score, no tree is
        best, and it raises `UsageError`.
        """
        if parts.AMBIGUITY and score is not None:
            return self._best_by(score)
        arena, root = self._best()
        return arena.root(root)

    def k_best(self, k: int | None = None) -> Iterator[Tree]:
        """The `k` most probable trees, or all, in order. Each is found when it is asked for."""
        if k is not None and (not isinstance(k, int) or k < 0):
            raise UsageError.of("bad-argument", f"k is a whole number from 0, not {k!r}")
        trees = iter(self)  # without weights, any order that starts with the preferred tree will do
        if parts.AMBIGUITY and not self._favourite:
            from lrgen.trees.forest.k_best import cheapest_first

            grammar, records = self._arena.grammar, self._arena.records
            costs = costs_of(grammar, self._arena.tokens)
            found = cheapest_first(costs, records, self._root, grammar.dprecs, self._origins)
            trees = starmap(self._tree, found)
        ranks = count() if k is None else range(k)
        return (tree for _, tree in zip(ranks, trees, strict=False))

    def inside(self) -> float:
        """The sum of the probabilities of all the trees.

        A cyclic forest is summed exactly. An infinite sum is the error `infinite-inside`.
        """
        return probability_of(self.log_inside())

    def log_inside(self) -> float:
        """The natural logarithm of `inside`, which does not underflow on a long input."""
        arena = self._arena
        if not parts.AMBIGUITY:
            return arena.log_probability(self._root)
        from lrgen.trees.forest.inside import log_inside

        log, endless = log_inside(logs_of(arena.grammar, arena.tokens), arena.records, self._root)
        if endless == NO_NODE:
            return log
        symbol = arena.grammar.names[arena.grammar.rules[rule_of(arena.records, endless)].lhs]
        message = f"the inside probability is infinite: the {symbol} here derives itself too freely"
        span = arena.tokens.span(arena.records[endless + START])
        hint = "a cycle of rules must weigh less than 1"
        raise UsageError.of("infinite-inside", message, span, hint)

    def filter(self, keep: Callable[[Reading], object]) -> Forest | None:
        """The forest of the trees in which `keep` accepts every `Reading`, or None if none is left.

        It is exact, and does not list the trees. The result may hold a node once for each head word
        that `keep` asked about.
        """
        _require_function(keep, "keep")
        if parts.AMBIGUITY and self._packed:
            from lrgen.trees.forest.rewriting import filtered

            if (kept := filtered(self._arena, self._root, self._origins, keep)) is None:
                return None
            arena = replace(self._arena, records=kept.records)
            return Forest(arena, kept.root, True, lambda: self._favourite, kept.origins)
        from lrgen.trees.forest.readings import readings_of_tree

        for reading in readings_of_tree(self._arena, self._root):
            if not keep(reading):
                return None
        return self

    def __getitem__(self, index: SupportsIndex) -> Tree:
        """The n-th tree, found through the counts. Infinitely many trees come in order of size."""
        number = operator.index(index)
        if number < 0 and isinstance(self._count, int):
            number += self._count
        if number == 0:
            return self.best()
        if parts.AMBIGUITY and 0 < number < self._count:
            return self._tree(*self._ranking.tree(number))
        raise NoSuchTree.of("no-such-tree", "the forest has no tree with that index")

    def __iter__(self) -> Iterator[Tree]:
        yield self.best()
        for index in count(1):
            if index >= self._count:
                return
            yield self[index]

    def __contains__(self, tree: object) -> bool:
        if not parts.AMBIGUITY:
            return tree == self.best()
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
        known = {"_favourite": self._favourite}
        return Forest, (arena, self._root, self._packed, None, self._origins), known

    def _best(self) -> tuple[Arena, Node]:
        """The preferred tree, as records and a root."""
        if parts.AMBIGUITY and self._packed:
            if parts.ORDER and self._arena.grammar.policy.ordered and self._favourite:
                return self._favourite._best()
            if self._favourite and not self._origins:
                return self._favourite._best()
            arena, root, origins = self._arena, self._root, self._origins
            records, dprecs = arena.records, arena.grammar.dprecs
            if self._favourite:
                records, root = Preferences(records, root, dprecs, origins, self._tie_costs).tree()
            else:
                records, root = best_tree(arena.grammar, arena.tokens, records, root, origins)
            return replace(arena, records=records), root
        return self._arena, self._root

    def _best_by(self, score: Callable[[Reading], float]) -> Tree:
        from lrgen.trees.forest.rewriting import weighted

        _require_function(score, "score")
        records, root, origins, costs = weighted(self._arena, self._root, self._origins, score)
        strays = self._strays(replace(self._arena, records=records), root)

        def cost(record: Node) -> int:
            return costs.get(record, 0) * _MORE_THAN_ANY_STRAYS + (strays(record) if strays else 0)

        preferences = Preferences(records, root, self._arena.grammar.dprecs, origins, cost)
        if preferences.unbounded is not None:
            phrase = self._tree(records, preferences.unbounded)
            raise UsageError.of(
                "no-best-tree",
                f"no tree is best: a cycle gains score each time round, in the {phrase.symbol}"
                f" from offset {phrase.start} to {phrase.end}",
            )
        return self._tree(*preferences.tree())

    @cached_property
    def _favourite(self) -> Forest | None:
        """The one tree that the grammar's conflict policy prefers, if it names one."""
        if parts.ORDER and self._packed and (arena := self._arena).grammar.policy.ordered:
            if self._find_favourite and not self._origins:
                return self._find_favourite()
            records, root = best_tree(arena.grammar, arena.tokens, arena.records, self._root)
            return Forest(replace(arena, records=records), root, False)
        return self._find_favourite() if self._find_favourite else None

    def _strays(self, arena: Arena, root: Node) -> Callable[[Node], int] | None:
        """A cost of 1 for each record that is no part of the favourite tree."""
        if not self._favourite:
            return None
        from lrgen.trees.forest.favourite import records_of_tree

        own = records_of_tree(arena, root, self._favourite._arena, self._favourite._root)
        return lambda record: record not in own

    @cached_property
    def _tie_costs(self) -> Callable[[Node], float] | None:
        arena = self._arena
        weights = costs_of(arena.grammar, arena.tokens)
        return self._strays(arena, self._root) or weights.by_record(arena.records)

    @cached_property
    def _count(self) -> int | float:
        if parts.AMBIGUITY and self._packed:
            from lrgen.trees.forest.ranking import count_trees

            return count_trees(self._arena.records, self._root)
        return 1

    @cached_property
    def _ranking(self) -> Ranking:
        from lrgen.trees.forest.ranking import Ranking

        grammar, records = self._arena.grammar, self._arena.records
        return Ranking(records, self._root, grammar.dprecs, self._origins, self._tie_costs)

    def _tree(self, records: Records, root: Node) -> Tree:
        return replace(self._arena, records=records).root(root)


def _require_function(callback: object, name: str) -> None:
    if not callable(callback):
        raise UsageError.of("bad-argument", f"{name} must be a function that takes a reading")
