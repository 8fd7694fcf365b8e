"""Shift-first with the resolver `low` against our GLR, from the text to one tree."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import lrgen
from benchmarks.measure import (
    Failure,
    Job,
    digest,
)
from benchmarks.model import CORPUS, Claim, Row, Study
from benchmarks.rows.forests import large_grammar, sentences, with_phrases
from lrgen.base.diagnostics import Source
from lrgen.compare.strategies import FINISHES, compare_strategies

LARGE = {"ATIS": "atis", "CommandTalk": "commandtalk"}


def _parser(grammar: lrgen.Grammar, strategy: str) -> lrgen.Parser:
    resolver = "low" if strategy == "shift-first" else None
    return lrgen.Parser(grammar, strategy, "native", resolver=resolver)


def _job(parser: lrgen.Parser, texts: list[str]) -> Job:
    """The two may choose different trees, but each must hold every word."""
    parser.parse(texts[0])
    return Job(parser.parse, texts, lambda tree: digest([token.text for token in tree.tokens()]))


def on_phrases(count: int, strategy: str) -> Job:
    return _job(_parser(lrgen.load_grammar("pp-attachment"), strategy), [with_phrases(count)])


def _grammatical(name: str, most: int | None) -> list[str]:
    return [text for trees, text in sentences(name) if trees][:most]


def on_corpus(name: str, most: int | None, strategy: str) -> Job:
    return _job(_parser(large_grammar(name), strategy), _grammatical(name, most))


def finishes(most: int | None) -> list[list[object]]:
    lines = []
    for title, name in LARGE.items():
        inputs = [Source(name, text) for text in _grammatical(name, most)]
        (total,) = compare_strategies([_parser(large_grammar(name), "shift-first")], inputs).totals
        if total.accepted != len(inputs) or total.finished is None:
            raise Failure(f"shift-first rejected a sentence of {title}")
        lines.append([title, *(total.finished.get(way, 0) for way in FINISHES)])
    return lines


def rows(quick: bool) -> Iterator[Row]:
    phrases, most = (10, 2) if quick else (200, None)
    cases = [("phrases", f"{phrases} phrases", partial(on_phrases, phrases), ())]
    for title, name in LARGE.items():
        cases.append((name, title, partial(on_corpus, name, most), (CORPUS / "nltk",)))
    for name, title, job, needs in cases:
        contenders = {"lrgen": partial(job, "shift-first"), "GLR": partial(job, "glr")}
        claim = Claim(f"{title} by shift-first", "GLR")
        yield Row(f"shift-first-{name}", "options", contenders, [claim], needs, rounds=9)
    columns = {"Sentences of": "", "Alone": ",", "By backing up": ",", "By handing over": ","}
    study = Study(partial(finishes, most), columns)
    yield Row("finishes", "finishes", needs=(CORPUS / "nltk",), study=study)
