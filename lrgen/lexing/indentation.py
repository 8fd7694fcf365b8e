"""Empty newline, indent and dedent tokens, as Python's tokenizer makes them.

A line's indentation is that of its first token. Line breaks count only after a token, and only
outside brackets, unless a block may open there. A dedent to no earlier level is an empty token of
no category. `native/engine/lexing/indentation.hpp` is the twin.
"""

from __future__ import annotations

from typing import NamedTuple

from lrgen.grammar.digraph import mask_of
from lrgen.grammar.lexer_spec import Indentation, LexerSpec
from lrgen.grammar.model import END, SymbolId
from lrgen.lexing.lexicon import Lexicon
from lrgen.lexing.scanner import Cursor, Scanned, Scanner


class Layout(NamedTuple):
    last: SymbolId
    """The last token if it is a newline or a dedent, so that the line is empty; or else -1."""
    line_is_new: bool = True
    """Whether the next token's indentation is still to be compared with the levels."""
    brackets: int = 0
    levels: tuple[tuple[float, int], ...] = ()
    """Each open block's width, and the brackets that were open around it."""
    unseen: frozenset[int] = frozenset()
    """For recovery: the levels that the parser is not in, and whose dedents it must not get."""


class IndentingScanner(Scanner):
    def __init__(self, spec: LexerSpec, lexicon: Lexicon, text: str) -> None:
        super().__init__(spec, lexicon, text)
        assert spec.indentation
        self.rules: Indentation = spec.indentation

    def begin(self, offset: int = 0) -> Cursor:
        return Cursor(offset, offset, layout=Layout(self.rules.newline))

    def read(self, cursor: Cursor, wanted: int, unspaced: int = 0) -> Scanned:
        rules, layout = self.rules, cursor.layout
        opens_block = rules.blocks_in_brackets and wanted >> rules.newline & 1
        drops_breaks = layout.last >= 0 or (layout.brackets and not opens_block)
        is_in_call = not layout.brackets and rules.blocks_in_brackets
        is_in_call = is_in_call and any(brackets for _, brackets in layout.levels)
        peek = wanted | bool(drops_breaks) << rules.newline
        peek |= self.lexicon.ordinary * layout.line_is_new
        peek |= mask_of(rules.closers) if is_in_call else 0
        token = self.next_token(cursor, peek, unspaced)
        while drops_breaks and token.categories == (rules.newline,):
            token = self.next_token(token.after._replace(end=cursor.end), peek, 0)
        is_end = token.categories == (END,)
        here = cursor._replace(offset=token.after.offset if is_end else token.start)
        here = here._replace(modes=token.modes)
        if is_end or (is_in_call and token.fits(mask_of(rules.closers))):
            if layout.last < 0 and not layout.brackets:
                return self._mark(here, rules.newline, layout)
            if len(layout.levels) > 1 and not layout.brackets:
                return self._dedent(here)
            return self.ended(cursor, token, wanted)
        if layout.line_is_new:
            if mark := self._change_level(here, wanted):
                return mark
            if not token.fits(wanted) and not token.fault:
                return self.read(here._replace(layout=self._in_line(here)), wanted, unspaced)
        return self.retyped(here, token, token.categories[0] if len(token.categories) == 1 else -1)

    def retyped(self, cursor: Cursor, token: Scanned, terminal: SymbolId) -> Scanned:
        layout = self.past(self._in_line(cursor._replace(offset=token.start)), terminal)
        categories = (terminal,) if terminal >= 0 else token.categories
        return token._replace(categories=categories, after=token.after._replace(layout=layout))

    def past(self, layout: Layout, terminal: SymbolId) -> Layout:
        """The layout after a token."""
        rules = self.rules
        brackets = layout.brackets + (terminal in rules.openers) - (terminal in rules.closers)
        last = terminal if terminal in (rules.newline, rules.dedent) else -1
        is_new = layout.line_is_new or terminal == rules.newline
        return Layout(last, is_new, max(0, brackets), layout.levels, layout.unseen)

    def _in_line(self, cursor: Cursor) -> Layout:
        """The first line sets the outermost level."""
        layout: Layout = cursor.layout
        if not layout.levels:
            width = 0 if self.rules.ignores_first_line else self._width(cursor.offset)
            layout = layout._replace(levels=((width, 0),))
        return layout._replace(line_is_new=False) if layout.line_is_new else layout

    def _change_level(self, cursor: Cursor, wanted: int) -> Scanned | None:
        rules, layout, at = self.rules, cursor.layout, cursor.offset
        if not layout.levels or (width := self._width(at)) == layout.levels[-1][0]:
            return None
        is_deeper = width > layout.levels[-1][0]
        if layout.brackets and not (is_deeper and wanted >> rules.indent & 1):
            return None
        if not is_deeper and len(layout.levels) > 1:
            return self._dedent(cursor)
        levels = (*layout.levels[: None if is_deeper else 0], (width, layout.brackets))
        is_sound = is_deeper and layout.last != rules.dedent
        after = cursor._replace(end=at, layout=Layout(-1, True, 0, levels, layout.unseen))
        return Scanned(at, at, (rules.indent,) if is_sound else (), after, cursor.modes)

    def _dedent(self, cursor: Cursor) -> Scanned:
        *levels, (_, brackets) = cursor.layout.levels
        layout = cursor.layout._replace(levels=tuple(levels), brackets=brackets)
        is_new = layout.line_is_new and not brackets
        return self._mark(cursor, self.rules.dedent, layout._replace(line_is_new=is_new))

    def _mark(self, cursor: Cursor, terminal: SymbolId, layout: Layout) -> Scanned:
        after = cursor._replace(layout=self.past(layout, terminal))
        return Scanned(cursor.end, cursor.end, (terminal,), after, cursor.modes)

    def _width(self, offset: int) -> int:
        start, width = offset, 0
        while start and self.text[start - 1] not in "\r\n":
            start -= 1
        for char in self.text[start:offset]:
            if char not in " \t":
                break
            width += 1 if char == " " else 8 - width % 8
        return width
