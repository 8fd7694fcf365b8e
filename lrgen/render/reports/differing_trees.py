"""The parts in which the strategies' trees of one input differ, as trees to draw."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Sequence

from lrgen.base.diagnostics import printable
from lrgen.compare.strategies import Bracket, DistinctTree, SymbolSpan
from lrgen.compare.trees import Extent
from lrgen.grammar.model import Grammar
from lrgen.render.text import ELLIPSIS
from lrgen.render.tree.layout import LayoutNode, abridged

MOST_NODES = 12
"""The nodes of a drawing whose children are shown. Each of the others stands over its words."""


class DifferingParts:
    """A part is a largest phrase that every tree has, but that they do not all build alike."""

    def __init__(
        self, trees: Sequence[DistinctTree], grammar: Grammar, words: Callable[[int, int], str]
    ) -> None:
        self._grammar, self._words = grammar, words
        self._nodes = [{bracket.whole: bracket for bracket in tree.brackets} for tree in trees]
        self._tops = [_tops(tree.brackets) for tree in trees]
        holders = Counter(whole for nodes in self._nodes for whole in nodes)
        self._common = {whole for whole, count in holders.items() if count == len(trees)}
        self.extents = sorted(e for e in self._tops[0] if all(e in tops for tops in self._tops))

    def drawings(self, extent: Extent) -> list[LayoutNode]:
        """One for each tree. A phrase that some other tree lacks is highlighted."""
        return [self._drawn(t[extent], n) for t, n in zip(self._tops, self._nodes, strict=True)]

    def _drawn(self, top: SymbolSpan, nodes: dict[SymbolSpan, Bracket]) -> LayoutNode:
        root, opened = LayoutNode("", "phrase"), set[SymbolSpan]()
        todo = deque([(top, root)])
        while todo:
            part, node = todo.popleft()
            node.label = printable(part.symbol)
            node.role = "focus" if part in nodes and part not in self._common else "phrase"
            if part in nodes and part not in opened and len(opened) < MOST_NODES:
                opened.add(part)
                for child in abridged(nodes[part].children):
                    node.children.append(LayoutNode(ELLIPSIS, "word"))
                    todo += [(child, node.children[-1])] if child else []
            if node.children:
                continue
            words = self._words(part.start, part.end)
            symbol = self._grammar.ids.get(part.symbol)
            if words and symbol is not None and self._grammar.is_terminal(symbol):
                node.label, node.role = words, "word"
            else:
                node.children = [LayoutNode(words, "word") if words else LayoutNode("ε", "empty")]
        return root


def _tops(brackets: Sequence[Bracket]) -> dict[Extent, SymbolSpan]:
    below = {child for whole, children in brackets for child in children if child != whole}
    return {(whole.start, whole.end): whole for whole, _ in brackets if whole not in below}
