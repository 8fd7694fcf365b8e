"""A recorded run of a parser."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field

from lrgen.base.errors import ParseError
from lrgen.grammar.model import SymbolId
from lrgen.lr.table import Table
from lrgen.runtime.outcome import Stats
from lrgen.runtime.shift_first.decisions import Kind, Option, Ranker, StackCell
from lrgen.runtime.stacks import Frame, GssNode
from lrgen.runtime.steps import Step
from lrgen.trees.arena import Records
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tree import Arena

MOST_STEPS = 200_000


@dataclass(frozen=True, slots=True)
class Window:
    """Which steps to keep. By default the first, or those that lead to an error."""

    first: int | None = None
    last: int | None = None
    most: int = MOST_STEPS
    positions: range | None = None
    """Instead of numbers: the steps taken while the furthest position reached is one of these."""


@dataclass(frozen=True, eq=False, repr=False)
class Excerpt:
    """Consecutive steps of a run, and what it takes to describe them without the others."""

    steps: list[Step] = field(default_factory=list)
    first: int = 1
    before: Step | None = None
    acting_later: set[GssNode] = field(default_factory=set)
    """Of GLR's heads, those that act after the last step kept."""


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """The steps of one parse, and how it ended: with a forest or with an error."""

    strategy: str
    table: Table
    arena: Arena
    """The tokens, and the records that the nodes in the steps refer to."""
    excerpt: Excerpt
    total: int
    """The number of steps taken, kept or not."""
    stats: Stats
    forest: Forest | None
    error: ParseError | None

    @property
    def steps(self) -> list[Step]:
        return self.excerpt.steps

    @property
    def numbers(self) -> range:
        """The numbers of the steps that were kept. A run's steps count from 1."""
        return range(self.excerpt.first, self.excerpt.first + len(self.steps))


class Recorder:
    """A listener that counts all steps and keeps a window of them."""

    def __init__(self, window: Window) -> None:
        self.window, self.total = window, 0
        self.records: Records = ()
        """As a watched ranker last saw them. A run that it interrupts returns none."""
        self._first = window.first or max(1, (window.last or 0) - window.most + 1)
        self._free = (window.first, window.last, window.positions) == (None, None, None)
        self._kept = Excerpt()
        self._recent: deque[Step] = deque(maxlen=1 if window.first else window.most + 1)
        self._furthest = 0
        self._stuck: Excerpt | None = None
        self._stuck_at = -1

    def __call__(self, step: Step) -> None:
        self.total += 1
        self._furthest = max(self._furthest, step.position)
        if self._wanted():
            if not self._kept.steps:
                self._kept = Excerpt([], self.total, self._last())
            self._kept.steps.append(step)
        elif (
            step.origin and self._kept.steps and step.position <= self._kept.steps[-1].position + 1
        ):
            self._kept.acting_later.add(step.origin)
        self._recent.append(step)
        # Shift-first backs away from an error before it reports it, perhaps a long way.
        if step.action == "dead-end" and self._stuck_at < step.position == self._furthest:
            self._stuck_at = step.position
            if self._free and self.total > self.window.most:
                self._stuck = self._latest()

    def excerpt(self, failed: bool) -> Excerpt:
        if self.window.first is None and self.total < (self.window.last or 0):
            return self._latest()
        if not (failed and self._free and self.total > self.window.most):
            return self._kept
        latest = self._latest()
        in_sight = any(step.position == self._furthest for step in latest.steps)
        return latest if in_sight else self._stuck or self._kept

    def _wanted(self) -> bool:
        window = self.window
        if len(self._kept.steps) == window.most:
            return False
        if window.positions is not None:
            return self._furthest in window.positions
        return self._first <= self.total <= (window.last or self.total)

    def _last(self) -> Step | None:
        return self._recent[-1] if self._recent else None

    def _latest(self) -> Excerpt:
        steps = list(self._recent)
        before = steps.pop(0) if len(steps) > self.window.most else None
        return Excerpt(steps, self.total - len(steps) + 1, before)

    def watching(self, rank: Ranker) -> Ranker:
        def watched(
            kind: Kind, options: list[Option], top: StackCell, terminal: SymbolId, records: Records
        ) -> Sequence[Option]:
            self.records = records
            return rank(kind, options, top, terminal, records)

        return watched

    def interrupt(self) -> None:
        """End with an error where the run stood when its ranker raised one."""
        last = self._last()
        top, front = (last.stack or Frame(), last.front) if last else (Frame(), None)
        self(Step("error", top.end, top.state, stack=top, front=front, records=len(self.records)))
