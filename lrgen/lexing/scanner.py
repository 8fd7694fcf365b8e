"""Cutting text into tokens as the parser asks for them.

The scanner offers the best match. If the parser cannot shift that, it asks for the next best. So
the context is exact, where a table's lookaheads would be only nearly so, and it costs nothing while
the best match fits. `native/engine/lexing/scanner.hpp` is the twin.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from lrgen.base.diagnostics import Source
from lrgen.grammar.lexer_spec import Indentation
from lrgen.grammar.model import END, SymbolId
from lrgen.lexing.expression import UNSURE
from lrgen.lexing.lexicon import Lexicon, Match, is_word_character
from lrgen.trees.tokens import TokenList

CHARACTERS_PER_STATE = 40
"""From this length on, a text repays the making of a regular expression from the automaton."""
MOST_AHEAD = 1024


class Scanner(TokenList):
    """Text that matches nothing becomes a token of no category, for the parser to report."""

    def __init__(self, lexicon: Lexicon, source: Source) -> None:
        super().__init__(source)
        self._lexicon, self._text = lexicon, source.text
        self._offset = 0
        self._offered: list[Match] | None = None  # the last token's matches, once it is retried
        self._refused = 0
        self._ahead = 0  # doubles while no token is refused
        self._is_long = len(self._text) >= CHARACTERS_PER_STATE * len(lexicon.dfa.rows)

    def ready(self, position: int) -> Sequence[int]:
        if position == len(self.kinds):
            if self._ahead and self._is_long:
                self._read_by_expression(self._ahead)
            self._ahead = min(2 * self._ahead + 1, MOST_AHEAD)
            self.read()
        return self.kinds[position:]

    def read(self) -> None:
        if (match := self._next_match()) is None:
            self.finish()
        else:
            self._take(*match)

    def retry(self, position: int) -> bool:
        self._ahead = 0
        if position + 1 < len(self.kinds):
            self.truncate(position + 1)
            self._offset, self._offered = self.ends[-1], None
        start = self.starts[-1]
        if self.ends[-1] == start:
            return False
        if self._offered is None:
            self._offered, self._refused = self._lexicon.matches(self._text, start), 0
        offered, refused = self._offered, self._refused + 1
        if len(offered) <= 1:
            return False
        self.truncate(position)
        end, categories = offered[refused % len(offered)]  # after the last, the best is reported
        self._offset = start
        if categories:
            self._take(end, categories)
            self._offered, self._refused = offered, refused
        else:
            self._offset = end
            self.read()
        return refused < len(offered)

    def _read_by_expression(self, most: int) -> None:
        expression, start = self._lexicon.expression, self._offset
        verdicts, kinds, starts, ends = expression.verdicts, self.kinds, self.starts, self.ends
        for match in islice(expression.pattern.finditer(self._text, start), most):
            if (verdict := verdicts[match.lastindex or 0]) == UNSURE:
                break
            end = match.end()
            if verdict >= 0:
                kinds.append(verdict)
                starts.append(start)
                ends.append(end)
            start = end
        self._offset, self._offered = start, None

    def _next_match(self) -> tuple[int, tuple[SymbolId, ...]] | None:
        """Pass over skipped text, and look at the token after it."""
        text = self._text
        while self._offset < len(text):
            match = self._lexicon.longest(text, self._offset)
            if match is None:
                end = self._offset + 1
                while end < len(text) and all(map(is_word_character, text[end - 1 : end + 1])):
                    end += 1
                return end, ()
            if match[1]:
                return match
            self._offset = match[0]
        return None

    def _take(self, end: int, categories: tuple[SymbolId, ...]) -> None:
        self.add(self._offset, end, categories)
        self._offset, self._offered = end, None


class IndentingScanner(Scanner):
    """Adds empty indent and dedent tokens, as Python's tokenizer does.

    A line's indentation is that of its first token. Line breaks count only after a token, and only
    outside brackets. A dedent to no earlier level is an empty token of no category.
    """

    def __init__(self, lexicon: Lexicon, source: Source, indentation: Indentation) -> None:
        super().__init__(lexicon, source)
        self._rules = indentation
        self._is_long = False  # what comes next depends on the tokens that the parser has taken
        self._levels = [0]
        self._brackets = self._counted = 0
        self._line_is_new = False

    def read(self) -> None:
        rules = self._rules
        last = self.kinds[-1] if self.kinds else rules.newline
        if self._counted < len(self.kinds):  # the parser has taken the last token for good
            self._counted = len(self.kinds)
            self._brackets = max(
                0, self._brackets + (last in rules.openers) - (last in rules.closers)
            )
            self._line_is_new |= last == rules.newline
        line_is_empty = last in (rules.newline, rules.dedent)
        while (match := self._next_match()) and match[1] == (rules.newline,):
            if not (self._brackets or line_is_empty):
                break
            self._offset = match[0]
        if match is None:
            if not (line_is_empty or self._brackets):
                self._mark(rules.newline)
            elif len(self._levels) > 1 and not self._brackets:
                self._levels.pop()
                self._mark(rules.dedent)
            else:
                self._mark(END)
        elif not (self._line_is_new and self._change_level(last == rules.dedent)):
            self._line_is_new = False
            self._take(*match)

    def _change_level(self, dedented: bool) -> bool:
        width = self._indentation()
        if width < self._levels[-1]:
            self._levels.pop()
            self._mark(self._rules.dedent)
        elif width > self._levels[-1]:
            self._levels.append(width)
            self.add(self._offset, self._offset, () if dedented else (self._rules.indent,))
        else:
            return False
        return True

    def _indentation(self) -> int:
        start = self._offset
        while start and self._text[start - 1] not in "\r\n":
            start -= 1
        width = 0
        for char in self._text[start : self._offset]:
            if char not in " \t":
                break
            width = width + 1 if char == " " else width + 8 - width % 8
        return width

    def _mark(self, terminal: SymbolId) -> None:
        """Add a token with no text, just after the last one."""
        end = self.ends[-1] if self.ends else 0
        self.add(end, end, (terminal,))
