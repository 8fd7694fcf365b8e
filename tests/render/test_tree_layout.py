"""Trees laid out with their leaves on a baseline."""

import random
from itertools import pairwise

from lrgen.base.diagnostics import display_width
from lrgen.render.tree.brackets import bracket_lines
from lrgen.render.tree.layout import LayoutNode, place
from lrgen.render.tree.svg import draw


def words(text):
    return [LayoutNode(word, "word") for word in text.split()]


def random_tree(rng):
    nodes = [LayoutNode("w" * rng.randint(1, 9), "word") for _ in range(rng.randint(2, 12))]
    while len(nodes) > 1:
        start = rng.randrange(len(nodes))
        span = slice(start, start + rng.randint(1, 3))
        nodes[span] = [LayoutNode("P" * rng.randint(1, 25), "phrase", nodes[span])]
    return nodes[0]


def test_children_lie_in_order_inside_their_parent_and_below_it():
    rng = random.Random(3)
    for _ in range(200):
        for box in place(random_tree(rng), lambda node: 2 * len(node.label), gap=3):
            half = len(box.node.label)
            assert box.left + half <= box.centre <= box.left + box.width - half
            assert (box.level == 0) == (not box.children)
            assert all(a.left + a.width + 3 == b.left for a, b in pairwise(box.children))
            for child in box.children:
                assert box.left <= child.left <= box.left + box.width - child.width
                assert child.level < box.level


def test_brackets_lie_under_their_words_in_any_script():
    tree = LayoutNode(
        "S", "phrase", [*words("나는"), LayoutNode("VP", "focus", words("saw 나무를"))]
    )
    assert bracket_lines(tree, 80) == ["나는 saw 나무를", "     ╘══ VP ══╛", "└───── S ─────┘"]


def test_a_tree_too_wide_becomes_an_outline_that_loses_no_word():
    leaves = [f"word{number}" for number in range(30)]
    tree = LayoutNode(
        "S", "phrase", [LayoutNode("A", "focus", words(" ".join(leaves))), *words("end")]
    )
    lines = bracket_lines(tree, 40)
    assert max(map(display_width, lines)) <= 40
    assert {*leaves, "end"} <= set(" ".join(lines).split())


def test_a_deep_tree_needs_no_recursion():
    tree = LayoutNode("x", "word")
    for _ in range(3000):
        tree = LayoutNode("L", "phrase", [tree, *words("x")])
    drawing = draw(tree)
    assert len({label.y for label in drawing.labels if label.role == "word"}) == 1
    assert len(bracket_lines(tree, 100)) == 3000
