"""A packed forest's picture. An ambiguous node has a diamond for each derivation.

A node stands just above its highest child. An edge has its own slot in each row that it passes, so
it never runs behind a node or along another edge, and its own place on top of its child.
"""

from __future__ import annotations

from itertools import cycle, pairwise

from lrgen.render import style
from lrgen.render.scene.dot import PictureBudget
from lrgen.render.scene.layers import LayerSlot, Rows, arrange
from lrgen.render.scene.scene import GAP, Link, Mark, Point, Scene, spline
from lrgen.render.tree.scene import token_span
from lrgen.trees.forest.forest import Forest, Phrase
from lrgen.trees.tokens import Token

LEAST_SPACE = 18
MOST_SPACE = 120
"""The space between rows, which grows with the horizontal length of the edges."""
ASIDE = 8
"""How far apart the edges arrive at a node that is wide enough."""

Children = dict[Mark, list[Mark]]
Route = tuple[Mark, Mark, list[LayerSlot]]
"""An edge's parent and child, and its slots from the top down."""


def forest_scene(forest: Forest, edges: PictureBudget, passes: PictureBudget) -> Scene:
    children, words = _graph(forest, edges)
    level = _levels(children)
    rows: Rows = [[] for _ in range(max(level.values()) + 1)]
    slots = {mark: LayerSlot(mark.width + GAP) for mark in (*words, *children)}
    for mark, slot in slots.items():
        rows[level[mark]].append(slot)
    routes: list[Route] = []
    for parent in children:
        for child in children[parent]:
            low, high = sorted((parent, child), key=level.__getitem__)
            route = [slots[high]]
            for row in range(level[high] - 1, level[low], -1):
                passes.spend()
                route.append(LayerSlot(0))
                rows[row].append(route[-1])
            route.append(slots[low])
            for above, below in pairwise(route):
                if below not in above.below:
                    above.below.append(below)
                    below.above.append(above)
            routes.append((parent, child, route))
    for word in rows[0]:
        word.width = max(word.width, sum(category.width for category in word.above))
    arrange(rows, GAP)
    bands = _bands(rows, {slot: mark.height for mark, slot in slots.items()})
    for mark, slot in slots.items():
        mark.x, mark.y = slot.x, sum(bands[slot]) / 2
    links = _links(children, routes, bands)
    return Scene(list(slots), links).fit()


def _graph(forest: Forest, edges: PictureBudget) -> tuple[Children, list[Mark]]:
    """Each node's children, the root first; and the words and the εs in their order."""
    children: Children = {}
    known: dict[object, Mark] = {}
    words: dict[int, Mark] = {}
    empties: list[tuple[int, Mark]] = []
    todo: list[tuple[Phrase, Mark]] = []

    def new(mark: Mark, *below: Mark) -> Mark:
        children[mark] = list(below)
        return mark

    def mark_of(part: Phrase | Token) -> Mark:
        key = part if isinstance(part, Phrase) else (part.symbol, part.start)
        start, end = token_span(forest._arena, part.start, part.end)
        if key not in known and isinstance(part, Phrase):
            known[key] = new(Mark.of(style.INNER_NODE, part.symbol).about(start, end))
            known[key].details = [f"{start}\N{EN DASH}{end}"]
            todo.append((part, known[key]))
        elif key not in known and isinstance(part, Token):
            if part.start not in words:
                words[part.start] = new(Mark.of(style.WORD, part.text).about(start, end))
                words[part.start].details = [f"{start}\N{EN DASH}{end}"]
            category = Mark.of(style.CATEGORY, part.symbol).about(start, end)
            known[key] = new(category, words[part.start])
        return known[key]

    mark_of(forest.root)
    for node, mark in todo:  # the list grows during the loop
        derivations = []
        for rule, parts in node.readings():
            edges.spend(max(1, len(parts)))
            if not parts:
                empties.append((node.start, new(Mark.of(style.CATEGORY, "ε"))))
            derivations.append((rule, [*map(mark_of, parts)] or [empties[-1][1]]))
        mark.data["rule"] = derivations[0][0]
        if len(derivations) == 1:
            children[mark] = derivations[0][1]
        else:
            mark.look = style.AMBIGUOUS
            mark.details.append(f"{len(derivations)} readings")
            for rule, below in derivations:
                packed = new(Mark.of(style.PACKED_NODE, f"r{rule}"), *below)
                packed.data = mark.data | {"rule": rule}
                children[mark].append(packed)
    leaves = sorted([*empties, *words.items()], key=lambda leaf: leaf[0])
    return children, [mark for _, mark in leaves]


