"""Where the nodes of a tree go, with the leaves on one baseline.

Each subtree has a strip of its own, as wide as its label or its children need, so nothing overlaps
and no two edges cross. The unit is the caller's: columns of a terminal, or pixels.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeVar

Role = Literal["phrase", "focus", "word", "category", "mark", "empty"]
"""`focus` is a highlighted inner node, and `category` a nonterminal left as a leaf."""

MOST_CHILDREN = 12
"""Of a node that is drawn in a report."""
_Child = TypeVar("_Child")


@dataclass(eq=False, repr=False)
class LayoutNode:
    label: str
    role: Role
    children: list[LayoutNode] = field(default_factory=list)


@dataclass(eq=False, repr=False)
class Box:
    """A node and its strip."""

    node: LayoutNode
    children: list[Box] = field(default_factory=list)
    left: int = 0
    width: int = 0
    centre: int = 0
    """Where the label goes: over the children, if it has room there."""
    level: int = 0
    """0 for a leaf. An inner node is one above its highest child."""

    @property
    def branches(self) -> list[Box]:
        """The children that an edge leads to."""
        return [child for child in self.children if child.node.role != "mark"]


def place(root: LayoutNode, measure: Callable[[LayoutNode], int], gap: int) -> list[Box]:
    """A box for each node, every parent before its children."""

    def span(boxes: list[Box]) -> int:
        return sum(box.width + gap for box in boxes) - gap

    boxes = [Box(root)]
    for box in boxes:
        box.children = [Box(child) for child in box.node.children]
        boxes += box.children
    for box in reversed(boxes):
        box.width = max(measure(box.node), span(box.children))
        box.level = max((child.level + 1 for child in box.children), default=0)
    for box in boxes:
        left = box.left + (box.width - span(box.children)) // 2
        for child in box.children:
            child.left = left
            left += child.width + gap
    for box in reversed(boxes):
        below, half = box.branches, measure(box.node) // 2
        target = (below[0].centre + below[-1].centre) // 2 if below else 0
        box.centre = min(max(target, box.left + half), box.left + box.width - half)
    return boxes


def abridged(children: tuple[_Child, ...]) -> tuple[_Child | None, ...]:
    """A long row of children, with None in place of its middle."""
    half = MOST_CHILDREN // 2
    is_short = len(children) <= MOST_CHILDREN + 1
    return children if is_short else (*children[:half], None, *children[-half:])
