"""Shim's experiment: the four chart filters on the same inputs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lrgen import native
from lrgen.chart.chart import FILTERS, ChartMode
from lrgen.chart.filters import default_filter
from lrgen.chart.index import ChartIndex
from lrgen.chart.parsing import parse_chart
from lrgen.grammar.model import Grammar
from lrgen.runtime.outcome import Outcome
from lrgen.trees.tokens import TokenList

ROUNDS = 2


class ChartCost(NamedTuple):
    arcs: float
    memory: float
    seconds: float


class FilterRow(NamedTuple):
    filter: str
    default: bool
    cost: ChartCost
    """The sums over all inputs."""
    relative: tuple[float | None, ...]
    """Each cost divided by the unfiltered chart's, or None where that is 0."""


def compare_filters(
    grammar: Grammar,
    backend: native.Backend,
    inputs: Sequence[TokenList],
    progress: Callable[[int, int], None] | None = None,
) -> tuple[FilterRow, ...]:
    """Parse each input `ROUNDS` times with each filter, interleaved, and keep the fastest."""
    parse, default = _chart_parser(grammar, backend)
    totals = dict.fromkeys(FILTERS, ChartCost(0, 0, 0.0))
    for done, tokens in enumerate(inputs):
        if progress:
            progress(done, len(inputs))
        turns = [
            {name: parse(tokens, mode).stats for name, mode in FILTERS.items()}
            for _ in range(ROUNDS)
        ]
        for name, (arcs, memory, seconds) in totals.items():
            best = min((turn[name] for turn in turns), key=lambda stats: stats.seconds)
            totals[name] = ChartCost(arcs + best.arcs, memory + best.memory, seconds + best.seconds)
    return tuple(
        FilterRow(name, name == default, cost, _relative(cost, totals["none"]))
        for name, cost in totals.items()
    )


def _chart_parser(
    grammar: Grammar, backend: native.Backend
) -> tuple[Callable[[TokenList, ChartMode], Outcome], str]:
    """What fills the grammar's chart, and its default filter."""
    if grammar.features is not None:
        from lrgen.nlp.features.parsing import DEFAULT_FILTER, FeatureParser

        return FeatureParser(grammar).parse, DEFAULT_FILTER
    index = ChartIndex(grammar)
    return lambda tokens, mode: parse_chart(index, mode, tokens, backend), default_filter(grammar)


def _relative(cost: ChartCost, base: ChartCost) -> tuple[float | None, ...]:
    return tuple(part / whole if whole else None for part, whole in zip(cost, base, strict=True))
