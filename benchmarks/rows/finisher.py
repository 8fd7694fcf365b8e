"""The finisher against its pipeline, trained once on MASC's `train` and scored on its `dev`.

Settings must be tuned on held-out parts of `train`, never by this row.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from benchmarks.measure import timed
from benchmarks.model import Row, Study
from benchmarks.rows.processes import output_of
from benchmarks.rows.treebank import MASC, treebank
from lrgen import Analyzer, Token, Tree
from lrgen.nlp.finisher.pieces import detokenise, is_mark
from lrgen.nlp.scoring import score
from lrgen.nlp.treebank import penn_brackets

TRAIN = ("train", "pcfg")
STYLES = ("printed", "no marks", "no marks or capitals")
"""A mark is a token made only of `.`, `?` and `!`. Commas, quotes and abbreviations stay."""
COLUMNS = {"Text": "", "Analysis": "", "Bracket F1": ".1f", "Tags right": ".1%"}
COLUMNS |= {"Sentence-end F1": "", "Words/s": ",.0f"}


def restyled(node: Tree | Token, style: str) -> list[Tree | Token]:
    if isinstance(node, Tree):
        children = [new for child in node.children for new in restyled(child, style)]
        return [Tree(node.symbol, children)] if children else []
    if style != "printed" and is_mark(node.text):
        return []
    return [Token(node.symbol, node.text.lower() if "capitals" in style else node.text)]


def running_text(trees: Sequence[Tree]) -> str:
    return " ".join(detokenise(tree.tokens()) for tree in trees)


def _line(analyzer: Analyzer, text: str, gold: Sequence[Tree], ends_given: bool) -> list[object]:
    """One timed pass. A first sentence is analyzed before it, to leave out loading."""
    next(analyzer.analyze(text[:100]))
    seconds, found = timed(lambda: list(analyzer.analyze(text)))
    brackets, tags, ends = score(gold, found)
    words = sum(1 for tree in gold for _ in tree.tokens())
    boundaries = "given" if ends_given else f"{100 * ends.f1:.1f}"
    return [100 * brackets.f1, tags.recall, boundaries, words / seconds]


def scores(quick: bool, folder: Path) -> list[list[object]]:
    train, dev = treebank(MASC / "train"), treebank(MASC / "dev")
    if quick:
        train, dev = train[:40], dev[:8]
    trees, model = folder / "train.mrg", folder / "model.json"
    trees.write_text("\n".join(map(penn_brackets, train)), "utf-8")
    output_of([sys.executable, "-m", "lrgen", *TRAIN, str(trees), "-o", str(model)])
    given = "\n".join(" ".join(token.text for token in tree.tokens()) for tree in dev)
    lines = [["gold tokens", "finisher", *_line(Analyzer(model, tokenised=True), given, dev, True)]]
    analyzers = {
        name: Analyzer(model, pipeline=name == "pipeline") for name in ("finisher", "pipeline")
    }
    for style in STYLES:
        gold = [new for tree in dev for new in restyled(tree, style) if isinstance(new, Tree)]
        for name, analyzer in analyzers.items():
            lines.append([style, name, *_line(analyzer, running_text(gold), gold, False)])
    return lines


def rows(quick: bool, folder: Path) -> Iterator[Row]:
    study = Study(partial(scores, quick, folder), COLUMNS)
    yield Row("finisher", "finisher", needs=(MASC,), study=study)
