"""What a filter or a score sees of a forest: one rule at one place, with its children.

A shared phrase can have several head words. A callback that asks for one is given the first, and
is then run again for each other answer. So only the heads that matter to it split the forest.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TypeAlias, TypeVar

from lrgen.base import parts
from lrgen.grammar.model import Rule, SymbolId
from lrgen.trees.arena import (
    RULE,
    Node,
    alternatives_of,
    children_of,
    end_of,
    is_intermediate,
    positions_under,
    postorder,
    start_of,
)
from lrgen.trees.forest.preference import Preferences
from lrgen.trees.forest.splicing import Splicing, splicings, unfold
from lrgen.trees.forest.walks import settle
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Arena

_Verdict = TypeVar("_Verdict")

HeadWord: TypeAlias = tuple[int, ...]
"""A token's position and terminal, or `()` for the head of an empty phrase."""
Answers: TypeAlias = dict[tuple[int, int], HeadWord]
"""By a child's index and a question."""

HEAD, LAST_HEAD = range(2)  # the questions


@dataclass(frozen=True, slots=True, eq=False)
class Child:
    """A word or a phrase in a reading."""

    symbol: str
    start: int
    end: int
    _arena: Arena = field(repr=False)
    _node: Node = field(repr=False)
    _index: int = field(repr=False)
    _ask: Callable[[int, int], Token | None] = field(repr=False)

    @property
    def head(self) -> Token | None:
        """The word that the rules' head marks lead to; None if they lead to an empty phrase."""
        return self._ask(self._index, HEAD)

    @property
    def last_head(self) -> Token | None:
        """The head of its own last child, such as a preposition's object. None for a word."""
        return self._ask(self._index, LAST_HEAD)

    @property
    def words(self) -> list[str]:
        """The texts of its tokens; where tokens overlap, those of its preferred tree."""
        records, node = self._arena.records, self._node
        positions: Iterable[int] = range(start_of(records, node), end_of(records, node))
        if parts.AMBIGUITY and node >= 0 and self._arena.tokens.overlaps:
            positions = positions_under(*Preferences(records, node).tree())
        return [self._arena.tokens.text(position) for position in positions]


@dataclass(frozen=True, slots=True, eq=False)
class Reading:
    """One rule applied at one place, as `Forest.filter` and `Forest.best` show it to your function.

    The function is called for each reading, and again for each other head word that a child can
    have, so its answer must depend on the reading alone. Its exceptions reach the caller. For n
    tokens, a rule of k symbols has at most about n^(k+1) readings, and a repetition has one for
    each way to divide its text into items.

    Attributes:
        rule: The rule's number.
        symbol: The rule's label if it has one, or else its nonterminal.
        start, end: Its offsets in the input.
        children: These include the items of a repetition, dropped symbols and inlined rules.

    A child has:
        symbol, start, end: Its nonterminal or terminal, and its offsets.
        words: The texts of its tokens.
        head: Its head word, as a `Token`, or None.
        last_head: The head of its own last child, such as a preposition's object.
    """

    rule: int
    symbol: str
    start: int
    end: int
    children: tuple[Child, ...]
    _head: int | None = field(repr=False)

    @property
    def head(self) -> Token | None:
        """The head word, as a `Token`, or None."""
        return None if self._head is None else self.children[self._head].head


def _reading(arena: Arena, splicing: Splicing, ask: Callable[[int, int], Token | None]) -> Reading:
    def child(index: int, node: Node, symbol: SymbolId) -> Child:
        part = arena.token(~node, symbol) if node < 0 else arena.tree(node, whole.start, whole.end)
        name = part.symbol if node < 0 else arena.grammar.names[symbol]
        return Child(name, part.start, part.end, arena, node, index, ask)

    uses, slots, head = splicing
    whole = arena.tree(uses[0].record)
    children = tuple(child(index, slot.node, slot.symbol) for index, slot in enumerate(slots))
    return Reading(uses[0].rule.number, whole.symbol, whole.start, whole.end, children, head)


