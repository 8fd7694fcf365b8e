"""The contextual scanner without a table: a left-corner chart says which tokens can come next."""

from __future__ import annotations

from itertools import count

from lrgen.chart.chart import FILTERS, Chart, InputEdge
from lrgen.chart.index import ChartIndex
from lrgen.grammar.model import END, Grammar
from lrgen.trees.tokens import TokenList


def tokens_in_context(grammar: Grammar, scanner: TokenList) -> TokenList:
    """The tokens that GLR would take: at each place, the best match that continues a sentence."""
    chart = Chart(ChartIndex(grammar), FILTERS["lc"], [], 0, 0)

    def usable(position: int) -> list[InputEdge]:
        scanner.pull(position)
        terminals = filter(chart.expects, scanner.categories(position))
        return [InputEdge(position, position + 1, terminal, position) for terminal in terminals]

    for position in count():
        words = usable(position)
        while not words and scanner.retry():
            words = usable(position)
        if not words or words[0].terminal == END:
            break
        chart.advance(words)
    return scanner.exhaust().up_to(len(scanner.kinds))
