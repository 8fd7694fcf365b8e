"""From two contenders' times to a ratio and a verdict: faster, a tie, or slower."""

from __future__ import annotations

import statistics
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from benchmarks.measure import Sample
from benchmarks.model import Claim

TIE = 1.1
"""Times within this factor of each other are a tie."""


def rounded(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def number(value: float, digits: int = 3) -> str:
    return f"{rounded(value, digits):,f}".rstrip("0").rstrip(".")


def duration(seconds: float) -> str:
    return f"{number(seconds)} s" if seconds >= 1 else f"{number(seconds * 1000)} ms"


def typical(seconds: Sequence[float]) -> float:
    """The least, since noise only adds time. It is rounded first, so a reader can check a ratio."""
    return rounded(min(seconds))


class Figure(NamedTuple):
    claim: Claim
    ours: Sample
    theirs: Sample

    @classmethod
    def of(cls, claim: Claim, samples: Mapping[str, Sample]) -> Figure:
        return cls(claim, samples[claim.ours], samples[claim.against])

    @property
    def times(self) -> tuple[float, float]:
        """Our best against a peer's only round would flatter us, so there our median counts."""
        ours, theirs = self.ours.seconds, self.theirs.seconds
        return typical(ours if len(theirs) > 1 else [statistics.median(ours)]), typical(theirs)

    @property
    def ratio(self) -> float:
        """Their time over ours."""
        ours, theirs = self.times
        return theirs / ours

    @property
    def spread(self) -> tuple[float, float]:
        """Round by round. A contender that ran once is set against each round of the other."""
        above, below = self.theirs.seconds, self.ours.seconds
        rounds = range(max(len(above), len(below)))
        ratios = [self.ratio, *(above[n % len(above)] / below[n % len(below)] for n in rounds)]
        return min(ratios), max(ratios)

    @property
    def verdict(self) -> str:
        if 1 / TIE <= self.ratio <= TIE:
            return "tie"
        return "faster" if self.ratio > 1 else "slower"

    def result(self) -> str:
        if self.verdict == "tie":
            return "tie"
        return f"{number(max(self.ratio, 1 / self.ratio), 2)}× {self.verdict}"

    def result_with_spread(self) -> str:
        least, most = self.spread
        if self.verdict == "slower":
            least, most = 1 / most, 1 / least
        return f"{self.result()} ({number(least, 2)}–{number(most, 2)})"
