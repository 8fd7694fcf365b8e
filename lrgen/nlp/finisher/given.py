"""Input from outside stages."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from lrgen.base.diagnostics import Source
from lrgen.nlp.treebank import unescaped
from lrgen.trees.tokens import Token


def given_tokens(blocks: Iterable[str]) -> Iterator[list[Token]]:
    for line in Source("<input>", "".join(blocks)).lines():
        found = re.finditer(r"\S+", line.text)
        if tokens := [Token("", unescaped(m[0]), m.start(), m.end(), line) for m in found]:
            yield tokens
