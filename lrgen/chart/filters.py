"""Which filters a chart uses by default."""

from __future__ import annotations

from lrgen.grammar.analysis import Analysis
from lrgen.grammar.digraph import mask_of
from lrgen.grammar.model import Grammar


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
