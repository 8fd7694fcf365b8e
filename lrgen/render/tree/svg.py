"""The measures of a tree in pixels, for the `tree` macro of `templates/parts.html`."""

from __future__ import annotations

from typing import NamedTuple

from lrgen.base.diagnostics import display_width
from lrgen.render.tree.layout import Box, LayoutNode, place

CHARACTER = 8
"""A little more than a character of the style sheet's 13-pixel monospaced font takes."""
ROW = 40
HALF_LABEL = 11
MARGIN = 4


class Label(NamedTuple):
    text: str
    role: str
    x: int
    y: int
    width: int
    edges: str
    """An SVG path to the children."""
    reach: tuple[int, int]
    """The left and the width of the subtree."""


class TreeDrawing(NamedTuple):
    width: int
    height: int
    labels: list[Label]


def draw(root: LayoutNode) -> TreeDrawing:
    boxes = place(root, _measure, gap=CHARACTER)

    def y(box: Box) -> int:
        return MARGIN + HALF_LABEL + (boxes[0].level - box.level) * ROW

    def edges(box: Box) -> str:
        bar, ends = y(box) + ROW // 2, [MARGIN + each.centre for each in (box, *box.branches)]
        stem = f"M{ends[0]} {y(box) + HALF_LABEL}V{bar}M{min(ends)} {bar}H{max(ends)}"
        drops = (f"M{MARGIN + c.centre} {bar}V{y(c) - HALF_LABEL}" for c in box.branches)
        return stem + "".join(drops)

    def label(box: Box) -> Label:
        node, reach = box.node, (MARGIN + box.left, box.width)
        x = MARGIN + box.centre
        return Label(node.label, node.role, x, y(box), _measure(node), edges(box), reach)

    height = boxes[0].level * ROW + 2 * (HALF_LABEL + MARGIN)
    return TreeDrawing(boxes[0].width + 2 * MARGIN, height, list(map(label, boxes)))


def _measure(node: LayoutNode) -> int:
    return CHARACTER * (display_width(node.label) + 2 * bool(node.children))
