"""The reader of NLTK's `.pcfg` format: a `.cfg` with `[0.3]` after each alternative."""

from __future__ import annotations

from lrgen.diagnostics import Source
from lrgen.grammar.model import Grammar
from lrgen.readers import nltk


def read(source: Source) -> Grammar:
    return nltk.read(source, weighted=True)
