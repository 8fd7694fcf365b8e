"""For the step-through page: a run's stacks and tree nodes, each stored once for all its steps.

What was built before the first step shown is included only to a fixed depth, so the size depends on
the number of steps and not on the input.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from itertools import islice

from lrgen.render.text import Json, shorten
from lrgen.render.trace.forest import forest_data
from lrgen.render.trace.narration import Narrator
from lrgen.render.trace.text import tag_text
from lrgen.runtime.stacks import Frame, GssNode, Piece
from lrgen.trees.arena import (
    RULE,
    Node,
    alternatives_of,
    children_of,
    end_of,
    is_intermediate,
    start_of,
)

MOST_CELLS = 24
MOST_TOPS = 16
MOST_OLD_VERTICES = 60
MOST_OLD_EDGES = 8
MOST_DERIVATIONS = 10
MOST_NODES = 2500
LONGEST_NAME = 24

LabelledNode = tuple[Node, int]
"""A node with its symbol, which a token does not tell by itself."""


class NodeTable:
    """The nodes of the trees or the forest, with the words' categories as leaves."""

    def __init__(self, narrator: Narrator, shown: list[int]) -> None:
        self.narrator, self.shown = narrator, shown
        self.grammar, self.records = narrator.grammar, narrator.trace.arena.records
        self._indices: dict[LabelledNode, int] = {}
        self._nodes: list[LabelledNode] = []

    def add(self, node: Node, symbol: int) -> int:
        if (node, symbol) not in self._indices:
            self._indices[node, symbol] = len(self._nodes)
            self._nodes.append((node, symbol))
        return self._indices[node, symbol]

    def table(self) -> list[Json]:
        """Every node with its derivations: a packed node, children and a rule. Call this last."""
        entries = []
        for node, symbol in self._nodes:  # the list grows during the loop
            entry: Json = {
                "symbol": shorten(self.grammar.names[symbol], LONGEST_NAME),
                "words": self.narrator.words(node),
                "span": (start_of(self.records, node), end_of(self.records, node)),
            }
            if not self._is_visible(node):
                entry["hidden"] = True
            elif node >= 0 and len(self._nodes) > MOST_NODES:
                entry["readings"] = []
            elif node >= 0:
                found = sorted(islice(self._derivations(node), MOST_DERIVATIONS + 1))
                entry["readings"] = [
                    (born, [self.add(*part) for part in parts if self._is_visible(part[0])], rule)
                    for born, parts, rule in found[:MOST_DERIVATIONS]
                ]
                if len(found) > MOST_DERIVATIONS:
                    entry["moreFrom"] = found[-1][0]
            entries.append(entry)
        return entries

    def _is_visible(self, node: Node) -> bool:
        start = start_of(self.records, node)
        index = bisect_left(self.shown, start)
        end = max(end_of(self.records, node), start + 1)
        return index < len(self.shown) and self.shown[index] < end

    def _derivations(self, node: Node) -> Iterator[tuple[int, list[LabelledNode], int]]:
        """A node's derivations, oldest first, with GLR's intermediate nodes spliced in."""
        records = self.records
        for first in sorted(alternatives_of(records, node)):
            rule = self.grammar.rules[records[first + RULE]]
            todo = [(first, list(children_of(records, first)))]
            while todo:
                born, children = todo.pop()
                if children and is_intermediate(records, children[-1]):
                    for rest in sorted(alternatives_of(records, children[-1]), reverse=True):
                        todo.append(
                            (max(born, rest), [*children[:-1], *children_of(records, rest)])
                        )
                else:
                    yield born, list(zip(children, rule.rhs, strict=True)), rule.number


