"""A treebank as one forest over an X-bar grammar, whose rules have at most two children.

`NP -> DT JJ NN` becomes `NP -> @NP NN` and `@NP -> DT JJ`, where `@NP` is a *part*. A word is a
rule without children, a *leaf*. Symbols are numbered so that the child of a unary rule comes before
its parent, and then a chart needs no closure. A chain of unary rules that goes against that order,
such as `NP -> NP`, becomes one symbol with all its labels.
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

from lrgen.nlp.finisher.latent.model import PART, PHRASE, TAG, LatentSymbol
from lrgen.nlp.finisher.pieces import is_mark
from lrgen.nlp.finisher.viterbi import NONE
from lrgen.nlp.treebank import ROOT
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

_Rule = tuple[LatentSymbol, LatentSymbol | None, LatentSymbol | None, str]
"""A parent and its children, or a tag and a class of words."""


def _phrases(trees: Iterable[Tree]) -> Iterator[Tree]:
    todo = list(trees)
    while todo:
        yield (phrase := todo.pop())
        todo += (part for part in phrase.parts if isinstance(part, Tree))


def without_marks(tree: Tree) -> tuple[Tree, dict[int, Tree]]:
    """The tree without sentence punctuation, if words remain, and its phrases' originals by id."""
    copies: dict[int, Tree] = {}
    originals = {}
    for phrase in reversed(list(_phrases([tree]))):
        parts = (p for p in phrase.parts if isinstance(p, Tree) or not is_mark(p.text))
        kept = [copies.get(id(part)) if isinstance(part, Tree) else part for part in parts]
        if children := [part for part in kept if part is not None]:
            copies[id(phrase)] = copy = Tree(phrase.symbol, children)
            originals[id(copy)] = phrase
    return copies.get(id(tree), tree), originals


def _unary_chain(phrase: Tree) -> list[Tree]:
    chain = [phrase]
    while len(parts := chain[-1].parts) == 1 and isinstance(parts[0], Tree):
        chain.append(parts[0])
    return chain


def _unary_order(trees: Sequence[Tree]) -> dict[str, int]:
    """A rank for each label of a phrase. The commonest unary rules go from higher to lower."""
    phrases = list(_phrases(trees))
    below: dict[str, set[str]] = {phrase.symbol: set() for phrase in phrases}
    unary = (p for p in phrases if len(p.parts) == 1 and isinstance(p.parts[0], Tree))
    for (parent, child), _ in Counter((p.symbol, p.parts[0].symbol) for p in unary).most_common():
        if parent != child and parent not in below[child]:
            for label, labels in below.items():
                if label == parent or parent in labels:
                    labels |= {child, *below[child]}
    return {label: rank for rank, label in enumerate(sorted(below, key=lambda p: len(below[p])))}


class BinaryTreebank:
    """A rule is kept if some phrase that uses it `is_common`."""

    def __init__(
        self,
        trees: Sequence[Tree],
        word_class: Callable[[Token], str],
        is_common: Callable[[Tree], bool],
    ) -> None:
        self._ranks = _unary_order(trees)
        self._word_class, self._is_common = word_class, is_common
        self._nodes: list[tuple[int, int, _Rule]] = []
        self._common: set[_Rule] = set()
        self._shared: dict[_Rule, _Rule] = {}
        self.words: list[str] = []
        self.spans = array("i")
        """For each node, the indices in `words` of its first word and its last."""
        self.ends: list[int] = []
        """For each tree, how many nodes there are up to its end."""
        for tree in trees:
            self._add_tree(tree)
            self.ends.append(len(self._nodes))
        used = set(self._shared)
        self.symbols = sorted({rule[0] for rule in used}, key=self._rank)
        used |= {(symbol, None, None, "") for symbol in self.symbols if symbol.kind == TAG}
        numbers: dict[LatentSymbol | None, int] = {s: n for n, s in enumerate(self.symbols)}
        numbers[None] = NONE

        def row(rule: _Rule) -> tuple[int, int, int]:
            return numbers[rule[0]], numbers[rule[1]], numbers[rule[2]]

        rules = sorted(used, key=lambda rule: (rule[1] is None, row(rule), rule[3]))
        self.rules = [row(rule) for rule in rules]
        """The leaves come last."""
        self.word_classes = [rule[3] for rule in rules if rule[1] is None]
        self.is_kept = [rule[1] is None or rule in self._common for rule in rules]
        index = {rule: number for number, rule in enumerate(rules)}
        self.edges = array("i")
        """The forest, as `inside_outside` takes it."""
        for head, (left, right, rule) in enumerate(self._nodes):
            self.edges.extend((head, left, right, index[rule], 0, NONE))

    def _rank(self, symbol: LatentSymbol) -> tuple[bool, bool, int, LatentSymbol]:
        is_root = symbol == LatentSymbol(PHRASE, (ROOT,))
        rank = self._ranks[symbol.labels[0]] if symbol.kind == PHRASE else 0
        return is_root, symbol.kind != TAG, rank, symbol

    def _add(
        self, symbol: LatentSymbol, left: int, right: int, is_common: bool, word: str = ""
    ) -> int:
        first, second = (None if n == NONE else self._nodes[n][2][0] for n in (left, right))
        rule = symbol, first, second, word
        self._nodes.append((left, right, self._shared.setdefault(rule, rule)))
        if is_common:
            self._common.add(rule)
        if left == NONE:
            self.spans.extend([len(self.words) - 1] * 2)
        else:
            last = left if right == NONE else right
            self.spans.extend((self.spans[2 * left], self.spans[2 * last + 1]))
        return len(self._nodes) - 1

    def _add_tree(self, tree: Tree) -> None:
        done: list[int] = []
        todo: list[Tree | Token | list[Tree]] = [[tree], *reversed(tree.parts)]
        while todo:
            node = todo.pop()
            if isinstance(node, Token):
                self.words.append(node.text)
                tag = LatentSymbol(TAG, (node.symbol,))
                done.append(self._add(tag, NONE, NONE, True, self._word_class(node)))
            elif isinstance(node, Tree):
                chain = _unary_chain(node)
                ranks = [self._ranks[phrase.symbol] for phrase in chain]
                is_ordered = all(upper > lower for upper, lower in pairwise(ranks))
                todo += [[phrase] for phrase in chain] if is_ordered else [chain]
                todo += reversed(chain[-1].parts)
            else:
                size = len(node[-1].parts)
                done[-size:] = [self._add_phrase(node, done[-size:])]

    def _add_phrase(self, chain: list[Tree], children: list[int]) -> int:
        is_common = all(map(self._is_common, chain))
        left = children[0]
        for child in children[1:-1]:
            left = self._add(LatentSymbol(PART, (chain[-1].symbol,)), left, child, is_common)
        whole = LatentSymbol(PHRASE, tuple(phrase.symbol for phrase in chain))
        return self._add(whole, left, children[-1] if children[1:] else NONE, is_common)
