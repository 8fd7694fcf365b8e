"""The grammars that the page offers: those of the textbook, and the bundled ones."""

from __future__ import annotations

import os
from functools import cache
from typing import NamedTuple

from lrgen.base.io.text import read_source
from lrgen.play.files import with_line_feeds
from lrgen.readers.bundled import bundled_grammars


class PlayExample(NamedTuple):
    file: str
    grammar: str
    samples: list[str]


_TEXTBOOK = {
    "expressions": (
        "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n",
        ["id * (id + id)", "id + id * id"],
    ),
    "assignments": ("S -> L = R | R\nL -> * R | id\nR -> L\n", ["* id = id"]),
    "ambiguous-sums": ("E -> E + E | E * E | ( E ) | id\n", ["id + id * id"]),
}
"""From Aho, Lam, Sethi and Ullman, "Compilers: Principles, Techniques, and Tools"."""


@cache
def examples() -> dict[str, PlayExample]:
    found = {name: PlayExample(f"{name}.bnf", *texts) for name, texts in _TEXTBOOK.items()}
    for name, path in bundled_grammars().items():
        beside = os.path.splitext(path)[0] + ".txt"
        samples = read_source(beside).lines() if os.path.exists(beside) else []
        text = with_line_feeds(read_source(path).text)
        found[name] = PlayExample(os.path.basename(path), text, [line.text for line in samples])
    return found
