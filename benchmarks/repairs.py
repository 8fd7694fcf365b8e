"""The rows on recovery: what one repaired error costs, and how many errors scale."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import lrgen
from benchmarks import json_peers as js
from benchmarks.language_peers import library
from benchmarks.measure import Job
from benchmarks.model import Claim, Row

PLACES = {"start": 0.0, "middle": 0.5, "end": 0.99}


def recovery_rows(quick: bool) -> Iterator[Row]:
    for language, title, needs in ("json", "JSON", ()), ("python", "Python", ("lark",)):
        yield Row(
            f"recovery-{language}",
            f"`parse` with `recover=True` on about 1 MB of {title} in which one comma is doubled, "
            "against `parse` without recovery on the correct text. Python is by Lark's "
            "`python.lark`. The trees hold the same tokens, apart from the deleted comma.",
            {
                **{at: partial(_job, language, quick, [share]) for at, share in PLACES.items()},
                "a clean parse": partial(_job, language, quick, []),
            },
            [
                Claim(f"One error at the {at} of {title}", "a clean parse", 3, "time", at)
                for at in PLACES
            ],
            needs,
            rounds=9,
        )
    count, small = 10 if quick else 500, "a tenth of the input"
    yield Row(
        "recovery-many",
        f"A JSON array with {10 * count:,} errors, against one of a tenth the size with {count:,}.",
        {"lrgen": partial(_many, 10 * count), small: partial(_many, count)},
        [Claim("Many errors", small, 12, "time")],
    )


def _job(language: str, quick: bool, shares: list[float]) -> Job:
    if language == "json":
        grammar, text, before = lrgen.load_grammar("json"), js.records(100 if quick else 7200), '",'
    else:
        spec = find_spec("lark")
        assert spec and spec.origin
        grammar = lrgen.load_grammar(Path(spec.origin).parent / "grammars" / "python.lark")
        text, before = _python(lrgen.Parser(grammar), 50_000 if quick else 10**6), "__(self,"
    for share in shares:
        at = text.find(before, int(share * len(text)))
        at = (at if at >= 0 else text.rindex(before)) + len(before)
        text = f"{text[:at]},{text[at:]}"
    parser = lrgen.Parser(grammar, backend="native", recover=bool(shares))
    assert len(parser.run(text).errors) == len(shares)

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
