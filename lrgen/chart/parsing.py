"""A whole input through a chart, on either backend, to the `Outcome` that every strategy gives."""

from __future__ import annotations

import time
from itertools import chain

from lrgen import native
from lrgen.base.limits import in_force
from lrgen.chart.chart import FILTERS, ArcListener, Chart, Mode, each_word
from lrgen.chart.index import ChartIndex
from lrgen.chart.packing import pack
from lrgen.lr.rows import int_array
from lrgen.runtime.outcome import Outcome, Stats
from lrgen.trees.arena import NO_NODE
from lrgen.trees.tokens import TokenList


def parse_chart(
    index: ChartIndex,
    mode: Mode,
    tokens: TokenList,
    backend: native.Backend,
    listener: ArcListener | None = None,
) -> Outcome:
    compiled = index.compiled if backend == "native" and listener is None else None
    began = time.perf_counter()
    unread, first, last = each_word(tokens)
    outcome = Outcome(packed=True)
    if compiled is not None:
        flat = int_array(chain.from_iterable(unread))
        found = native.engine.parse_chart(
            compiled, mode, flat, first, last, in_force().forest_nodes
        )
        outcome.records, outcome.root, outcome.position, outcome.expected = found[:4]
        arcs, phrases, memory = found[4:]
    else:
        words = list(unread)
        chart = Chart(index, mode, words, first, last, listener)
        arcs, phrases, memory = chart.arcs, len(chart.rules), chart.memory
        if chart.accepts:
            outcome.records, outcome.root = pack(chart, index.grammar.start, first, last)
        else:
            exact = (
                chart if mode == FILTERS["lc"] else Chart(index, FILTERS["lc"], words, first, last)
            )
            outcome.root, (outcome.position, outcome.expected) = NO_NODE, exact.furthest()
    seconds = time.perf_counter() - began
    outcome.stats = Stats(nodes=phrases, arcs=arcs, memory=memory, seconds=seconds)
    return outcome
