"""The shared packed forest: all the trees of an input, in at most cubic space."""

from __future__ import annotations

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, takewhile
from typing import SupportsIndex

from lrgen.errors import UsageError
from lrgen.trees.arena import (
    END,
    NEXT,
    NO_NODE,
    RULE,
    START,
    Node,
    Records,
    alternatives_of,
    children_of,
    postorder,
)
from lrgen.trees.preference import Origins, Preferences, preferred_tree
from lrgen.trees.ranking import Ranking, count_trees
from lrgen.trees.readings import Reading, unfold
from lrgen.trees.rewriting import filtered, weighted
from lrgen.trees.tokens import Lattice, Token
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
        return cls(tree.symbol, tree.start, tree.end, arena, node)

    def readings(self) -> Iterator[tuple[int, tuple[Phrase | Token, ...]]]:
        """The number of a rule and the children, for each way of deriving this phrase."""
        arena, records = self._arena, self._arena.records
        for record in sorted(alternatives_of(records, self._node), key=records.__getitem__):
            rule = arena.grammar.rules[records[record + RULE]]
            for nodes, _ in unfold(records, record):
                children = (
                    arena.token(~node, symbol) if node < 0 else Phrase._at(arena, node)
                    for node, symbol in zip(nodes, rule.rhs, strict=True)
                )
                yield rule.number, tuple(children)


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
                if records[node + NEXT] != NO_NODE:
                    return True
                seen.add(node)
                todo += children_of(records, node)
        return False

    def count(self) -> int | float:
        """The exact number of trees, or `math.inf`, without listing them."""
        return self._count

    def best(self, score: Callable[[Reading], float] | None = None) -> Tree:
        """The tree whose readings' scores have the highest sum; of equals, the preferred one."""
        records, root, dprecs = self._arena.records, self._root, self._arena.grammar.dprecs
        if score is not None:
            records, root, origins, costs = weighted(self._arena, root, self._origins, score)
            preferences = Preferences(records, root, dprecs, origins, costs)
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
        if self._origins:
            return self._tree(*Preferences(records, root, dprecs, self._origins).tree())
        return self._tree(*self._prefer(records, root, dprecs))

    def filter(self, keep: Callable[[Reading], object]) -> Forest | None:
        """The forest of the trees in which `keep` accepts every reading, or None if none is."""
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
        if isinstance(self._arena.tokens, Lattice) and isinstance(tree, Tree):
            size = sum(1 for _ in tree.walk())  # a lattice has no one row of words to match
            finite = self._count != math.inf
            return tree in takewhile(lambda t: finite or sum(1 for _ in t.walk()) <= size, self)
        return isinstance(tree, Tree) and self._root in _Matcher(self._arena, self._root).match(
            tree
        )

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
        return Ranking(self._arena.records, self._root, self._arena.grammar.dprecs, self._origins)

    def _tree(self, records: Records, root: Node) -> Tree:
        return replace(self._arena, records=records).root(root)


class _Matcher:
    """Finds the nodes of a forest that derive a given tree, from the leaves up."""

    def __init__(self, arena: Arena, root: Node) -> None:
        self.arena = arena
        self.index: defaultdict[object, list[tuple[Node, Sequence[Node]]]] = defaultdict(list)
        records, grammar = arena.records, arena.grammar
        for node in postorder(records, root)[0]:
            for record in alternatives_of(records, node):
                rule = grammar.rules[max(records[record + RULE], ~records[record + RULE])]
                names = tuple(grammar.names[symbol] for symbol in (rule.lhs, *rule.rhs))
                key = (names, records[node + START], records[node + END])
                self.index[key].append((node, children_of(records, record)))

    def match(self, tree: Tree) -> set[Node]:
        tokens = self.arena.tokens
        position = len(tokens)
        done: list[tuple[set[Node], int, int]] = []  # nodes, start, end; the leftmost on top
        for part in reversed(list(tree.walk())):
            if isinstance(part, Token):
                position -= 1
                if position < 0 or tokens.text(position) != part.text:
                    return set()
                done.append(({~position}, position, position + 1))
            else:
                children = [done.pop() for _ in part.children]
                end = children[-1][2] if children else position
                done.append((self._phrase(part, children, position, end), position, end))
        return done[0][0]

    def _phrase(
        self, tree: Tree, children: list[tuple[set[Node], int, int]], start: int, end: int
    ) -> set[Node]:
        names = (tree.symbol, *(child.symbol for child in tree.children))

        def nodes_over(first: int, wanted: list[set[Node]]) -> set[Node]:
            return {
                node
                for node, found in self.index[names, first, end]
                if len(found) == len(wanted) and all(map(operator.contains, wanted, found))
            }

        binarised = children[-1][0] if children else set()
        for nodes, first, _ in reversed(children[:-1]):
            binarised = nodes_over(first, [nodes, binarised])
        whole = nodes_over(start, [nodes for nodes, _, _ in children])
        return whole | binarised if len(children) > 2 else whole
