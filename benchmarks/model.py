"""What a row of the benchmark is, and how its samples become figures."""

from __future__ import annotations

import math
import os
import shutil
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import Contender, Sample, Spread, ratios

ROOT = Path(__file__).resolve().parent.parent
CORPUS = Path(os.environ.get("LRGEN_CORPUS", ROOT.parent / "shared" / "corpus")).resolve()


class Figure(NamedTuple):
    """A measured ratio. Of each pair, the first is ours, or that of the larger input."""

    work: str
    against: str
    kind: str
    ratio: Sequence[float]
    target: float | None
    seconds: Sequence[float]
    peaks: Sequence[int]

    @property
    def met(self) -> bool:
        if self.target is None:
            return True
        more_is_better = self.kind in ("speed", "throughput")
        return self.ratio[0] >= self.target if more_is_better else self.ratio[0] <= self.target


class Claim(NamedTuple):
    work: str
    against: str
    target: float | None = None
    kind: str = "speed"
    ours: str = "lrgen"
    scale: float = 0
    """For an exponent, the ratio of the inputs' sizes; for a size, the bytes of the text."""

    def figure(self, samples: Mapping[str, Sample]) -> Figure:
        ours = samples[self.ours]
        if self.kind == "size":
            size = Spread.of([ours.held / self.scale])
            return Figure(self.work, self.against, self.kind, size, self.target, (), ())
        if self.kind == "latency":
            wait = Spread.of([1000 * seconds for seconds in ours.seconds])
            return Figure(self.work, self.against, self.kind, wait, self.target, (), ())
        theirs = samples[self.against]
        if self.kind in ("speed", "throughput"):
            values = ratios(theirs.seconds, ours.seconds)
        elif self.kind.startswith("memory"):
            values = [max(ours.peak, 1) / max(theirs.peak, 1)]
        else:
            values = ratios(ours.seconds, theirs.seconds)
        if self.kind.endswith("exponent"):
            values = [math.log(value, self.scale) for value in values]
        seconds = [Spread.of(sample.seconds).median for sample in (ours, theirs)]
        ratio, peaks = Spread.of(values), (ours.peak, theirs.peak)
        return Figure(self.work, self.against, self.kind, ratio, self.target, seconds, peaks)


class Row(NamedTuple):
    name: str
    timed: str
    contenders: Mapping[str, Contender]
    claims: Sequence[Claim]
    needs: Sequence[str | Path] = ()
    """Modules and files."""
    programs: Sequence[str] = ()
    once: Sequence[str] = ()
    rounds: int = 5
    variable: str = "LRGEN_CORPUS"
    """The environment variable that says where its files are."""

    def missing(self) -> list[str]:
        return [
            *(f"no module {n}" for n in self.needs if isinstance(n, str) and not find_spec(n)),
            *(f"no program {name}" for name in self.programs if not shutil.which(name)),
            *(
                f"no {path} (set {self.variable})"
                for path in self.needs
                if isinstance(path, Path) and not path.exists()
            ),
        ]
