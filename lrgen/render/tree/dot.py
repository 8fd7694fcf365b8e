"""Pictures of trees and of packed forests. We place everything, and Graphviz only draws it."""

from __future__ import annotations

import math
from collections.abc import Iterable

from lrgen.render import style
from lrgen.render.nlp.dependency_scene import dependency_scene
from lrgen.render.scene.dot import Graph, PictureBudget, cell, grid, label, markup, new_graph
from lrgen.render.scene.scene import DETAIL_LINE, DETAIL_SIZE, Mark, Point, Scene, text_width
from lrgen.render.text import shorten
from lrgen.render.tree.forest_scene import forest_scene
from lrgen.render.tree.scene import tree_scene
from lrgen.render.tree.values import with_values_as_tokens
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tree import Tree

MOST_TREE_NODES = 10_000
MOST_FOREST_EDGES = 2000
MOST_PASSES = 30_000
"""A forest's edge takes room in each row that it passes."""
PADDING = 12
CAPTION = 24


class SceneBuilder:
    """Lays out trees and forests, within limits that hold for all of them together."""

    def __init__(self, share: float = 1) -> None:
        hint = "draw less input, or print the trees as text"
        self._nodes = PictureBudget(int(share * MOST_TREE_NODES), "tree nodes", hint)
        hint = "draw a shorter input, or single trees with --nth or --limit"
        self._edges = PictureBudget(int(share * MOST_FOREST_EDGES), "forest edges", hint)
        self._passes = PictureBudget(int(share * MOST_PASSES), "rows passed by forest edges", hint)

    def scene(self, drawing: Tree | Forest, view: str = "") -> Scene:
        """`view` is `dependency`, `phrase` or `long` (which mark the heads), or ""."""
        if isinstance(drawing, Forest) and drawing.ambiguous:
            return forest_scene(drawing, self._edges, self._passes)
        tree = drawing if isinstance(drawing, Tree) else drawing.best()
        for _ in tree.walk():
            self._nodes.spend()
        tree = with_values_as_tokens(tree)
        if view == "dependency":
            return dependency_scene(tree)
        return tree_scene(tree, with_heads=bool(view))


def trees_dot(drawings: Iterable[tuple[str, Tree | Forest]], view: str = "") -> str:
    """One picture of all the trees and forests, each under its caption; empty if there are none."""
    builder = SceneBuilder()
    panels = [(shorten(caption, 70), builder.scene(drawing, view)) for caption, drawing in drawings]
    if not panels:
        return ""
    # The engine `nop2` keeps the given positions, and plain `dot` obeys `layout`.
    graph = new_graph("trees", layout="nop2")
    graph.node_attr.update(margin="0")
    graph.edge_attr["dir"] = "none"
    across, top = math.ceil(math.sqrt(len(panels))), 0.0
    for first in range(0, len(panels), across):
        row, left = panels[first : first + across], 0.0
        height = max(scene.height + CAPTION * bool(text) for text, scene in row) + 2 * PADDING
        for number, (caption, scene) in enumerate(row, first):
            width = max(scene.width, text_width(caption)) + 2 * PADDING
            middle = left + width / 2
            if len(panels) > 1:
                centre = _position((middle, top + height / 2))
                graph.node(f"frame{number}", "", pos=centre, **_size(width, height), **style.FRAME)
            if caption:
                centre = _position((middle, top + PADDING + 6))
                graph.node(f"caption{number}", label(caption), pos=centre, shape="plaintext")
            corner = (middle - scene.width / 2, top + height - PADDING - scene.height)
            _draw(graph, f"p{number}n", scene, corner)
            left += width + PADDING
        top += height + PADDING
    return str(graph.source)


def _draw(graph: Graph, prefix: str, scene: Scene, corner: Point) -> None:
    names = {mark: f"{prefix}{number}" for number, mark in enumerate(scene.marks)}
    for mark, name in names.items():
        size = _size(mark.width - 2 * mark.rim, mark.height - 2 * mark.rim)
        centre = _position((mark.x, mark.y), corner)
        graph.node(name, _label(mark), pos=centre, **size, **mark.look)
    for link in scene.links:
        path = [_position(point, corner) for point in link.path]
        if "dir" in link.look:  # the line stops where its arrowhead starts
            x, y = link.path[-1]
            stop = _position((x + 2, y + 6) if link.look is style.CYCLE else (x, y - 7), corner)
            kept = path[:-1] if link.look is style.CYCLE else [*path[:-2], stop]
            path = [f"e,{path[-1]}", *kept, stop]
        graph.edge(names[link.parent], names[link.child], pos=" ".join(path), **link.look)


def _label(mark: Mark) -> str:
    if not mark.details:
        return label(*mark.lines)
    rows = [cell(markup(line, bold=True)) for line in mark.lines]
    rows += (cell(markup(line, size=DETAIL_SIZE), height=DETAIL_LINE) for line in mark.details)
    return f"<{grid(rows, cellpadding=0)}>"


def _position(point: Point, corner: Point = (0, 0)) -> str:
    return f"{round(corner[0] + point[0])},{-round(corner[1] + point[1])}"


def _size(width: float, height: float) -> dict[str, str]:
    return {"width": f"{width / 72:.2f}", "height": f"{height / 72:.2f}"}
