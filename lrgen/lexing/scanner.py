"""Cutting text into tokens by a grammar's literals and patterns.

The longest match wins. Among equally long ones a literal beats a pattern, and a token beats
skipped text. What is still tied after that is a word of several categories.
"""

from __future__ import annotations

import re
import warnings
from collections import defaultdict

from lrgen.diagnostics import Source
from lrgen.grammar.model import Grammar, SymbolId
from lrgen.trees.tokens import TokenList

_STRAY = re.compile(r"\w+|.", re.DOTALL)


class Scanner:
    def __init__(self, grammar: Grammar) -> None:
        self._literals: dict[str, tuple[SymbolId, ...]] = {}
        lengths: defaultdict[str, set[int]] = defaultdict(set)
        for terminal in grammar.terminals:
            for literal in filter(None, grammar.symbols[terminal].literals):
                self._literals[literal] = (*self._literals.get(literal, ()), terminal)
                lengths[literal[0]].add(len(literal))
        self._lengths = {first: sorted(found, reverse=True) for first, found in lengths.items()}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # re's notes on what `[[` may mean one day
            self._skips = [re.compile(pattern) for pattern in grammar.skips]
            self._patterns = [
                (terminal, re.compile(pattern))
                for terminal in grammar.terminals
                for pattern in grammar.symbols[terminal].patterns
            ]

    def scan(self, source: Source) -> TokenList:
        """Text that matches nothing ends the list, as a token of no category. The parser then
        reports it, unless it finds an error earlier."""
        tokens, text, start = TokenList(source), source.text, 0
        while start < len(text):
            end, categories = self._longest_token(text, start)
            for pattern in self._skips:
                if (match := pattern.match(text, start)) and match.end() > end:
                    end, categories = match.end(), ()
            if end == start:
                stray = _STRAY.match(text, start)
                tokens.add(start, stray.end() if stray else start + 1, ())
                break
            if categories:
                tokens.add(start, end, categories)
            start = end
        return tokens.finish()

    def categories(self, word: str) -> tuple[SymbolId, ...]:
        """The terminals that match a whole word."""
        matching = (terminal for terminal, pattern in self._patterns if pattern.fullmatch(word))
        return self._literals.get(word) or tuple(dict.fromkeys(matching))

    def _longest_token(self, text: str, start: int) -> tuple[int, tuple[SymbolId, ...]]:
        end = start
        categories: tuple[SymbolId, ...] = ()
        for length in self._lengths.get(text[start], ()):
            if (word := text[start : start + length]) in self._literals:
                end, categories = start + len(word), self._literals[word]
                break
        literal_end = end
        for terminal, pattern in self._patterns:
            if match := pattern.match(text, start):
                if match.end() > end:
                    end, categories = match.end(), (terminal,)
                elif match.end() == end > literal_end and terminal not in categories:
                    categories += (terminal,)
        return end, categories
