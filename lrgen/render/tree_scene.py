"""A tree's picture: each node a row below its parent, and the words on one baseline."""

from __future__ import annotations

from lrgen.render import style
from lrgen.render.dot import Budget
from lrgen.render.scene import GAP, Link, Look, Mark, Scene, spline
from lrgen.render.tree_layout import Node, place
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

ROW = 40


def tree_scene(tree: Tree, nodes: Budget) -> Scene:
    marks: dict[Node, Mark] = {}

    def node(look: Look, text: str, parent: Node | None) -> Node:
        made = Node(text, "phrase" if look is style.PHRASE else "word")
        marks[made] = Mark.of(look, text)
        marks[made].y = marks[parent].y + ROW if parent else marks[made].height / 2
        if parent:
            parent.children.append(made)
        return made

    todo: list[tuple[Tree | Token, Node | None]] = [(tree, None)]
    for part, parent in todo:  # which grows meanwhile
        nodes.spend()
        if isinstance(part, Token):
            node(style.WORD, part.text, node(style.CATEGORY, part.symbol, parent))
            continue
        phrase = node(style.PHRASE, part.symbol, parent)
        todo += [(child, phrase) for child in part.parts]
        if not part.parts:
            node(style.CATEGORY, "ε", phrase)

    baseline = max(mark.y for mark in marks.values())
    for box in place(next(iter(marks)), lambda node: marks[node].width, GAP):
        marks[box.node].x = box.centre
        if marks[box.node].look is style.WORD:
            marks[box.node].y = baseline
    links = [_link(marks[above], marks[below]) for above in marks for below in above.children]
    return Scene(list(marks.values()), links).fit()


def _link(parent: Mark, child: Mark) -> Link:
    look = style.TO_WORD if child.look is style.WORD else {}
    return Link(parent, child, spline([parent.bottom, child.top]), look)
