"""Where the words of a string stand in the file."""

from __future__ import annotations

import re

from lrgen.base.diagnostics import Span
from lrgen.readers.builder import Mention
from lrgen.readers.ply.static.values import place_of

_OPENER = re.compile(r"""([rRuUfF]{0,2})('{3}|"{3}|['"])""")
_BETWEEN = re.compile(r"(?:\s|\\\r?\n|#[^\r\n]*)*")
_WORD = re.compile(r"\\[nt\r\n]|((?:[^\s\\]|\\[^nt\r\n])+)"), re.compile(r"(\S+)")


def written_words(span: Span) -> list[Span]:
    """The words inside a string literal, or inside several that stand side by side."""
    text, at, words = span.source.text, span.start, list[Span]()
    while opener := _OPENER.match(text, at, span.end):
        body = re.compile(rf"(?:\\.|(?!{opener[2]}).)*+", re.DOTALL).match(text, opener.end())
        assert body is not None
        found = _WORD["r" in opener[1].lower()].finditer(text, *body.span())
        words += (Span(span.source, *word.span()) for word in found if word[1])
        gap = _BETWEEN.match(text, body.end() + len(opener[2]))
        at = gap.end() if gap else span.end
    return words


def lines_of(text: str, fallback: Span) -> list[list[Mention]]:
    """The words of each line. Those of a string that is put together have its first part's span."""
    whole = place_of(text) or fallback
    lines, spans = [line.split() for line in text.splitlines()], written_words(whole)
    if len(spans) != (count := sum(map(len, lines))):
        spans = [whole] * count
    places = iter(spans)
    return [[Mention(word, next(places)) for word in line] for line in lines if line]
