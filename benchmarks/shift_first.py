"""Shift-first against our GLR on 200 prepositional phrases, and how it fares on real grammars.

LRGEN_CORPUS=FOLDER python -m benchmarks.shift_first

The folder holds `nltk/atis.cfg`, `nltk/commandtalk.cfg` and their `_sentences.txt`.
"""

from __future__ import annotations

from collections.abc import Callable

from benchmarks.language_peers import sentences as listed
from benchmarks.measure import mean_seconds
from benchmarks.model import CORPUS
from benchmarks.report import speed_up
from lrgen import Parser, load_grammar
from lrgen.base.diagnostics import Source
from lrgen.compare.strategies import compare_strategies
from lrgen.runtime.shift_first import decisions

PHRASES = 200
ROUNDS = 9
TARGET = 100


def race(title: str, glr: Callable[[], object], shift_first: Callable[[], object]) -> None:
    """The two take turns, so that a busy machine slows both."""
    glr(), shift_first()
    rounds = [
        [mean_seconds(lambda run: run(), [run]) for run in (glr, shift_first)]
        for _ in range(ROUNDS)
    ]
    print(f"  {title}: {speed_up(rounds)}")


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


def finishes(name: str) -> None:
    """A sentence is grammatical if the corpus gives it a count of trees above 0."""
    sentences = [Source(name, text) for trees, text in listed(name) if trees]
    table = Parser(load_grammar(CORPUS / "nltk" / f"{name}.cfg", encoding="latin-1")).table
    for resolver in ("low", "high"):
        (total,) = compare_strategies([Parser(table, resolver=resolver)], sentences).totals
        assert total.finished is not None
        shares = (f"{way} {n} ({n / len(sentences):.0%})" for way, n in total.finished.items())
        accepted = f"accepted {total.accepted} of {len(sentences)}"
        print(f"  {name}, {resolver}: {accepted}; {', '.join(shares)}")


def main() -> None:
    print(f"{PHRASES} phrases; median and range of {ROUNDS} rounds; the target is {TARGET} times")
    for resolver in ("low", "high"):
        against_glr(resolver)
    if CORPUS.is_dir():
        print("How shift-first finishes the grammatical sentences")
        for name in ("atis", "commandtalk"):
            finishes(name)
    else:
        print("Set LRGEN_CORPUS to measure ATIS and CommandTalk too.")


if __name__ == "__main__":
    main()
