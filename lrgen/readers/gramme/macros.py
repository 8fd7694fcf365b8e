"""Names that stand for others: `DEFINE` for lexemes, and `PSEUDO` for categories."""

from __future__ import annotations

from collections.abc import Sequence

from lrgen.base.errors import LimitError
from lrgen.readers.bounds import check_nesting
from lrgen.readers.gramme.names import Names
from lrgen.readers.lexemes import Lexeme

_LONGEST = 10_000
_MOST_IN_ALL = 1_000_000
_MOST_FOR_A_LEXEME = 100  # so that a large lexicon may use a macro in each entry


class Macros:
    """Definitions, each expanded once. With `are_sets`, a repeated name counts once."""

    def __init__(self, names: Names, keyword: str, are_sets: bool = False) -> None:
        self.names, self.keyword, self.are_sets = names, keyword, are_sets
        self.definitions: dict[str, Sequence[Lexeme]] = {}
        self._expansions: dict[str, list[Lexeme]] = {}
        self._open: list[str] = []
        self._budget = _MOST_IN_ALL

    def expand(self, lexemes: list[Lexeme]) -> list[Lexeme]:
        """The lexemes with each use replaced. An expansion gets the span of its use."""
        if not self.definitions:
            return lexemes
        self._budget += _MOST_FOR_A_LEXEME * len(lexemes)
        expanded = []
        for use in lexemes:
            if use.kind == "name" and use.text in self.definitions:
                where = use.source, use.start, use.end
                expanded += [
                    Lexeme(p.kind, p.text, *where, macro=use.text) for p in self.meaning(use)
                ]
            else:
                expanded.append(use)
        return expanded

    def meaning(self, use: Lexeme) -> list[Lexeme]:
        """What a lexeme stands for, which is itself if it has no definition."""
        if use.kind != "name" or use.text not in self.definitions:
            return [use]
        if use.text in self._open:
            cycle = " → ".join([*self._open[self._open.index(use.text) :], use.text])
            self.names.error(use, "cycle", f"the {self.keyword} '{use.text}' uses itself", cycle)
            return []
        if use.text not in self._expansions:
            self._expansions[use.text] = self._expansion(use)
        self._budget -= len(self._expansions[use.text])
        if self._budget < 0:
            raise self._too_large(use)
        return self._expansions[use.text]

    def _expansion(self, use: Lexeme) -> list[Lexeme]:
        check_nesting(len(self._open) + 1, f"the {self.keyword} '{use.text}'", use.span)
        self._open.append(use.text)
        definition, parts = self.definitions[use.text], []
        for part in definition:
            parts += self.meaning(part)
        self._open.pop()
        if self.are_sets:
            parts = list({part.text: part for part in parts}.values())
        if len(parts) > max(_LONGEST, len(definition)):
            raise self._too_large(use)
        return parts

    def _too_large(self, use: Lexeme) -> LimitError:
        message = f"the {self.keyword} '{use.text}' expands to too much text"
        hint = f"the limit is {_LONGEST:,} names and signs for one, and {_MOST_IN_ALL:,} for all"
        return LimitError.of("too-large", message, use.span, hint)
