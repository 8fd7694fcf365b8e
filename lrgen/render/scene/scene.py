"""A picture that is already laid out, in points from the top left corner."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise

from lrgen.base.diagnostics import display_width
from lrgen.render.text import shorten

Point = tuple[float, float]
Look = dict[str, str]

LONGEST_WORD = 60
LINE = 14
GAP = 10
DETAIL_SIZE = 10
"""The font of a node's features. Their lines are `DETAIL_LINE` apart."""
DETAIL_LINE = 12


@dataclass(eq=False)
class Mark:
    """A node of the picture. `x` and `y` are its centre."""

    lines: list[str]
    look: Look
    x: float = 0
    y: float = 0
    details: list[str] = field(default_factory=list)
    """Smaller lines under the others, which are then bold."""
    data: dict[str, int] = field(default_factory=dict)
    """For a page's scripts: the node's `start` and `end` as token indexes, and its `rule`."""

    @classmethod
    def of(cls, look: Look, *lines: str) -> Mark:
        return cls([shorten(line, LONGEST_WORD) for line in lines], look)

    def about(self, start: int, end: int, rule: int | None = None) -> Mark:
        self.data = {"start": start, "end": end} | ({} if rule is None else {"rule": rule})
        return self

    @property
    def width(self) -> int:
        small = (text_width(line) * DETAIL_SIZE // 12 for line in self.details)
        text = max([*map(text_width, self.lines), *small])
        return text + text % 2 + (4 if self.look["shape"] == "plaintext" else 16) + self.rim * 2

    @property
    def height(self) -> int:
        diamond = self.look["shape"] == "diamond"
        text = LINE * len(self.lines) + DETAIL_LINE * len(self.details)
        return text + (14 if diamond else 6) + self.rim * 2

    @property
    def rim(self) -> int:
        """The room that a second border takes."""
        return 4 if "peripheries" in self.look else 0

    @property
    def top(self) -> Point:
        return self.x, self.y - self.height / 2

    @property
    def bottom(self) -> Point:
        return self.x, self.y + self.height / 2


@dataclass
class Link:
    parent: Mark
    child: Mark
    path: list[Point]
    """A Bézier spline: its start, then three points for each piece."""
    look: Look


@dataclass
class Scene:
    marks: list[Mark] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    width: float = 0
    height: float = 0

    def fit(self) -> Scene:
        xs = [mark.x + mark.width / 2 for mark in self.marks]
        self.width = max(xs + [x for link in self.links for x, _ in link.path])
        self.height = max(mark.bottom[1] for mark in self.marks)
        return self


def spline(points: list[Point], stiffness: float = 0) -> list[Point]:
    """A path through the points. With stiffness it passes each of them vertically."""
    path = points[:1]
    for (x, y), (to_x, to_y) in pairwise(points):
        pull = (to_y - y) * stiffness
        path += [(x, y + pull), (to_x, to_y - pull), (to_x, to_y)]
    return path


def text_width(text: str) -> int:
    """An upper bound for 12-point Helvetica, plain or bold. It is the same on every machine."""
    return sum(map(_character_width, text))


def _character_width(character: str) -> int:
    if character in "MWmw@%":
        return 12
    if character.isascii():
        return 9 if character.isupper() or character == "&" else 7
    return min(13, 9 * display_width(character))
