"""Parsing in phases, from Kim's paper on three-phase syntactic analysis of English.

Each phase fills a chart bottom-up with some of the rules. Its input is the words and all the
phrases of earlier phases. Only the last phase has rules with commas, so until then no phrase
crosses a comma: the sentence is cut into segments without being copied. A tree is lost if one of
its rules needs a phrase of a later phase. `native/engine/nlp/phases/parsing.hpp` is the twin.
"""

from __future__ import annotations

import time
from collections.abc import Callable

from lrgen import native
from lrgen.base import parts
from lrgen.base.limits import in_force
from lrgen.chart.chart import FILTERS, Chart, InputEdge, words_of
from lrgen.chart.index import ChartIndex
from lrgen.chart.parsing import flat_words, parse_flat_words, parse_words
from lrgen.native import Backend
from lrgen.nlp.phases.classes import rules_by_phase
from lrgen.runtime.outcome import Outcome, Stats
from lrgen.trees.tokens import TokenList

SEGMENT_MODE, JOINING_MODE = FILTERS["la"], FILTERS["lc-la"]
"""Only the last phase filters by left corners: earlier, that would drop what later ones need."""


class Phases:
    """Three phases, or with `merged` the two of the baseline."""

    def __init__(self, index: ChartIndex, backend: Backend, merged: bool = False) -> None:
        self._backend = backend
        rules = rules_by_phase(index.grammar, merged)
        self._indexes = [index.only(some) for some in rules]

    def parse(self, tokens: TokenList) -> Outcome:
        """A rejection has no position, since the input may have a tree that the phases lose."""
        began = time.perf_counter()
        index, earlier = self._indexes[-1], Stats()
        words, first, last = words_of(tokens)
        if parts.ENGINE and self._backend == "native":
            flat = self._segments_on_engine(words, first, last, earlier)
            outcome = parse_flat_words(index.compiled, JOINING_MODE, flat, first, last, False)
        else:
            words = self._segments(words, first, last, earlier)
            outcome = parse_words(index, JOINING_MODE, words, first, last, False)
        _add_chart_stats(outcome.stats, earlier.arcs, earlier.memory)
        outcome.stats.seconds = time.perf_counter() - began
        return outcome

    def phrases(self, tokens: TokenList) -> list[InputEdge]:
        """All the words and phrases inside the segments."""
        if self._backend == "python":
            return self._segments(*words_of(tokens), Stats())
        flat = self._segments_on_engine(*words_of(tokens), Stats())
        return [InputEdge(*flat[at : at + 4]) for at in range(0, len(flat), 4)]

    def _segments(
        self, words: list[InputEdge], first: int, last: int, stats: Stats
    ) -> list[InputEdge]:
        for index in self._indexes[:-1]:
            chart = Chart(index, SEGMENT_MODE, words, first, last)
            words = words_for_next_phase(chart)
            _add_chart_stats(stats, chart.arcs, chart.memory)
        return words

    def _segments_on_engine(
        self, words: list[InputEdge], first: int, last: int, stats: Stats
    ) -> memoryview:
        flat = flat_words(words)
        for index in self._indexes[:-1]:
            flat, *work = native.engine.run_phase(
                index.compiled, flat, first, last, in_force().forest_nodes
            )
            _add_chart_stats(stats, *work)
        return flat


def _add_chart_stats(stats: Stats, arcs: int, memory: int) -> None:
    """Only one chart exists at a time, so the memory is that of the largest."""
    stats.arcs += arcs
    stats.memory = max(stats.memory, memory)


def words_for_next_phase(chart: Chart) -> list[InputEdge]:
    """The words, and each phrase of the chart as a word whose token is `~rule`."""
    return sorted(
        InputEdge(start, end, symbol, ~rule)
        for (symbol, start, end), rules in chart.rules.items()
        for rule in rules
    )


def parse_or_hand_over(
    phases: Phases, ordinary: Callable[[TokenList], Outcome], tokens: TokenList
) -> Outcome:
    """Where the phases find no tree, the ordinary chart finds the trees or the error."""
    attempt = phases.parse(tokens)
    if attempt.accepted:
        return attempt
    outcome = ordinary(tokens)
    _add_chart_stats(outcome.stats, attempt.stats.arcs, attempt.stats.memory)
    outcome.stats.seconds += attempt.stats.seconds
    outcome.stats.handovers = 1
    return outcome
