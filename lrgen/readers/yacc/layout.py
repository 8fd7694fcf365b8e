"""The layout of a Yacc or Bison file."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence

from lrgen.base.diagnostics import Source, Span
from lrgen.base.io.edits import Edit
from lrgen.readers.builder import EXPECT_DIRECTIVES, Builder
from lrgen.readers.layout import TextLayout
from lrgen.readers.yacc.lexemes import SYMBOL_KINDS, scan

_IN_ALTERNATIVE = (
    *SYMBOL_KINDS,
    *EXPECT_DIRECTIVES,
    *("code", "label", "tag", "number", "=", "%prec", "%=", "%empty", "%dprec", "%merge"),
)
_TO_COLON = re.compile(r"(?:/\*.*?\*/|//[^\r\n]*|[^:])*+:", re.DOTALL)
_WIDTH = 80


class YaccLayout(TextLayout):
    rest_of_line = re.compile(r"(?:/\*.*?\*/|//[^\r\n]*|[^\r\n])*+(?:\r\n?|\n)", re.DOTALL)

    def __init__(self, source: Source) -> None:
        super().__init__(source, scan(Builder(source)))
        kinds = [lexeme.kind for lexeme in self.lexemes]
        self._rules = kinds.index("%%")
        switches = [kind for kind in kinds if kind.endswith("default-prec")]
        self.has_default_precedence = switches[-1:] != ["%no-default-prec"]

    def alternative(self, span: Span) -> range:
        first = self.index(span)
        first = end = first + (self.lexemes[first].kind in ("lhs", "|"))
        while self.lexemes[end].kind in _IN_ALTERNATIVE:
            end += 1
        return range(first, end)

    def new_mark(self, span: Span, mark: str) -> Edit:
        """It goes after the symbols, and before the action."""
        lexeme = self.lexemes[last := self.last_index(span)]
        if lexeme.kind == "lhs" and (colon := _TO_COLON.match(self.source.text, lexeme.end)):
            return Edit(colon.end(), colon.end(), f" {mark}")
        if last == self.index(span) and lexeme.kind not in (*SYMBOL_KINDS, "|", "%empty"):
            return Edit(lexeme.start, lexeme.start, f"{mark} ")
        end = self.lexemes[last + (self.lexemes[last + 1].kind == "label")].end
        return Edit(end, end, f" {mark}")

    def first_declaration(self, lines: Sequence[str]) -> Edit:
        """After all the others, so that the declared tokens keep their numbers."""
        if self._rules:
            return self.lines_after(self._rules - 1, lines)
        return self.lines_before(0, lines)

    def method_line(self, line: str) -> Edit:
        for index, lexeme in enumerate(self.lexemes[: self._rules]):
            if lexeme.kind == "%define" and self.lexemes[index + 1].text.strip('"') == "lr.type":
                return Edit(lexeme.start, self.lexemes[index + 2].end, line)
        return super().method_line(line)

    def declaration(self, associativity: str, names: Sequence[str]) -> list[str]:
        """A declaration may run over several lines."""
        head = f"%{associativity} "
        kept_whole = " ".join(name.replace(" ", "\0") for name in names)
        lines = textwrap.wrap(
            kept_whole,
            _WIDTH,
            initial_indent=head,
            subsequent_indent=" " * len(head),
            break_long_words=False,
            break_on_hyphens=False,
        )
        return [line.replace("\0", " ") for line in lines]

    def lines_before(self, index: int, lines: Sequence[str]) -> Edit:
        return super().lines_before(index, self._terminated(index, lines))

    def lines_after(self, index: int, lines: Sequence[str]) -> Edit:
        return super().lines_after(index, self._terminated(index, lines))

    def definition(self, name: Span) -> range:
        first = self.index(name)
        end = first + 1
        while self.lexemes[end].kind in (*_IN_ALTERNATIVE, "|", ";"):
            end += 1
        return range(first, end)

    def continues_level(self, index: int) -> bool:
        return self.lexemes[index].kind in (*SYMBOL_KINDS, "tag", "number")

    def _terminated(self, index: int, lines: Sequence[str]) -> Sequence[str]:
        """Among the rules, a declaration ends with a semicolon."""
        if index <= self._rules:
            return lines
        followers = [*lines[1:], "%"]
        return [a + " ;" * b.startswith("%") for a, b in zip(lines, followers, strict=True)]
