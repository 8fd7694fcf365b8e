"""The reader of NLTK's `.pcfg` format: a `.cfg` with `[0.3]` after each alternative."""

from __future__ import annotations

from lrgen.base.diagnostics import Source
from lrgen.grammar.model import Grammar
from lrgen.readers.nltk import cfg


def read(source: Source) -> Grammar:
    return cfg.read(source, weighted=True)
