"""Most probable trees against NLTK's `ViterbiParser`, on a plain PCFG read off a treebank.

python -m benchmarks.weights TREEBANK_FOLDER [SENTENCES]
"""

from __future__ import annotations

import math
import sys
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import lrgen
from benchmarks.measure import cpu_each
from lrgen.base.io.text import read_source
from lrgen.nlp.treebank import read_treebank

LENGTHS = range(12, 16)


def treebank(folder: Path) -> list[lrgen.Tree]:
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return [tree for path in files for tree in read_treebank(read_source(path))]


def tags_of(tree: lrgen.Tree) -> list[str]:
    return [token.symbol for token in tree.tokens()]


def plain_pcfg(trees: Iterable[lrgen.Tree]) -> str:
    """Relative frequencies, with the tags as words, as text that both NLTK and lrgen read."""

    def written(node: lrgen.Tree | lrgen.Token) -> str:
        if isinstance(node, lrgen.Token):
            return f"'{node.symbol}'" if '"' in node.symbol else f'"{node.symbol}"'
        return "".join(char if char.isalnum() else f"_{ord(char)}" for char in node.symbol)

    phrases = [node for tree in trees for node in tree.walk() if isinstance(node, lrgen.Tree)]
    totals = Counter(map(written, phrases))
    rules = Counter((written(node), " ".join(map(written, node.children))) for node in phrases)
    return "".join(f"{lhs} -> {rhs} [{n / totals[lhs]:.18f}]\n" for (lhs, rhs), n in rules.items())


def main(folder: str, count: str = "5") -> None:
    import nltk

    trees = treebank(Path(folder))
    text = plain_pcfg(trees)
    fitting = [tags for tags in map(tags_of, trees) if len(tags) in LENGTHS]
    sentences = fitting[:: max(1, len(fitting) // int(count))][: int(count)]
    grammar = lrgen.Grammar.from_string(text, "pcfg")
    peer = nltk.ViterbiParser(nltk.PCFG.fromstring(text), max_time=None)
    slow, expected = cpu_each(lambda tags: next(peer.parse(tags)).prob(), sentences)
    print(f"{len(grammar.rules) - 1} rules, {len(sentences)} sentences; NLTK takes {slow:.2f} s")
    for name, parser in {
        "auto": lrgen.Parser(grammar),
        "chart": lrgen.Parser(grammar, "chart"),
        "earley": lrgen.Parser(grammar, "earley"),
        "best-first": lrgen.Parser(grammar, best_first=True),
    }.items():
        parser.parse(sentences[0])  # the first parse arranges the grammar for the engine
        quick, found = cpu_each(parser.parse, sentences)
        same = sum(map(math.isclose, (tree.probability for tree in found), expected))
        print(f"{name}: {quick * 1000:.1f} ms, {slow / quick:.0f} times as fast, {same} agree")


if __name__ == "__main__":
    main(*sys.argv[1:])
