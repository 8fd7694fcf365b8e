"""Shift-first against our GLR on 200 prepositional phrases, and on two large grammars.

LRGEN_CORPUS=FOLDER python -m benchmarks.shift_first

The folder holds `nltk/atis.cfg`, `nltk/commandtalk.cfg` and their `_sentences.txt`.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from benchmarks.language_peers import sentences as listed
from benchmarks.measure import Spread, mean_seconds
from benchmarks.model import CORPUS
from benchmarks.report import duration, speed_up
from lrgen import Parser, load_grammar
from lrgen.base.diagnostics import Source
from lrgen.compare.strategies import compare_strategies
from lrgen.runtime.shift_first import decisions

PHRASES = 200
ROUNDS = 9
TARGET = 100
MOST_OF_GLR = {"atis": 1.5, "commandtalk": 1.0}
"""The targets: shift-first's time as a multiple of GLR's."""


def take_turns(glr: Callable[[], object], shift_first: Callable[[], object]) -> list[list[float]]:
    """The seconds of both in each round. They alternate, so that a busy machine slows both."""
    glr(), shift_first()
    return [
        [mean_seconds(lambda run: run(), [run]) for run in (glr, shift_first)]
        for _ in range(ROUNDS)
    ]


def race(title: str, glr: Callable[[], object], shift_first: Callable[[], object]) -> None:
    print(f"  {title}: {speed_up(take_turns(glr, shift_first))}")


def against_glr(resolver: str) -> None:
    text = "I saw a man" + " in the park" * PHRASES
    glr = Parser(load_grammar("pp-attachment"), "glr", "native")
    table, rank = glr.table, getattr(decisions, f"rank_{resolver}")
    shift_first = Parser(table, backend="native", resolver=resolver)
    runtimes = glr._strategy.runtimes
    tokens = runtimes.best_matches(Source("<input>", text))
    race(f"{resolver}, Parser.parse", lambda: glr.parse(text), lambda: shift_first.parse(text))
    race(
        f"{resolver}, runtime alone",
        lambda: runtimes.glr(tokens),
        lambda: runtimes.shift_first(tokens, rank),
    )


def parse_all(parser: Parser, texts: list[str]) -> None:
    for text in texts:
        parser.parse(text)


def on_corpus(name: str) -> None:
    """A sentence is grammatical if the corpus gives it a count of trees above 0."""
    texts = [text for trees, text in listed(name) if trees]
    glr = Parser(load_grammar(CORPUS / "nltk" / f"{name}.cfg", encoding="latin-1"), "glr")
    for resolver in ("low", "high"):
        parser = Parser(glr.table, resolver=resolver)
        (total,) = compare_strategies([parser], [Source(name, text) for text in texts]).totals
        assert total.finished is not None
        shares = (f"{way} {n} ({n / len(texts):.0%})" for way, n in total.finished.items())
        accepted = f"accepted {total.accepted} of {len(texts)}"
        print(f"  {name}, {resolver}: {accepted}; {', '.join(shares)}")
        rounds = take_turns(partial(parse_all, glr, texts), partial(parse_all, parser, texts))
        ratio, least, most = Spread.of([ours / theirs for theirs, ours in rounds])
        theirs, ours = (duration(Spread.of(each).median) for each in zip(*rounds, strict=True))
        verdict = "met" if ratio <= MOST_OF_GLR[name] else "MISSED"
        print(
            f"    {ratio:.2f} times GLR's time ({least:.2f} to {most:.2f}); {ours} against "
            f"{theirs}; the target of at most {MOST_OF_GLR[name]} is {verdict}"
        )


def main() -> None:
    print(f"{PHRASES} phrases; median and range of {ROUNDS} rounds; the target is {TARGET} times")
    for resolver in ("low", "high"):
        against_glr(resolver)
    if CORPUS.is_dir():
        print("How shift-first finishes the grammatical sentences, and its time for them all")
        for name in MOST_OF_GLR:
            on_corpus(name)
    else:
        print("Set LRGEN_CORPUS to measure ATIS and CommandTalk too.")


if __name__ == "__main__":
    main()
