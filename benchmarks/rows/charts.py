"""Two papers' experiments with charts, on our grammars. Times are from tokens to the forest.

Shim, "Performance Evaluation of Left-Corner and Look-Ahead Chart Parsing for Small-Sized Context
Free Grammar", has grammars that are not public. Ours is read off MASC, at about the size of its
Chinese one. Only accepted sentences count, since placing an error takes a second chart.

Kim measures three phases on a whole translation, and leaves out the sentences whose commas make
lists. We keep them. A time includes the ordinary parse where the phases find no tree.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import lrgen
from benchmarks.figures import number, typical
from benchmarks.measure import (
    Job,
    mean_seconds,
)
from benchmarks.model import CORPUS, Row, Study
from benchmarks.rows.forests import large_grammar, sentences
from benchmarks.rows.treebank import MASC, plain_pcfg, tags_of, treebank
from lrgen.chart.chart import FILTERS
from lrgen.chart.index import ChartIndex
from lrgen.chart.parsing import parse_chart
from lrgen.lexing.lexer import Lexer
from lrgen.nlp.phases.acquisition import Acquisition
from lrgen.nlp.phases.writing import with_rules
from lrgen.nlp.scoring import score
from lrgen.nlp.treebank import ROOT as TOP
from lrgen.trees.tokens import TokenList

FILTER_TITLES = {"none": "No filter", "lc": "Left corner", "la": "Look-ahead", "lc-la": "Both"}
SHORTEST = 20
"""Of a sentence for three phases, in tokens."""


def _read_off(trees: list[lrgen.Tree], min_count: int) -> lrgen.Grammar:
    return lrgen.Grammar.from_string(plain_pcfg(trees, min_count), "pcfg")


def _in_turns(jobs: Sequence[Job], rounds: int) -> list[float]:
    for job in jobs:
        job.run(job.inputs[0])
    times = [[mean_seconds(job) for job in jobs] for _ in range(rounds)]
    return list(map(typical, zip(*times, strict=True)))


def _filter_costs(grammar: lrgen.Grammar, texts: list[list[str]], rounds: int) -> Iterator[str]:
    index, lexer = ChartIndex(grammar), Lexer(grammar, False)
    runs = [partial(parse_chart, index, FILTERS[name]) for name in FILTER_TITLES]
    inputs = [
        tokens
        for tokens in map(lexer.prepare, texts)
        if isinstance(tokens, TokenList) and runs[-1](tokens, "native").accepted
    ]
    jobs = [Job(lambda tokens, run=run: run(tokens, "native"), inputs, bool) for run in runs]
    for job, seconds in zip(jobs, _in_turns(jobs, rounds), strict=True):
        arcs = sum(job.run(tokens).stats.arcs for tokens in inputs)
        yield f"{arcs:,}; {number(1000 * seconds)}"


def filters(quick: bool) -> list[list[object]]:
    cases = {
        title: (large_grammar(name), [text.split() for _, text in sentences(name)])
        for title, name in (("ATIS", "atis"), ("CommandTalk", "commandtalk"))
    }
    tags = [tags for tags in map(tags_of, treebank(MASC / "dev")) if 5 <= len(tags) <= 30]
    cases["MASC"] = _read_off(treebank(MASC / "train"), 5), tags
    most, rounds = (5, 1) if quick else (None, 5)
    return [
        [title, len(grammar.nonterminals), *_filter_costs(grammar, texts[:most], rounds)]
        for title, (grammar, texts) in cases.items()
    ]


def phases(quick: bool) -> list[list[object]]:
    """A rejected sentence is scored as a tree with no brackets."""
    grammar = _read_off(train := treebank(MASC / "train"), 3)
    lexer, most = Lexer(grammar, tagged=True), 5 if quick else None

    def tokens_of(tree: lrgen.Tree) -> Any:
        return lexer.prepare([f"{word.text}/{word.symbol}" for word in tree.tokens()])

    acquisition = Acquisition(grammar, "native")
    for tree in train[:most]:
        acquisition.add(tokens_of(tree))
    parsers = {name: lrgen.Parser(grammar, name) for name in ("chart", "two-phase", "three-phase")}
    acquired = with_rules(grammar, acquisition.rules())
    parsers["three-phase, acquired rules"] = lrgen.Parser(acquired, "three-phase")
    dev = treebank(MASC / "dev")
    gold = [tree for tree in dev if len(tags := tags_of(tree)) >= SHORTEST and "," in tags][:most]
    inputs = list(map(tokens_of, gold))
    jobs = [Job(parser.run, inputs, bool) for parser in parsers.values()]
    lines = []
    for name, job, seconds in zip(parsers, jobs, _in_turns(jobs, 1 if quick else 3), strict=True):
        trees, alone = [], 0
        for tree, result in zip(gold, map(job.run, inputs), strict=True):
            trees.append(
                result.forest.best() if result.forest else lrgen.Tree(TOP, [*tree.tokens()])
            )
            alone += bool(result.forest and not result.warnings)
        f1 = score(gold, trees).brackets.f1
        lines.append([name, 1000 * seconds / len(gold), alone / len(gold), 100 * f1])
    return lines


def rows(quick: bool) -> Iterator[Row]:
    columns = {"Grammar": "", "Nonterminals": ",", **dict.fromkeys(FILTER_TITLES.values(), "")}
    study = Study(partial(filters, quick), columns)
    yield Row("filters", "filters", needs=(CORPUS / "nltk", MASC), study=study)
    columns = {"Strategy": "", "ms/sentence": ".1f", "Parsed unaided": ".0%", "Bracket F1": ".1f"}
    yield Row("phases", "phases", needs=(MASC,), study=Study(partial(phases, quick), columns))
