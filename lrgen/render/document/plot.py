"""Scatter plots against input length, laid out for `templates/parts.html` to draw."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

LEFT, RIGHT, TOP, BOTTOM = 56, 344, 12, 188
"""The frame, in a picture of 360 by 230."""
WIDEST_LINEAR = 50
"""The ratio of the largest value to the smallest past which a scale is logarithmic."""

_MARKERS = (
    ("blue", "M-5-5h10v10h-10z"),
    ("vermilion", "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0"),
    ("green", "M-3.5-3.5l7 7m0-7l-7 7"),
    ("orange", "M0-5l5 9h-10z"),
    ("ink", "M0-6l6 6l-6 6l-6-6z"),
    ("muted", "M-5 0h10M0-5v10"),
)


class Series(NamedTuple):
    name: str
    colour: str
    marker: str
    """An SVG path around the origin."""
    points: list[tuple[int, int]]


class Tick(NamedTuple):
    at: int
    label: str
    exponent: str = ""


@dataclass(frozen=True)
class Plot:
    title: str
    note: str
    series: list[Series]
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    frame: tuple[int, int, int, int] = (LEFT, RIGHT, TOP, BOTTOM)


class _Scale:
    def __init__(self, values: Sequence[float], start: int, end: int) -> None:
        least, most = min(values, default=0), max(values, default=1)
        self.log = least > 0 and most > WIDEST_LINEAR * least
        low, high = (math.log10(least), math.log10(most)) if self.log else (0, most or 1)
        step = _round_step((high - low) / 5)
        steps = range(math.floor(low / step), math.ceil(high / step) + 1)
        self._marks = [number * step for number in steps]
        self._start, self._end = start, end

    def place(self, value: float) -> int:
        return self._pixel(math.log10(value) if self.log else value)

    def ticks(self) -> list[Tick]:
        return [Tick(self._pixel(mark), *self._label(mark)) for mark in self._marks]

    def _pixel(self, mark: float) -> int:
        share = (mark - self._marks[0]) / (self._marks[-1] - self._marks[0])
        return round(self._start + share * (self._end - self._start))

    def _label(self, mark: float) -> tuple[str, str]:
        if not self.log:
            return f"{mark:,g}" if mark < 10**6 else f"{mark / 10**6:g}M", ""
        return (f"{10**mark:,g}", "") if -3 <= mark <= 4 else ("10", f"{mark:.0f}")


def _round_step(least: float) -> float:
    """1, 2 or 5 times a power of ten, and a whole number."""
    least = max(least, 1)
    steps = (m * 10.0**power for power in count(math.floor(math.log10(least))) for m in (1, 2, 5))
    return next(step for step in steps if step >= least)


def scatter(title: str, data: Mapping[str, Sequence[tuple[int, float]]]) -> Plot:
    """Values may be integers of any size. Infinite ones are left out, and the note says so."""
    finite = {name: [p for p in points if p[1] != math.inf] for name, points in data.items()}
    everything = [point for points in finite.values() for point in points]
    across = _Scale([x for x, _ in everything], LEFT, RIGHT)
    up = _Scale([y for _, y in everything], BOTTOM, TOP)
    series = [
        Series(
            name,
            *_MARKERS[index % len(_MARKERS)],
            sorted({(across.place(x), up.place(y)) for x, y in points}),
        )
        for index, (name, points) in enumerate(finite.items())
    ]
    notes = ["log scale"] * up.log + ["log length"] * across.log
    if endless := sum(map(len, data.values())) - len(everything):
        notes.append(f"{endless:,} infinite, not shown")
    return Plot(title, "; ".join(notes), series, across.ticks(), up.ticks())
