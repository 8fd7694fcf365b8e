"""Parsing a whole input with a chart, on either backend."""

from __future__ import annotations

import time
from collections.abc import Iterable
from itertools import chain

from lrgen import native
from lrgen.base import parts
from lrgen.base.limits import in_force
from lrgen.chart.chart import FILTERS, Chart, ChartMode, InputEdge, each_word
from lrgen.chart.index import ChartIndex
from lrgen.chart.packing import pack
from lrgen.lr.rows import int_array
from lrgen.native import Backend
from lrgen.runtime.outcome import Outcome, Stats
from lrgen.trees.tokens import TokenList


def parse_chart(index: ChartIndex, mode: ChartMode, tokens: TokenList, backend: Backend) -> Outcome:
    words, first, last = each_word(tokens)
    if parts.ENGINE and backend == "native":
        compiled, began = index.compiled, time.perf_counter()  # building it is no part of a parse
        outcome = parse_flat_words(compiled, mode, flat_words(words), first, last, True)
    else:
        began = time.perf_counter()
        outcome = parse_words(index, mode, list(words), first, last, locate_error=True)
    outcome.stats.seconds = time.perf_counter() - began
    return outcome


def parse_words(
    index: ChartIndex,
    mode: ChartMode,
    words: list[InputEdge],
    first: int,
    last: int,
    locate_error: bool,
) -> Outcome:
    """Fill a chart and pack its forest. Locating an error can take a second chart."""
    chart = Chart(index, mode, words, first, last)
    stats = Stats(nodes=len(chart.rules), arcs=chart.arcs, memory=chart.memory)
    outcome = Outcome(packed=True, stats=stats)
    if chart.accepts:
        outcome.records, outcome.root = pack(chart, index.grammar.start, first, last)
    elif locate_error:
        exact = chart if mode == FILTERS["lc"] else Chart(index, FILTERS["lc"], words, first, last)
        outcome.position, outcome.expected = exact.furthest()
    return outcome


def parse_flat_words(
    index: native.engine.ChartIndex,
    mode: ChartMode,
    words: memoryview,
    first: int,
    last: int,
    locate_error: bool,
) -> Outcome:
    """`parse_words` on the engine."""
    records, root, position, expected, arcs, nodes, memory = native.engine.parse_words(
        index, mode, words, first, last, locate_error, in_force().forest_nodes
    )
    stats = Stats(nodes=nodes, arcs=arcs, memory=memory)
    return Outcome(records, root, packed=True, position=position, expected=expected, stats=stats)


def flat_words(words: Iterable[InputEdge]) -> memoryview:
    """Four integers for each word, as the engine takes them."""
    return memoryview(int_array(chain.from_iterable(words)))