def readings_of_tree(arena: Arena, root: Node) -> list[Reading]:
    """In records that are one tree, each node has one head."""

    def ask(splicing: Splicing, index: int, question: int) -> Token | None:
        node, symbol = splicing[1][index].node, splicing[1][index].symbol
        if question == LAST_HEAD:
            rhs = arena.grammar.rules[arena.records[node + RULE]].rhs if node >= 0 else ()
            if not rhs:
                return None
            node, symbol = children_of(arena.records, node)[-1], rhs[-1]
        return arena.phrase(node, symbol).head

    readings, nodes = [], [root]
    for node in nodes:  # which grows meanwhile
        for splicing in splicings(arena.grammar, arena.records, node, node):
            readings.append(_reading(arena, splicing, partial(ask, splicing)))
            nodes += (slot.node for slot in splicing[1] if slot.node >= 0)
    return readings


class ReadingMaker:
    """Shows the readings of a forest to callbacks. It calls `spend` for each step of its work."""

    def __init__(self, arena: Arena, root: Node, spend: Callable[[], None]) -> None:
        self._arena, self._root, self._spend = arena, root, spend
        self._known_pairs: dict[Node, list[tuple[HeadWord, HeadWord]]] = {}

    def verdicts(
        self, callback: Callable[[Reading], _Verdict], splicing: Splicing
    ) -> list[tuple[Answers, _Verdict]]:
        """The callback's values for a reading, each with the heads that it rests on.

        Each tree with this reading agrees with exactly one of the sets of answers.
        """
        arena, slots = self._arena, splicing[1]
        todo: list[Answers] = [{}]

        def ask(index: int, question: int) -> Token | None:
            if (index, question) not in answers:
                other = answers.get((index, 1 - question))
                pairs = self._pairs(slots[index].node, slots[index].symbol)
                first, *rest = dict.fromkeys(
                    pair[question] for pair in pairs if other in (None, pair[1 - question])
                )
                todo.extend({**answers, (index, question): word} for word in rest)
                answers[index, question] = first
            word = answers[index, question]
            return arena.token(*word) if word else None

        reading = _reading(arena, splicing, ask)
        verdicts = []  # not yielded: a generator would change a callback's StopIteration
        while todo:
            self._spend()
            answers = todo.pop()
            value = callback(reading)
            verdicts.append((dict(answers), value))
        return verdicts

    def heads(self, node: Node, symbol: SymbolId) -> set[HeadWord]:
        return {(~node, symbol)} if node < 0 else self._heads[node]

    def _rule(self, record: Node) -> Rule:
        return self._arena.grammar.rules[self._arena.records[record + RULE]]

    def _readings(self, node: Node) -> Iterator[tuple[Rule, tuple[Node, ...]]]:
        for record in alternatives_of(self._arena.records, node):
            for nodes, _ in unfold(self._arena.records, record):
                self._spend()
                yield self._rule(record), nodes

    @cached_property
    def _heads(self) -> dict[Node, set[HeadWord]]:
        records = self._arena.records
        order, cyclic = postorder(records, self._root)
        heads: dict[Node, set[HeadWord]] = {
            node: set() for node in order if not is_intermediate(records, node)
        }
        sources: dict[Node, set[Node]] = {node: set() for node in heads}
        for node in heads:
            for rule, nodes in self._readings(node):
                if not nodes:
                    heads[node].add(())
                elif (child := nodes[rule.head]) < 0:
                    heads[node].add((~child, rule.rhs[rule.head]))
                else:
                    sources[node].add(child)

        def improve(node: Node) -> bool:
            before = len(heads[node])
            heads[node].update(*(heads[child] for child in sources[node]))
            return len(heads[node]) > before

        settle(records, list(heads), cyclic, improve)
        return heads

    def _pairs(self, node: Node, symbol: SymbolId) -> list[tuple[HeadWord, HeadWord]]:
        """The head and the last child's head, for all the trees of a node."""
        if node < 0:
            return [((~node, symbol), ())]
        if node not in self._known_pairs:
            pairs: set[tuple[HeadWord, HeadWord]] = set()
            for rule, nodes in self._readings(node):
                lasts = self.heads(nodes[-1], rule.rhs[-1]) if nodes else {()}
                if rule.head >= len(nodes) - 1:
                    pairs.update((word, word) for word in lasts)
                else:
                    heads = self.heads(nodes[rule.head], rule.rhs[rule.head])
                    pairs.update((head, last) for head in heads for last in lasts)
            self._known_pairs[node] = sorted(pairs)
        return self._known_pairs[node]
