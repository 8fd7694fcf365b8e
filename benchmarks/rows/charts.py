"""Three phases against two and against plain chart parsing, on long sentences with commas.

python -m benchmarks.phases TREEBANK, where TREEBANK holds the folders train and dev of .mrg files.
"""

from __future__ import annotations

import argparse
import re
import time
from collections import Counter
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import lrgen
from lrgen.base.io.text import read_source
from lrgen.lexing.lexer import Lexer
from lrgen.nlp.phases.acquisition import Acquisition
from lrgen.nlp.phases.classes import classify
from lrgen.nlp.phases.writing import with_rules
from lrgen.nlp.scoring import score
from lrgen.nlp.treebank import ROOT, read_treebank
from lrgen.trees.tokens import TokenList

SHORTEST = 20


class Trial(NamedTuple):
    seconds: float
    arcs: int
    chart_bytes: int
    forest_bytes: int
    alone: bool
    """Whether the strategy found a tree without handing over."""
    tree: lrgen.Tree


def read(folder: Path) -> list[lrgen.Tree]:
    return [t for path in sorted(folder.glob("*.mrg")) for t in read_treebank(read_source(path))]


def read_off(trees: list[lrgen.Tree], min_count: int) -> lrgen.Grammar:
    """The PCFG over tags of the rules that occur often enough."""

    def name(node: lrgen.Tree | lrgen.Token) -> str:
        is_phrase = isinstance(node, lrgen.Tree)
        return re.sub(r"\W", "_", node.symbol) if is_phrase else f'"{node.symbol}"'

    phrases = (node for tree in trees for node in tree.walk() if isinstance(node, lrgen.Tree))
    counts = Counter((name(node), tuple(map(name, node.children))) for node in phrases)
    kept = {(a, b): n for (a, b), n in counts.items() if n >= min_count and b != (a,)}
    totals: Counter[str] = Counter()
    for (lhs, _), count in kept.items():
        totals[lhs] += count
    lines = [f"{a} -> {' '.join(b)} [{n / totals[a]:.12f}]" for (a, b), n in kept.items()]
    return lrgen.Grammar.from_string("\n".join([f"%start {ROOT}", *lines]), "pcfg")


def tokens_of(lexer: Lexer, tree: lrgen.Tree) -> TokenList:
    tokens = lexer.prepare([f"{word.text}/{word.symbol}" for word in tree.tokens()])
    assert isinstance(tokens, TokenList)
    return tokens


def try_one(parser: lrgen.Parser, tokens: TokenList, gold: lrgen.Tree) -> Trial:
    """The time is the least of three, from tokens to the forest. No tree means no brackets."""
    times = []
    for _ in range(3):
        start = time.process_time()
        result = parser.run(tokens)
        times.append(time.process_time() - start)
    work = min(times), result.stats.arcs, result.stats.memory
    if result.forest is None:
        return Trial(*work, 0, False, lrgen.Tree(ROOT, [*gold.tokens()]))
    size = 4 * len(result.forest._arena.records)
    return Trial(*work, size, not result.warnings, result.forest.best())


def print_table(title: str, gold: list[lrgen.Tree], trials: dict[str, list[Trial]]) -> None:
    words = sum(len([*tree.tokens()]) for tree in gold) / len(gold)
    print(f"\n{title}: {len(gold)} sentences, {words:.1f} words each\n")
    print("| Strategy | CPU ms | Arcs | Chart KB | Forest KB | By itself | Parsed | F1 |")
    print("| --- |" + " ---: |" * 7)
    for name, runs in trials.items():
        seconds, arcs, chart, size, alone = (fmean(run[i] for run in runs) for i in range(5))
        parsed = sum(run.forest_bytes > 0 for run in runs) / len(runs)
        f1 = score(gold, [run.tree for run in runs]).brackets.f1
        work = f"{seconds * 1000:.2f} | {arcs:,.0f} | {chart / 1000:,.0f} | {size / 1000:,.0f}"
        print(f"| {name} | {work} | {alone:.1%} | {parsed:.1%} | {f1 * 100:.1f} |")


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("treebank", type=Path)
    options.add_argument("--min-count", type=int, default=3, help="drop rarer rules")
    arguments = options.parse_args()
    train = read(arguments.treebank / "train")
    grammar = read_off(train, arguments.min_count)
    lexer = Lexer(grammar, tagged=True)
    acquisition = Acquisition(grammar, "native")
    for tree in train:
        acquisition.add(tokens_of(lexer, tree))
    acquired = acquisition.rules()
    print("rules by class:", sorted(Counter(classify(grammar).values()).items()))
    print(f"acquired {len(acquired)} rules from {acquisition.learnt_from} sentences")
    print(f"{acquisition.joined} were joined; {acquisition.unparsed} had an unparsed segment")
    parsers = {name: lrgen.Parser(grammar, name) for name in ("chart", "two-phase", "three-phase")}
    parsers["three-phase, acquired"] = lrgen.Parser(with_rules(grammar, acquired), "three-phase")
    gold = [
        tree
        for tree in read(arguments.treebank / "dev")
        if len(tags := [word.symbol for word in tree.tokens()]) >= SHORTEST and "," in tags
    ]
    trials: dict[str, list[Trial]] = {name: [] for name in parsers}
    for tree in gold:
        for name, parser in parsers.items():
            trials[name].append(try_one(parser, tokens_of(lexer, tree), tree))
    print_table("All", gold, trials)
    if kept := [at for at, run in enumerate(trials["three-phase"]) if run.alone]:
        some = {name: [runs[at] for at in kept] for name, runs in trials.items()}
        print_table("Those that three phases parse", [gold[at] for at in kept], some)


if __name__ == "__main__":
    main()
