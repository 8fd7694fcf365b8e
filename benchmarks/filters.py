"""Shim's experiment with chart filters, on our grammars: `python -m benchmarks.filters`."""

from __future__ import annotations

import statistics
import time
from collections import Counter
from collections.abc import Iterator, Sequence

import lrgen
from benchmarks.language_peers import sentences
from benchmarks.model import CORPUS
from lrgen.base.io.text import read_source
from lrgen.chart.chart import FILTERS
from lrgen.chart.filters import default_filter
from lrgen.chart.index import ChartIndex
from lrgen.chart.parsing import parse_chart
from lrgen.lexing.lexer import Lexer
from lrgen.nlp.treebank import ROOT, read_treebank
from lrgen.trees.tokens import TokenList

ROUNDS = 5
FEWEST_USES = 5
"""Of a treebank's rule. This leaves a grammar of about the size of the paper's Chinese one."""

Case = tuple[str, lrgen.Grammar, Sequence[Sequence[str]]]


def _trees(part: str) -> Iterator[lrgen.Tree]:
    for path in sorted((CORPUS / "masc" / part).glob("*.mrg")):
        yield from read_treebank(read_source(path))


def treebank_grammar() -> lrgen.Grammar:
    """The rules over tags that are common in the training trees."""
    uses = Counter(
        (node.symbol, " ".join(map(_symbol, node.children)))
        for tree in _trees("train")
        for node in tree.walk()
        if isinstance(node, lrgen.Tree)
    )
    rules = (f"{lhs} -> {rhs}" for (lhs, rhs), count in uses.items() if count >= FEWEST_USES)
    return lrgen.Grammar.from_string("\n".join([f"%start {ROOT}", *rules]), syntax="nltk")


def _symbol(node: lrgen.Tree | lrgen.Token) -> str:
    return node.symbol if isinstance(node, lrgen.Tree) else f'"{node.symbol}"'


def cases() -> Iterator[Case]:
    for title in ("ATIS", "CommandTalk"):
        grammar = lrgen.load_grammar(CORPUS / "nltk" / f"{title.lower()}.cfg", encoding="latin-1")
        yield title, grammar, [text.split() for _, text in sentences(title.lower())]
    grammar = treebank_grammar()
    tags = [[token.symbol for token in tree.tokens()] for tree in _trees("dev")]
    yield "MASC, short", grammar, [words for words in tags if 5 <= len(words) < 20]
    yield "MASC, long", grammar, [words for words in tags if 20 <= len(words) <= 30]


def rows(grammar: lrgen.Grammar, texts: Sequence[Sequence[str]]) -> Iterator[str]:
    """Rejected sentences are left out, since placing the error takes a second chart."""
    index, lexer = ChartIndex(grammar), Lexer(grammar, False)
    inputs = [
        tokens
        for tokens in map(lexer.prepare, texts)
        if isinstance(tokens, TokenList)
        and parse_chart(index, FILTERS["lc-la"], tokens, "native").accepted
    ]
    yield (
        f"{len(grammar.rules) - 1:,} rules, {len(grammar.nonterminals):,} nonterminals, "
        f"{len(inputs)} sentences of {statistics.mean(map(len, inputs)):.1f} words; "
        f"the default is {default_filter(grammar)}"
    )
    costs: dict[str, list[tuple[int, int, float]]] = {name: [] for name in FILTERS}
    for _ in range(ROUNDS):
        for name, mode in FILTERS.items():
            start = time.process_time()
            found = [parse_chart(index, mode, tokens, "native").stats for tokens in inputs]
            seconds = time.process_time() - start
            costs[name].append((sum(s.arcs for s in found), sum(s.memory for s in found), seconds))
    base = min(costs["none"])
    for name, measured in costs.items():
        arcs, memory, seconds = cost = min(measured)
        figures = (f"{arcs:,}", f"{memory / 1e6:.1f}", f"{seconds * 1000:.1f}")
        cells = (f"{f} ({a / b:.0%})" for f, a, b in zip(figures, cost, base, strict=True))
        yield f"| `{name}` | {' | '.join(cells)} |"


if __name__ == "__main__":
    print("| Filter | Active arcs | Memory (MB) | CPU time (ms) |")
    for title, grammar, texts in cases():
        print(f"\n{title}:", *rows(grammar, texts), sep="\n", flush=True)
