"""The strategies that need no table, each as a function from tokens to an `Outcome`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from lrgen import native
from lrgen.base.errors import check_choice
from lrgen.chart.best_first import BestFirstRunner
from lrgen.chart.chart import EARLEY, FILTERS
from lrgen.chart.index import ChartIndex
from lrgen.chart.parsing import parse_chart
from lrgen.grammar.analysis import Analysis
from lrgen.grammar.digraph import mask_of
from lrgen.grammar.model import Grammar
from lrgen.nlp.phases.parsing import Phases, parse_or_hand_over
from lrgen.runtime.outcome import Outcome
from lrgen.trees.tokens import TokenList


def default_filter(grammar: Grammar) -> str:
    """Both filters, unless whatever an arc waits for can begin with every nonterminal.

    That is the case in which Shim finds the left-corner filter useless. Few symbols are not enough:
    the filter costs too little to measure, and without it a plain list takes quadratic time.
    """
    awaited = {grammar.start, *(symbol for rule in grammar.rules[1:] for symbol in rule.rhs[1:])}
    if min(awaited) < grammar.terminal_count:
        return "lc-la"
    corners, every = Analysis(grammar).left_corners, mask_of(grammar.nonterminals)
    return "lc-la" if any(every & ~corners[symbol] for symbol in awaited) else "la"


def runner_for(
    strategy: str, grammar: Grammar, backend: native.Backend, filter_name: str | None
) -> Callable[[TokenList], Outcome]:
    if strategy == "best-first":
        return BestFirstRunner(grammar, backend)
    name = default_filter(grammar) if filter_name is None else filter_name
    check_choice("chart filter", name, FILTERS)
    mode = EARLEY if strategy == "earley" else FILTERS[name]
    index = ChartIndex(grammar)
    ordinary = partial(parse_chart, index, mode, backend=backend)
    if strategy in ("three-phase", "two-phase"):
        phases = Phases(index, backend, merged=strategy == "two-phase")
        return partial(parse_or_hand_over, phases, ordinary)
    return ordinary
