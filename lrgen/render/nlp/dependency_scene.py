"""A picture of dependencies: the words in a row, and an arrow from each head to its dependents."""

from __future__ import annotations

from lrgen.render import style
from lrgen.render.nlp.feature_labels import feature_labels
from lrgen.render.nlp.heads import DependencyWord, words_of
from lrgen.render.scene.scene import GAP, Link, Mark, Scene, spline
from lrgen.trees.tree import Tree

STEP = 30
"""From one level of arcs to the next, with room for a label."""
ASIDE = 9
"""The offset of a word's outgoing arcs from its middle, where its incoming arc ends."""
CORNER = 8


def dependency_scene(tree: Tree) -> Scene:
    words = words_of(tree)
    if not words:
        return Scene([Mark(["ε"], style.CATEGORY, GAP, GAP)]).fit()
    levels = _levels(words)
    floor = (max(levels.values()) + 1) * STEP
    texts = {word: Mark.of(style.WORD, word.token.text) for word in words}
    labels = {w: Mark.of(style.CATEGORY if w.link else style.REMARK, w.relation) for w in words}
    scene, right = Scene([*texts.values(), *labels.values()]), 0.0
    for word, text in texts.items():
        box = Mark.of(style.ENTRY, word.category)
        box.details = feature_labels(word.features)
        half = max(text.width, box.width, labels[word].width * (word.head is None)) / 2
        arcs = [(each, each) for each in word.dependents] + [(word.head or word, word)]
        room = (
            texts[end].x + labels[named].width for end, named in arcs if end.number < word.number
        )
        text.x = max(right + half, max(room, default=0) + ASIDE + CORNER)
        text.y, right = floor + text.height / 2, text.x + half + GAP
        box.x, box.y = text.x, text.bottom[1] + 2 + box.height / 2
        scene.marks += [box] * bool(word.category)
    for word, label in labels.items():
        text, top = texts[word], floor - levels[word] * STEP
        label.x, label.y = text.x, top - label.height / 2
        if word.head is None:
            scene.links.append(Link(label, text, spline([label.bottom, text.top]), style.UNNAMED))
        else:
            scene.links.append(arc := _arc(texts[word.head], text, top, bool(word.link)))
            label.x = (arc.path[0][0] + text.x) / 2
    return scene.fit()


def _levels(words: list[DependencyWord]) -> dict[DependencyWord, int]:
    """How high the arc to each word goes: just over all those that it spans. Arcs never cross."""
    order = [word for word in words if word.head is None]
    for word in order:  # the list grows during the loop
        order += word.dependents
    levels: dict[DependencyWord, int] = {}
    # The highest arc among a word's descendants, on its left or on its right.
    highest: dict[tuple[DependencyWord, bool], int] = {}
    for word in reversed(order):
        for is_left in (True, False):
            side = [each for each in word.dependents if (each.number < word.number) == is_left]
            height = 0
            for each in reversed(side) if is_left else side:
                levels[each] = 1 + max(height, highest[each, not is_left])
                height = max(levels[each], highest[each, is_left])
            highest[word, is_left] = height
    levels[order[0]] = 1 + max(levels.values(), default=0)
    return levels


def _arc(head: Mark, dependent: Mark, top: float, is_named: bool) -> Link:
    way = 1 if head.x < dependent.x else -1
    start, end = head.x + way * ASIDE, dependent.x
    path = [
        *spline([(start, head.top[1]), (start, top + CORNER)]),
        *[(start, top)] * 2,
        *spline([(start + way * CORNER, top), (end - way * CORNER, top)]),
        *[(end, top)] * 2,
        *spline([(end, top + CORNER), dependent.top]),
    ]
    return Link(head, dependent, path, style.NAMED if is_named else style.UNNAMED)
