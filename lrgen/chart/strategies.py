"""The strategies that need no table, each as a function from tokens to an `Outcome`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from lrgen import native
from lrgen.chart.chart import EARLEY, FILTERS
from lrgen.chart.index import ChartIndex
from lrgen.chart.parsing import parse_chart
from lrgen.errors import check_choice
from lrgen.grammar.model import Grammar
from lrgen.runtime.outcome import Outcome
from lrgen.trees.tokens import TokenList

FEW_SYMBOLS = 100
"""With few symbols nearly all are wanted, so the left-corner filter does not pay (Shim)."""


def default_filter(grammar: Grammar) -> str:
    return "la" if len(grammar.nonterminals) <= FEW_SYMBOLS else "lc-la"


def runner_for(
    strategy: str, grammar: Grammar, backend: native.Backend, filter_name: str | None
) -> Callable[[TokenList], Outcome]:
    name = default_filter(grammar) if filter_name is None else filter_name
    check_choice("chart filter", name, FILTERS)
    mode = EARLEY if strategy == "earley" else FILTERS[name]
    return partial(parse_chart, ChartIndex(grammar), mode, backend=backend)
