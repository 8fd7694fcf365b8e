"""Ambiguous sentences: against the general parsers of Lark and parglare, and against NLTK."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import Any

import lrgen
from benchmarks.measure import (
    Job,
)
from benchmarks.model import CORPUS, Claim, Row
from benchmarks.rows.treebank import MASC, plain_pcfg, tags_of, treebank

PHRASES = {
    "s": ["np vp", "s pp"],
    "np": ["N", "DET N", "np pp"],
    "pp": ["PREP np"],
    "vp": ["V np"],
}
WORDS = {"N": "I|man|park", "DET": "a|the", "V": "saw", "PREP": "in"}
ALVEY = CORPUS / "nltk" / "alvey.fcfg"
ALVEY_SHORTER = 129
"""Its list of sentences begins with this many short ones."""


def with_phrases(count: int) -> str:
    return "I saw a man" + " in the park" * count


def our_phrases(text: str) -> Job:
    parser = lrgen.Parser(lrgen.load_grammar("pp-attachment"), "glr", "native")
    return Job(parser.forest, [text], lrgen.Forest.count)


def _phrase_rules(end: str) -> tuple[str, str]:
    rules = "".join(f"{name}: {' | '.join(ways)}{end}" for name, ways in PHRASES.items())
    return rules, "".join(f"{name}: /{words}/{end}" for name, words in WORDS.items())


def earley_phrases(text: str) -> Job:
    import lark
    from lark.parsers.earley_forest import SymbolNode

    counts: dict[int, int] = {}

    def count(node: Any) -> int:
        if isinstance(node, SymbolNode) and id(node) not in counts:
            counts[id(node)] = sum(count(way.left) * count(way.right) for way in node.children)
        return counts.get(id(node), 1)

    grammar = "".join(_phrase_rules("\n")) + '%ignore " "'
    parser = lark.Lark(grammar, start="s", parser="earley", lexer="basic", ambiguity="forest")
    return Job(parser.parse, [text], count)


def parglare_phrases(text: str) -> Job:
    import parglare

    grammar = parglare.Grammar.from_string("terminals\n".join(_phrase_rules(";\n")))
    return Job(parglare.GLRParser(grammar).parse, [text], lambda forest: forest.solutions)


def sentences(name: str) -> list[tuple[int, str]]:
    """The corpus's sentences for a grammar, each after its number of trees."""
    listed = (CORPUS / "nltk" / f"{name}_sentences.txt").read_text("latin-1")
    return [(int(n), text) for n, text in re.findall(r"^(\d+) *: *(.*)$", listed, re.MULTILINE)]


def large_grammar(name: str) -> lrgen.Grammar:
    return lrgen.load_grammar(CORPUS / "nltk" / f"{name}.cfg", encoding="latin-1")


def _forests(parser: lrgen.Parser, texts: Sequence[Any]) -> Job:
    parser.run(texts[0])
    return Job(parser.run, texts, lambda result: result.forest.count() if result.forest else 0)


def our_forests(name: str, most: int | None, strategy: str) -> Job:
    parser = lrgen.Parser(large_grammar(name), strategy, "native")
    return _forests(parser, [text for _, text in sentences(name)[:most]])


def nltk_forests(name: str, most: int | None) -> Job:
    import nltk

    grammar = nltk.CFG.fromstring((CORPUS / "nltk" / f"{name}.cfg").read_text("latin-1"))
    parser = nltk.parse.LeftCornerChartParser(grammar, max_time=None)

    def run(text: str) -> Any:
        try:
            return parser.chart_parse(text.split())
        except ValueError:  # an unknown word
            return None

    def trees(chart: Any) -> int:
        @cache
        def count(edge: Any) -> int:
            return sum(math.prod(map(count, way)) for way in chart.child_pointer_lists(edge))

        if chart is None:
            return 0
        whole = chart.select(start=0, end=chart.num_leaves(), lhs=grammar.start())
        return sum(count(edge) for edge in whole if edge.is_complete())

    return Job(run, [text for _, text in sentences(name)[:most]], trees)


def _alvey_sample(count: int) -> list[list[str]]:
    shorter = sentences("alvey")[:ALVEY_SHORTER]
    return [text.split() for _, text in shorter[:: ALVEY_SHORTER // count][:count]]


def our_alvey(count: int) -> Job:
    return _forests(lrgen.Parser(lrgen.load_grammar(ALVEY)), _alvey_sample(count))


def nltk_alvey(count: int) -> Job:
    import nltk

    grammar = nltk.grammar.FeatureGrammar.fromstring(ALVEY.read_text("utf-8"))
    parse = nltk.FeatureChartParser(grammar, max_time=None).chart_parse
    return Job(parse, _alvey_sample(count), lambda chart: len([*chart.parses(grammar.start())]))


def most_probable(by_nltk: bool, count: int, length: int) -> Job:
    """The first sentences of this length, as tags. The best trees' probabilities must agree."""
    text = plain_pcfg(trees := treebank(MASC / "train"))
    inputs = [tags for tags in map(tags_of, trees) if len(tags) == length][:count]
    if by_nltk:
        import nltk

        peer = nltk.ViterbiParser(nltk.PCFG.fromstring(text), max_time=None)
        return Job(lambda tags: next(peer.parse(tags)), inputs, lambda tree: f"{tree.prob():.8g}")
    parser = lrgen.Parser(lrgen.Grammar.from_string(text, "pcfg"))
    parser.parse(inputs[0])  # the first parse arranges the grammar for the engine
    return Job(parser.parse, inputs, lambda tree: f"{tree.probability:.8g}")


def rows(quick: bool) -> Iterator[Row]:
    text = with_phrases(phrases := 8 if quick else 60)
    peers = {"Lark's Earley": earley_phrases, "parglare's GLR": parglare_phrases}
    yield Row(
        "phrases",
        "native",
        {name: partial(job, text) for name, job in {"lrgen": our_phrases, **peers}.items()},
        [Claim(f"Forest, {phrases} phrases", peer) for peer in peers],
        ("lark", "parglare"),
    )
    most = 2 if quick else None
    for title in ("ATIS", "CommandTalk"):
        name, headline = title.lower(), "Forests for the ATIS sentences" * (title == "ATIS")
        yield Row(
            name,
            "nltk",
            {
                "lrgen": partial(our_forests, name, most, "glr"),
                "chart": partial(our_forests, name, most, "chart"),
                "NLTK": partial(nltk_forests, name, most),
            },
            [
                Claim(f"{title} by GLR", "NLTK"),
                Claim(f"{title} by chart", "NLTK", "chart", headline),
            ],
            ("nltk", CORPUS / "nltk" / f"{name}.cfg"),
            once=("NLTK",),
        )
    count = 1 if quick else 6
    yield Row(
        "alvey",
        "nltk",
        {"lrgen": partial(our_alvey, count), "NLTK": partial(nltk_alvey, count)},
        [Claim(f"Alvey's features, {count} sentences", "NLTK")],
        ("nltk", ALVEY),
        once=("NLTK",),
        rounds=3,
    )
    count, length = (1, 3) if quick else (3, 13)
    yield Row(
        "viterbi",
        "nltk",
        {name: partial(most_probable, name == "NLTK", count, length) for name in ("lrgen", "NLTK")},
        [Claim(f"Most probable tree, {count} sentences", "NLTK")],
        ("nltk", MASC),
        once=("NLTK",),
    )
