"""Pictures of trees and of packed forests, with the words in order on one baseline."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count, pairwise

from lrgen.render import style
from lrgen.render.dot import Budget, Graph, cluster, in_rows, label, new_graph
from lrgen.render.text import shorten
from lrgen.trees.forest import Forest, Phrase
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

MOST_TREE_NODES = 1000
MOST_FOREST_EDGES = 500
MOST_CROSSED_LEVELS = 2000
"""Graphviz makes a hidden node wherever an edge crosses a level, and is slow with many."""
LONGEST_WORD = 60


def trees_dot(drawings: Iterable[tuple[str, Tree | Forest]], laid_out: bool = True) -> str:
    """One picture of all the trees and forests, each under its caption; empty if there are none."""
    canvas = _Canvas(laid_out)
    for caption, drawing in drawings:
        canvas.add(caption, drawing)
    return canvas.source() if canvas.panels else ""


class _Canvas:
    def __init__(self, laid_out: bool) -> None:
        self.graph = new_graph("trees", ordering="out", ranksep="0.3", nodesep="0.2")
        self.graph.edge_attr["dir"] = "none"
        self.names = (f"n{number}" for number in count())
        self.panels = 0
        hint = "draw less input, or print the trees as text"
        self.nodes = Budget(MOST_TREE_NODES, "tree nodes", hint, laid_out)
        self.levels = Budget(MOST_CROSSED_LEVELS, "levels crossed by edges", hint, laid_out)
        hint = "draw a shorter input, or single trees with --nth or --limit"
        self.edges = Budget(MOST_FOREST_EDGES, "forest edges", hint, laid_out)

    def add(self, caption: str, drawing: Tree | Forest) -> None:
        self.panels += 1
        with cluster(self.graph, self.panels) as panel:
            panel.attr(label=label(shorten(caption, 70)))
            if isinstance(drawing, Tree):
                self.tree(panel, drawing)
            else:
                self.forest(panel, drawing)

    def source(self) -> str:
        if self.panels > 1:
            self.graph.graph_attr.update(in_rows(math.ceil(math.sqrt(self.panels)), "t"))
        return str(self.graph.source)

    def node(self, panel: Graph, look: dict[str, str], *lines: str) -> str:
        name = next(self.names)
        panel.node(name, label(*(shorten(line, LONGEST_WORD) for line in lines)), **look)
        return name

    def tree(self, panel: Graph, tree: Tree) -> None:
        leaves: list[tuple[str, int, Token]] = []
        todo: list[tuple[Tree | Token, str, int]] = [(tree, "", 0)]
        deepest = 0
        while todo:
            node, parent, depth = todo.pop()
            self.nodes.spend()
            deepest = max(deepest, depth)
            look = style.PHRASE if isinstance(node, Tree) else style.CATEGORY
            name = self.node(panel, look, node.symbol)
            if parent:
                panel.edge(parent, name)
            if isinstance(node, Token):
                leaves.append((name, depth, node))
            elif node.children:
                todo += [(child, name, depth + 1) for child in reversed(node.children)]
            else:
                panel.edge(name, self.node(panel, style.CATEGORY, "ε"))
                deepest = max(deepest, depth + 1)
        self.levels.spend(sum(deepest - depth for _, depth, _ in leaves))
        words = [self.node(panel, style.WORD, token.text) for _, _, token in leaves]
        for (name, depth, _), word in zip(leaves, words, strict=True):
            panel.edge(name, word, minlen=str(deepest + 1 - depth), weight="20", **style.TO_WORD)
        _baseline(panel, words)

    def forest(self, panel: Graph, forest: Forest) -> None:
        """A phrase with several readings has a diamond for each, which names the rule."""
        drawn: dict[object, str] = {}
        words: dict[int, str] = {}
        todo: list[tuple[Phrase, str]] = []
        below: defaultdict[str, list[str]] = defaultdict(list)

        def name_of(part: Phrase | Token) -> str:
            key = part if isinstance(part, Phrase) else (part.symbol, part.start)
            if key not in drawn and isinstance(part, Phrase):
                drawn[key] = next(self.names)
                todo.append((part, drawn[key]))
            elif key not in drawn and isinstance(part, Token):
                drawn[key] = self.node(panel, style.CATEGORY, part.symbol)
                if part.start not in words:
                    words[part.start] = self.node(panel, style.WORD, part.text)
                panel.edge(drawn[key], words[part.start], weight="20", **style.TO_WORD)
            return drawn[key]

        root = name_of(forest.root)
        for phrase, name in todo:  # which grows meanwhile
            readings = []
            for rule, children in phrase.readings():
                self.edges.spend(max(1, len(children)))
                readings.append((rule, children))
            if ambiguous := len(readings) > 1:
                text = label(phrase.symbol, f"{len(readings)} readings")
                panel.node(name, text, **style.AMBIGUOUS)
            else:
                panel.node(name, label(phrase.symbol), **style.PHRASE)
            for rule, children in readings:
                parent = self.node(panel, style.READING, f"r{rule}") if ambiguous else name
                if ambiguous:
                    panel.edge(name, parent, **style.TO_READING)
                    below[name].append(parent)
                for child in children:
                    panel.edge(parent, name_of(child))
                    below[parent].append(name_of(child))
                if not children:
                    panel.edge(parent, self.node(panel, style.CATEGORY, "ε"))
        self.levels.spend(_crossed_levels(below, root))
        _baseline(panel, [words[start] for start in sorted(words)])


def _crossed_levels(below: dict[str, list[str]], root: str) -> int:
    """The levels that edges would cross if each node stood just above its highest child."""
    height: dict[str, int] = {}
    todo = [(root, False)]
    while todo:
        name, children_done = todo.pop()
        children = below.get(name, [])
        if children_done:
            height[name] = max((height[child] + 1 for child in children), default=0)
        elif name not in height:
            height[name] = 0
            todo += [(name, True), *((child, False) for child in children)]
    return sum(max(0, abs(height[a] - height[b]) - 1) for a in below for b in below[a])


def _baseline(panel: Graph, words: Sequence[str]) -> None:
    with panel.subgraph() as row:
        row.attr(rank="same")
        for word in words:
            row.node(word)
        for left, right in pairwise(words):
            row.edge(left, right, style="invis", weight="1")
