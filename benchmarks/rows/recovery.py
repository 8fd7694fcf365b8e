"""Recovery: what an error costs, and how it fares when a token is deleted, inserted or replaced."""

from __future__ import annotations

import json
import random
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import lrgen
from benchmarks.measure import (
    Job,
)
from benchmarks.model import CORPUS, Claim, Row, Study
from benchmarks.rows.growth import growth
from benchmarks.rows.json_trees import sample
from benchmarks.rows.lark_grammars import library, python_grammar
from lrgen.grammar.analysis import Analysis
from lrgen.grammar.model import Grammar
from lrgen.grammar.yields import cheapest_yields

Sentences = list[list[str]]


def derived(grammar: Grammar, rng: random.Random, count: int) -> Sentences:
    """Random derivations, which take the shortest way out after 150 expansions."""
    analysis = Analysis(grammar)
    shortest = cheapest_yields(analysis, lambda _: 20, 10**6)[1]
    sentences = []
    for _ in range(count):
        words, todo, fuel = [], [grammar.start], 150
        while todo:
            if grammar.is_terminal(number := todo.pop()):
                symbol = grammar.symbols[number]
                plain = str(rng.randrange(100)) if symbol.patterns else symbol.name
                words.append(symbol.literals[0] if symbol.literals else plain)
                continue
            rules = [rule for rule in analysis.useful_rules if rule.lhs == number]
            todo += reversed(
                (rng.choice(rules) if (fuel := fuel - 1) > 0 else shortest[number]).rhs
            )
        sentences.append(words)
    return sentences


def record(rng: random.Random, depth: int = 3) -> object:
    if depth == 0 or rng.random() < 0.3:
        return rng.choice([rng.randrange(100), "text", True, None])
    values = [record(rng, depth - 1) for _ in range(rng.randrange(5))]
    return rng.choice([values, {f"k{index}": value for index, value in enumerate(values)}])


def suites(corpus: Path, rng: random.Random) -> dict[str, tuple[lrgen.Parser, Sentences]]:
    data, calc, c11 = (
        lrgen.Parser(lrgen.load_grammar(name), recover=True)
        for name in ("json", "calc", str(corpus / "yacc" / "c11.y"))
    )
    files = [path.read_text("utf-8") for path in sorted((corpus / "json").glob("*.json"))]
    records = [json.dumps([record(rng) for _ in range(4)]) for _ in range(100)]

    def cut(texts: list[str]) -> Sentences:
        return [[token.text for token in data.parse(text).tokens()] for text in texts]

    return {
        "JSON, corpus": (data, cut(files)),
        "JSON, records": (data, cut(records)),
        "calc": (calc, derived(calc.grammar, rng, 100)),
        "C11": (c11, derived(c11.grammar, rng, 100)),
    }


def measure(
    parser: lrgen.Parser, sentences: Sentences, rng: random.Random, texts: int
) -> Counter[str]:
    """Mutants that are still sentences do not count. Nor does a tree that is one error node."""
    sentences = [words for words in sentences if not parser.run(" ".join(words)).errors]
    vocabulary = [word for words in sentences for word in words]
    tally: Counter[str] = Counter()
    while tally["texts"] < texts:
        words = list(rng.choice(sentences))
        removed, added = rng.choice([(1, 0), (0, 1), (1, 1)])
        at = rng.randrange(len(words) + 1 - removed)
        words[at : at + removed] = rng.choices(vocabulary, k=added)
        result = parser.run(" ".join(words))
        if not result.errors:
            continue
        tree = result.forest.best() if result.forest else None
        kept = tree is not None and [t.text for t in tree.tokens() if t.text] == words
        tally["texts"] += 1
        tally["tree"] += kept and tree is not None and tree.rule is not None
        tally["one error"] += len(result.errors) == 1
    return tally


def rates(texts: int) -> list[list[object]]:
    rng, lines = random.Random(1), []
    for name, (parser, sentences) in suites(CORPUS, rng).items():
        tally = measure(parser, sentences, rng, texts)
        lines.append([name, texts, tally["tree"] / texts, tally["one error"] / texts])
    return lines


def _doubled_comma(language: str, quick: bool, broken: bool) -> Job:
    """The error is in the middle of the text. The trees must hold the same words."""
    if language == "JSON":
        grammar, text, before = lrgen.load_grammar("json"), sample(quick)[0], '",'
    else:
        grammar = python_grammar()
        text, before = _python(lrgen.Parser(grammar), 50_000 if quick else 10**6), "__(self,"
    if broken:
        at = text.find(before, len(text) // 2)
        at = (at if at >= 0 else text.rindex(before)) + len(before)
        text = f"{text[:at]},{text[at:]}"
    parser = lrgen.Parser(grammar, backend="native", recover=broken)
    assert len(parser.run(text).errors) == broken

    def answer(tree: lrgen.Tree) -> str:
        return str(sum(token.text[:1].isalnum() for token in tree.tokens()))

    return Job(parser.parse, [text], answer)


def _python(parser: lrgen.Parser, size: int) -> str:
    """The first modules of the standard library that the grammar takes, as one text."""
    text = ""
    for module in library(None):
        if len(text) < size and not parser.run(module).errors:
            text += module
    return text


def _many(count: int) -> Job:
    parser = lrgen.Parser(lrgen.load_grammar("json"), backend="native", recover=True)
    text = "[" + '{"a": [1, 2 3], "b": [4, 5, 6, 7]},\n' * count + "0]"
    return Job(parser.run, [text], lambda result: str(len(result.errors) == count))


def rows(quick: bool) -> Iterator[Row]:
    for language, needs in ("JSON", ()), ("Python", ("lark",)):
        job = partial(_doubled_comma, language, quick)
        yield Row(
            f"recovery-{language.lower()}",
            "options",
            {"lrgen": partial(job, True), "no error": partial(job, False)},
            [Claim(f"{language}, one error repaired", "no error")],
            needs,
            rounds=9,
        )
    sizes = (10, 100) if quick else (500, 5000)
    yield growth("recovery-many", "Recovery, {} errors", _many, sizes)
    columns = {"Grammar": "", "Texts": ",", "Get a tree": ".0%", "One report": ".0%"}
    study = Study(partial(rates, 5 if quick else 300), columns)
    yield Row("repairs", "repairs", needs=(CORPUS / "json", CORPUS / "yacc"), study=study)
