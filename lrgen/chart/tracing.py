"""A trace of a chart parse: its arcs in the order in which they are made."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass
from typing import Literal, NamedTuple

from lrgen.base.errors import ParseError
from lrgen.chart.chart import EARLEY, FILTERS, Chart, ChartMode, words_of
from lrgen.chart.filters import default_filter
from lrgen.chart.index import ChartIndex
from lrgen.grammar.model import Grammar
from lrgen.lr.items import COMPLETE, Item, Items
from lrgen.runtime.trace import Window
from lrgen.trees.tokens import TokenList


class ArcStep(NamedTuple):
    action: Literal["shift", "open", "predict", "extend", "reduce", "accept", "error"]
    start: int
    end: int
    item: Item | None = None
    """The arc's item, if the step makes an arc. For `reduce` it is a complete item."""


@dataclass(frozen=True, eq=False, repr=False)
class ArcTrace:
    strategy: str
    filter: str | None
    items: Items
    tokens: TokenList
    steps: list[ArcStep]
    numbers: range
    """The numbers of the steps that were kept. A run's steps count from 1."""
    total: int
    error: ParseError | None


class ArcTracer:
    def __init__(self, grammar: Grammar, strategy: str, filter_name: str | None) -> None:
        self._index, self._strategy = ChartIndex(grammar), strategy
        self._filter = None if strategy == "earley" else filter_name or default_filter(grammar)

    def trace(self, tokens: TokenList, error: ParseError | None, window: Window) -> ArcTrace:
        """Parse again, recording steps. It stops at the error, unlike a bottom-up chart."""
        index, mode = self._index, FILTERS[self._filter] if self._filter else EARLEY
        words, first, last = words_of(tokens)
        if error:
            last, _ = Chart(index, FILTERS["lc"], words, first, last).furthest()
        recorder = _ArcRecorder(index.items, mode, window, failed=error is not None)
        Chart(index, mode, words, first, last, recorder.arc)
        recorder.shift_to(last)
        recorder.add(ArcStep("error", last, last) if error else ArcStep("accept", first, last))
        numbers = range(recorder.newest - len(recorder.kept) + 1, recorder.newest + 1)
        steps = list(recorder.kept), numbers, recorder.total
        return ArcTrace(self._strategy, self._filter, index.items, tokens, *steps, error)


class _ArcRecorder:
    """Keeps the first steps of a window; or the last ones, if only an end or an error bounds it."""

    def __init__(self, items: Items, mode: ChartMode, window: Window, failed: bool) -> None:
        self._items, self._mode, self._window = items, mode, window
        self._slides = window.first is None and (failed or window.last is not None)
        self._position = 0
        self.kept: deque[ArcStep] = deque(maxlen=window.most)
        self.total = self.newest = 0

    def add(self, step: ArcStep) -> None:
        self.total += 1
        window = self._window
        inside = (window.first or 1) <= self.total <= (window.last or self.total)
        if inside and (self._slides or len(self.kept) < window.most):
            self.kept.append(step)
            self.newest = self.total

    def shift_to(self, position: int) -> None:
        for start in range(self._position, position):
            self.add(ArcStep("shift", start, start + 1))
        self._position = position

    def arc(self, item: Item, start: int, end: int) -> None:
        self.shift_to(end)
        dot = self._items.dot(item)
        if self._items.after[item] == COMPLETE:
            self.add(ArcStep("reduce", start, end, item))
        elif dot == 1 and not self._mode.predicts:
            self.add(ArcStep("open", start, end, item))
        else:
            self.add(ArcStep("extend" if dot else "predict", start, end, item))
