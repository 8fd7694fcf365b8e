"""The input as recovery repairs it: all its tokens (`words`), and those that the parser gets."""

from __future__ import annotations

from typing import NamedTuple

from lrgen.base.diagnostics import Source
from lrgen.grammar.model import SymbolId
from lrgen.parsing.recovery.streams import StreamToken
from lrgen.trees.arena import Node
from lrgen.trees.tokens import TokenList


class RepairedToken(NamedTuple):
    """A token for the parser. It stands for the words from `first` to before `last`."""

    first: int
    last: int
    categories: tuple[SymbolId, ...]
    missing: bool = False
    popped: list[tuple[SymbolId, Node]] | None = None
    """For Yacc's `error` token, the phrases that it took off the stack."""


class RepairedInput:
    def __init__(self, source: Source) -> None:
        self.words = TokenList(source)
        """In order, with the inserted ones. Those that no token stands for are deleted."""
        self.slots: list[RepairedToken] = []
        self.kept: list[int] = []
        """The numbers of the tokens that have not been popped."""
        self.records: list[int] = []
        """Those of popped phrases. A leaf is `~number` of a token."""

    @property
    def size(self) -> int:
        return len(self.words.kinds)

    def keep(self, slot: RepairedToken) -> None:
        self.kept.append(len(self.slots))
        self.slots.append(slot)

    def shift(self, word: StreamToken, missing: bool = False) -> None:
        position = len(self.words.kinds)
        self.keep(RepairedToken(position, position + 1, word.categories, missing))
        self.words.add(word.start, word.end, word.categories)

    def delete(self, word: StreamToken) -> None:
        self.words.add(word.start, word.end, word.categories)

    def insert(self, terminal: SymbolId, missing: bool = True) -> None:
        offset = self._offset(self.size)
        self.shift(StreamToken(offset, offset, (terminal,)), missing)

    def tokens(self) -> TokenList:
        words, tokens = self.words, TokenList(self.words.source)
        for number in self.kept:
            first, last, categories, _, _ = self.slots[number]
            end = self._offset(last)
            tokens.add(words.starts[first] if first < last else end, end, categories)
        tokens.skipped = words.skipped
        return tokens.finish()

    def _offset(self, position: int) -> int:
        return self.words.ends[position - 1] if position else 0
