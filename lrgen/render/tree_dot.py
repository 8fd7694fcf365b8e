"""Pictures of trees and of packed forests. We place everything, and Graphviz only draws it."""

from __future__ import annotations

import math
from collections.abc import Iterable

from lrgen.render import style
from lrgen.render.dot import Budget, Graph, label, new_graph
from lrgen.render.forest_scene import forest_scene
from lrgen.render.scene import Point, Scene, text_width
from lrgen.render.text import shorten
from lrgen.render.tree_scene import tree_scene
from lrgen.trees.forest import Forest
from lrgen.trees.tree import Tree

MOST_TREE_NODES = 10_000
MOST_FOREST_EDGES = 2000
MOST_PASSES = 30_000
"""A forest's edge takes room in each row that it passes."""
PADDING = 12
CAPTION = 24


class Stage:
    """Lays out trees and forests, within limits that hold for all of them together."""

    def __init__(self, share: float = 1) -> None:
        hint = "draw less input, or print the trees as text"
        self._nodes = Budget(int(share * MOST_TREE_NODES), "tree nodes", hint)
        hint = "draw a shorter input, or single trees with --nth or --limit"
        self._edges = Budget(int(share * MOST_FOREST_EDGES), "forest edges", hint)
        self._passes = Budget(int(share * MOST_PASSES), "rows passed by forest edges", hint)

    def scene(self, drawing: Tree | Forest) -> Scene:
        if isinstance(drawing, Forest) and drawing.ambiguous:
            return forest_scene(drawing, self._edges, self._passes)
        return tree_scene(drawing if isinstance(drawing, Tree) else drawing.best(), self._nodes)


def trees_dot(drawings: Iterable[tuple[str, Tree | Forest]]) -> str:
    """One picture of all the trees and forests, each under its caption; empty if there are none."""
    stage = Stage()
    panels = [(shorten(caption, 70), stage.scene(drawing)) for caption, drawing in drawings]
    if not panels:
        return ""
    # The engine `nop2` keeps the given places, and plain `dot` obeys `layout`.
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
                centre = _place((middle, top + height / 2))
                graph.node(f"frame{number}", "", pos=centre, **_size(width, height), **style.FRAME)
            if caption:
                centre = _place((middle, top + PADDING + 6))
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
        centre = _place((mark.x, mark.y), corner)
        graph.node(name, label(*mark.lines), pos=centre, **size, **mark.look)
    for link in scene.links:
        path = [_place(point, corner) for point in link.path]
        if link.look is style.CYCLE:
            x, y = link.path[-1]
            path = [f"e,{path[-1]}", *path[:-1], _place((x + 2, y + 6), corner)]
        graph.edge(names[link.parent], names[link.child], pos=" ".join(path), **link.look)


def _place(point: Point, corner: Point = (0, 0)) -> str:
    return f"{round(corner[0] + point[0])},{-round(corner[1] + point[1])}"


def _size(width: float, height: float) -> dict[str, str]:
    return {"width": f"{width / 72:.2f}", "height": f"{height / 72:.2f}"}
