"""The layout of an `.lrg` file."""

from __future__ import annotations

from collections.abc import Sequence

from lrgen.base.diagnostics import LINE_BREAK, Source, Span
from lrgen.base.io.edits import Edit
from lrgen.readers.builder import Builder
from lrgen.readers.layout import TextLayout
from lrgen.readers.lrg.lexemes import SYMBOL_KINDS, scan


class LrgLayout(TextLayout):
    def __init__(self, source: Source) -> None:
        super().__init__(source, scan(Builder(source)))

    def first_declaration(self, lines: Sequence[str]) -> Edit:
        """Before the first rule."""
        first = next((i - 1 for i, lexeme in enumerate(self.lexemes) if lexeme.kind == ":"), 0)
        first -= first > 0 and self.lexemes[first - 1].kind in ("%extend", "%override")
        return self.lines_after(first - 1, lines) if first else self.lines_before(0, lines)

    def definition(self, name: Span) -> range:
        first = end = self.index(name)
        while self.lexemes[end].kind != ";":
            end += 1
        return range(first, end + 1)

    def continues_level(self, index: int) -> bool:
        before, lexeme = self.lexemes[index - 1 : index + 1]
        return (
            lexeme.kind in SYMBOL_KINDS
            and self.lexemes[index + 1].kind not in (":", "=")
            and not LINE_BREAK.search(self.source.text, before.end, lexeme.start)
        )
