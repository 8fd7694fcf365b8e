"""A small tree for a terminal: its leaves on a line, and a bracket under each inner node."""

from __future__ import annotations

from collections.abc import Iterator

from lrgen.base.diagnostics import display_width
from lrgen.render.styled import plain, styled, wrap
from lrgen.render.tree.layout import Box, LayoutNode, place

_BRACKET = len("└  ┘")


def bracket_lines(root: LayoutNode, width: int) -> list[str]:
    """A tree wider than `width` becomes an outline instead, with an inner node on each line."""
    boxes = place(root, _measure, gap=1)
    if boxes[0].width > width:
        return list(_outline(root, width))
    lines = [""] * (boxes[0].level + 1)
    for box in sorted(boxes, key=lambda box: box.left):
        lines[box.level] += " " * (box.left - display_width(lines[box.level])) + _drawn(box)
    return lines


def _measure(node: LayoutNode) -> int:
    return display_width(node.label) + _BRACKET * bool(node.children)


def _drawn(box: Box) -> str:
    if not box.children:
        return box.node.label
    start, line, end = "╘═╛" if box.node.role == "focus" else "└─┘"
    spare = box.width - _measure(box.node)
    return f"{start}{line * (spare // 2)} {box.node.label} {line * (spare - spare // 2)}{end}"


def _outline(root: LayoutNode, width: int) -> Iterator[str]:
    todo = [(root, 0)]
    while todo:
        node, depth = todo.pop()
        parts = (
            f"[{child.label.partition(' → ')[0]}]" if child.children else child.label
            for child in node.children
        )
        lead = " " * min(2 * depth, width // 2) + ("╘ " if node.role == "focus" else "└ ")
        text = styled(f"{node.label} → {' '.join(parts)}")
        yield from plain(wrap(text, width, lead, " " * (len(lead) + 4)))
        todo += ((child, depth + 1) for child in reversed(node.children) if child.children)
