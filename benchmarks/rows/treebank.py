"""MASC's trees, and the grammar that is read off them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import lrgen
from benchmarks.model import CORPUS
from lrgen.nlp.treebank import ROOT as TOP
from lrgen.nlp.treebank import read_treebanks

MASC = CORPUS / "masc"


def treebank(folder: Path) -> list[lrgen.Tree]:
    return list(read_treebanks([folder]))


def tags_of(tree: lrgen.Tree) -> list[str]:
    return [token.symbol for token in tree.tokens()]


def plain_pcfg(trees: Iterable[lrgen.Tree], min_count: int = 1) -> str:
    """Relative frequencies, with the tags as words, as text that both NLTK and lrgen read."""

    def written(node: lrgen.Tree | lrgen.Token) -> str:
        if isinstance(node, lrgen.Token):
            return f"'{node.symbol}'" if '"' in node.symbol else f'"{node.symbol}"'
        return "".join(char if char.isalnum() else f"_{ord(char)}" for char in node.symbol)

    phrases = [node for tree in trees for node in tree.walk() if isinstance(node, lrgen.Tree)]
    uses = Counter((written(node), " ".join(map(written, node.children))) for node in phrases)
    rules = {(lhs, rhs): n for (lhs, rhs), n in uses.items() if n >= min_count and lhs != rhs}
    totals: Counter[str] = Counter()
    for (lhs, _), n in rules.items():
        totals[lhs] += n
    lines = (f"{lhs} -> {rhs} [{n / totals[lhs]:.18f}]\n" for (lhs, rhs), n in rules.items())
    return "".join([f"%start {TOP}\n", *lines])
