"""Showing what a fix changes: a sentence, with its tree before and after."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lrgen.conflicts.counterexamples.examples import tokens_of
from lrgen.conflicts.model import ParseChange, PartialDerivation, Sentence
from lrgen.lr.table import Table
from lrgen.runtime.glr import parse_glr
from lrgen.runtime.lr import parse_lr
from lrgen.runtime.recogniser import Recogniser, end_tokens_needed
from lrgen.trees.arena import RULE, children_of, end_of, postorder, start_of
from lrgen.trees.forest.weights import best_tree


def accepts(table: Table, sentence: Sentence, by_glr: bool) -> bool:
    recogniser = Recogniser(table, by_glr)
    heads = recogniser.start
    for name in sentence:
        heads = heads and recogniser.feed(heads, table.grammar.ids[name])
    end_token = table.grammar.lexer.end_token
    return bool(heads) and end_tokens_needed(recogniser, heads, end_token) is not None


class _Derived(NamedTuple):
    symbol: str
    rule: int | None
    start: int
    end: int
    children: tuple[int, ...]


class TreeComparer:
    """Equal subtrees get one number, whichever table built them."""

    def __init__(self, before: Table, after: Table, by_glr: bool) -> None:
        self._tables, self._by_glr = (before, after), by_glr
        self._numbers: dict[object, int] = {}
        self._nodes: list[_Derived] = []

    def worst_change(self, sentences: Iterable[Sentence]) -> ParseChange | None:
        """The first sentence that is lost; or else whose tree changes; or else that is gained."""
        changes = list(filter(None, map(self._change, sentences)))
        return min(changes, key=lambda c: (c.after is not None, c.before is None), default=None)

    def _root(self, table: Table, sentence: Sentence) -> int | None:
        if not accepts(table, sentence, self._by_glr):  # cheaper than a parse that fails
            return None
        grammar, tokens = table.grammar, tokens_of(table.grammar, sentence)
        outcome = (parse_glr if self._by_glr else parse_lr)(table, tokens)
        if not outcome.accepted:
            return None
        records, root = outcome.records, outcome.root
        if outcome.packed:
            records, root = best_tree(grammar, tokens, records, root)
        numbers: dict[int, int] = {}
        for node in postorder(records, root)[0]:
            rule = grammar.rules[records[node + RULE]]
            children = tuple(
                numbers[child]
                if child >= 0
                else self._number(_Derived(sentence[~child], None, ~child, ~child + 1, ()))
                for child in children_of(records, node)
            )
            extent = start_of(records, node), end_of(records, node)
            phrase = _Derived(grammar.names[rule.lhs], rule.number, *extent, children)
            numbers[node] = self._number(phrase, grammar.rule_text(rule.number))
        return numbers[root]

    def _number(self, node: _Derived, rule: str = "") -> int:
        """By the rule's text, since a rewritten grammar numbers its rules anew."""
        number = self._numbers.setdefault((node.symbol, rule, *node[2:]), len(self._nodes))
        self._nodes += [node] * (number == len(self._nodes))
        return number

    def _change(self, sentence: Sentence) -> ParseChange | None:
        old, new = (self._root(table, sentence) for table in self._tables)
        if old == new:
            return None
        shared: set[int] = set()
        if old is not None and new is not None:
            old, new = self._differing(old, new)
            shared = set(self._below(old)) & set(self._below(new))
        before, after = (
            None if n is None else self._shown(n, shared, sentence) for n in (old, new)
        )
        return ParseChange(sentence, before, after, self._by_glr)

    def _differing(self, old: int, new: int) -> tuple[int, int]:
        """The smallest subtrees that hold all the differences."""
        while (one := self._nodes[old]).rule == (other := self._nodes[new]).rule:
            pairs = [(a, b) for a, b in zip(one.children, other.children, strict=False) if a != b]
            if len(pairs) != 1:
                break
            old, new = pairs[0]
        return old, new

    def _below(self, root: int) -> Iterator[int]:
        todo = [root]
        while todo:
            yield (number := todo.pop())
            todo += self._nodes[number].children

    def _shown(self, root: int, shared: set[int], sentence: Sentence) -> PartialDerivation:
        """A subtree that both trees have is a leaf."""
        made: dict[int, PartialDerivation] = {}
        for number in sorted(set(self._below(root))):  # children are numbered first
            symbol, rule, start, end, children = self._nodes[number]
            if rule is None or (number in shared and number != root):
                made[number] = PartialDerivation(symbol, words=sentence[start:end])
            else:
                made[number] = PartialDerivation(
                    symbol, rule, tuple(map(made.__getitem__, children))
                )
        return made[root]