class PlainStacks:
    """The cells of LR and shift-first, and the subtrees in the input. Each links to the next."""

    def __init__(self, narrator: Narrator, nodes: NodeTable) -> None:
        self.narrator, self.nodes = narrator, nodes
        self.frames: dict[Frame, int] = {}
        self.pieces: dict[Piece, int] = {}

    def after(self, number: int) -> Json:
        step = self.narrator.step(number) if number else None
        top, front = (step.stack or Frame(), step.front) if step else (Frame(), None)
        for frame in islice(top.downwards(), MOST_CELLS):
            self.frames.setdefault(frame, len(self.frames))
        for piece in islice(front.onwards(), MOST_CELLS) if front else ():
            self.pieces.setdefault(piece, len(self.pieces))
        entry: Json = {"top": self.frames[top], "front": front and self.pieces[front]}
        if step and step.target is not None:
            entry["made"] = self.nodes.add(top.node, top.symbol)
        return entry

    def tables(self) -> Json:
        pieces = [
            {
                "phrase": self.nodes.add(piece.node, piece.symbol) if piece.node >= 0 else None,
                "next": piece.rest and self.pieces.get(piece.rest),
            }
            for piece in self.pieces
        ]
        return {"frames": list(map(self._frame, self.frames)), "pieces": pieces}

    def _frame(self, frame: Frame) -> Json:
        entry: Json = {"state": frame.state}
        if frame.below:
            entry["phrase"] = self.nodes.add(frame.node, frame.symbol)
            entry["next"] = self.frames.get(frame.below)
        if frame.tag:
            rules = map(self.narrator.grammar.rule_text, frame.tag.rules[:2])
            entry["tag"] = (tag_text(frame.tag.rules), shorten("; ".join(rules), 48))
        return entry


class GraphStack:
    """The GSS nodes. An edge is its lower node, its tree node, and the step that adds it."""

    def __init__(self, narrator: Narrator, nodes: NodeTable) -> None:
        self.narrator, self.nodes = narrator, nodes
        self.access = narrator.trace.table.automaton.access
        self.vertices: dict[GssNode, int] = {}
        self.born: dict[GssNode, list[int]] = {}

    def after(self, number: int) -> Json:
        if not number:
            first = self.narrator.step(1).origin or GssNode(0, 0, 0)
            return {"tops": [self._add(first)]}
        step, tops = self.narrator.step(number), self.narrator.tops(number)
        for head, count in step.heads:
            born = self.born.setdefault(head, [])
            born += [number] * (count - len(born))
        entry: Json = {"tops": list(map(self._add, tops[:MOST_TOPS]))}
        if len(tops) > MOST_TOPS:
            entry["moreTops"] = len(tops) - MOST_TOPS
        if step.origin:
            entry["origin"] = self._add(step.origin)
        if step.vertex and step.edge:
            entry["edge"] = (self._add(step.vertex), self._add(step.edge.below))
            entry["made"] = self.nodes.add(step.edge.node, self.access[step.vertex.state])
        return entry

    def tables(self) -> Json:
        todo, entries = list(self.vertices), []
        most, start = len(todo) + MOST_OLD_VERTICES, self.narrator.trace.numbers.start
        for vertex in todo:  # the list grows during the loop
            born = self.born.get(vertex, [0] * len(vertex.edges))
            old = bisect_left(born, start)
            edges = []
            for index in range(max(0, old - MOST_OLD_EDGES), len(born)):
                below, node = vertex.edges[index]
                if below not in self.vertices and len(todo) < most:
                    todo.append(below)
                    self._add(below)
                if below in self.vertices:
                    label = self.nodes.add(node, self.access[vertex.state])
                    edges.append((self.vertices[below], label, born[index]))
            symbol = shorten(self.narrator.symbol_into(vertex.state), LONGEST_NAME)
            entry: Json = {"state": vertex.state, "symbol": symbol, "level": vertex.level}
            entries.append(entry | {"edges": edges, "cut": len(edges) < len(born)})
        return {"vertices": entries, "forest": forest_data(self.narrator)}

    def _add(self, vertex: GssNode) -> int:
        return self.vertices.setdefault(vertex, len(self.vertices))
