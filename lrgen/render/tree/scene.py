"""A tree's picture: each node a row below its parent, and the words on one baseline."""

from __future__ import annotations

from bisect import bisect_left
from itertools import accumulate

from lrgen.render import style
from lrgen.render.nlp.feature_labels import feature_labels
from lrgen.render.nlp.heads import HeadedNode, parts_of
from lrgen.render.scene.scene import GAP, Link, Look, Mark, Scene, spline
from lrgen.render.tree.layout import LayoutNode, place
from lrgen.trees.featured import FeatureTree
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Arena, Tree

SPACE = 20
"""The space between rows. It is doubled in a tree with features, whose boxes are wider."""


def tree_scene(tree: Tree, with_heads: bool = False) -> Scene:
    """A tree with features always shows its heads."""
    has_features = isinstance(tree, FeatureTree)
    marks: dict[LayoutNode, Mark] = {}
    depths: dict[LayoutNode, int] = {}
    heads: set[LayoutNode] = set()
    made: dict[HeadedNode | None, LayoutNode] = {}

    def node(look: Look, text: str, parent: LayoutNode | None) -> LayoutNode:
        new = LayoutNode(text, "phrase" if look is style.INNER_NODE else "word")
        marks[new], depths[new] = Mark.of(look, text), depths[parent] + 1 if parent else 0
        if parent:
            parent.children.append(new)
        return new

    for part in sorted(parts_of(tree), key=lambda part: part.depth):
        item, parent = part.node, made.get(part.parent)
        span = (part.words.start, part.words.stop)
        if tree._arena:  # it also counts the tokens that the tree drops
            span = token_span(tree._arena, item.start, item.end)
        if isinstance(item, Token) and item.anonymous and has_features:
            marks[node(style.WORD, item.text, parent)].about(*span)
            continue
        is_starred = part.is_starred and (with_heads or has_features)
        title = f"{part.link}: " * bool(part.link) + item.symbol + "*" * is_starred
        look = style.ENTRY if item.features else style.CATEGORY
        made[part] = new = node(
            look if isinstance(item, Token) else style.INNER_NODE, title, parent
        )
        marks[new].details = feature_labels(item.features)
        marks[new].about(*span, item.rule if isinstance(item, Tree) else None)
        if is_starred:
            heads.add(new)
        if isinstance(item, Token):
            marks[node(style.WORD, item.text, new)].about(*span)
        elif not part.children:
            node(style.CATEGORY, "ε", new)

    heights = [0] * (max(depths.values()) + 1)
    for each, mark in marks.items():
        heights[depths[each]] = max(heights[depths[each]], mark.height)
    tops = [0, *accumulate(height + SPACE * (1 + has_features) for height in heights)]
    for box in place(next(iter(marks)), lambda node: marks[node].width, GAP):
        mark = marks[box.node]
        row = len(heights) - 1 if mark.look is style.WORD else depths[box.node]
        mark.x, mark.y = box.centre, tops[row] + mark.height / 2
    links = [
        _link(mark, marks[below], below in heads, tops[depths[above]] + heights[depths[above]])
        for above, mark in marks.items()
        for below in above.children
    ]
    return Scene(list(marks.values()), links).fit()


def token_span(arena: Arena, start: int, end: int) -> tuple[int, int]:
    """The indexes of the tokens between two offsets."""
    return bisect_left(arena.tokens.starts, start), bisect_left(arena.tokens.starts, end)


def _link(parent: Mark, child: Mark, is_head: bool, floor: float) -> Link:
    """An edge. It first drops to the bottom of its parent's row, to clear any taller box."""
    look = style.TO_WORD if child.look is style.WORD else style.TO_HEAD if is_head else {}
    points = dict.fromkeys([parent.bottom, (parent.x, floor), child.top])
    return Link(parent, child, spline(list(points)), look)