def _levels(children: Children) -> dict[Mark, int]:
    """Words are 0, their categories 1. An edge that closes a cycle does not count."""
    level: dict[Mark, int] = {}
    todo = [(next(iter(children)), False)]
    while todo:
        mark, children_done = todo.pop()
        if children_done:
            least = 0 if mark.look in (style.WORD, style.CATEGORY) else 2
            level[mark] = max([least, *(level[child] + 1 for child in children[mark])])
        elif mark not in level:
            level[mark] = -1
            todo += [(mark, True), *((child, False) for child in children[mark])]
    for mark in children:
        if mark.look is style.AMBIGUOUS:
            level.update(dict.fromkeys(children[mark], level[mark] - 1))
    return level


def _bands(rows: Rows, heights: dict[LayerSlot, int]) -> dict[LayerSlot, Point]:
    """The top and the bottom of each slot's row."""
    bands: dict[LayerSlot, Point] = {}
    top = 0.0
    for row in reversed(rows):
        bottom = top + max((heights.get(slot, 0) for slot in row), default=0)
        bands.update(dict.fromkeys(row, (top, bottom)))
        reach = max((abs(slot.x - below.x) for slot in row for below in slot.below), default=0)
        top = bottom + min(MOST_SPACE, max(LEAST_SPACE, reach / 3))
    return bands


def _links(children: Children, routes: list[Route], bands: dict[LayerSlot, Point]) -> list[Link]:
    """The edges. Each derivation of an ambiguous node takes a colour, with its diamond."""
    colours = {
        packed: colour
        for mark in children
        if mark.look is style.AMBIGUOUS
        for packed, colour in zip(children[mark], cycle(style.DERIVATIONS))
    }
    arrivals: dict[LayerSlot, list[Route]] = {}
    for edge in sorted(routes, key=lambda edge: edge[2][-2].x):
        arrivals.setdefault(edge[2][-1], []).append(edge)
    links = []
    for slot, arriving in arrivals.items():
        apart = min(ASIDE, max(GAP, slot.width - 2 * GAP) / len(arriving))
        for index, (parent, child, route) in enumerate(arriving):
            link = _link(parent, child, route, bands, apart * (index - (len(arriving) - 1) / 2))
            if link.look is not style.CYCLE and (colour := colours.get(parent, colours.get(child))):
                link.look = {**link.look, "color": colour}
            links.append(link)
    for packed, colour in colours.items():
        packed.look = {**packed.look, "color": colour, "style": "filled"}
        packed.look["fillcolor"] = style.tint(colour)
    return links


def _link(
    parent: Mark, child: Mark, route: list[LayerSlot], bands: dict[LayerSlot, Point], aside: float
) -> Link:
    high, low = sorted((parent, child), key=lambda mark: mark.y)
    through = [(slot.x, y) for slot in route[:-1] for y in bands[slot]][1:]
    arrival = [(low.x + aside, y) for y in (bands[route[-1]][0], low.top[1])]
    path = spline(list(dict.fromkeys([high.bottom, *through, *arrival])), 0.2)
    if low is parent:
        return Link(parent, child, path[::-1], style.CYCLE)
    if child.look is style.PACKED_NODE:
        return Link(parent, child, path, style.TO_PACKED_NODE)
    return Link(parent, child, path, style.TO_WORD if child.look is style.WORD else {})
