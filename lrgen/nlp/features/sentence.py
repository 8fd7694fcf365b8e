"""An input of a feature grammar: its words, each with any number of analyses."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from lrgen.base.diagnostics import Source, Span
from lrgen.grammar.model import SymbolId
from lrgen.nlp.features.structures import Structure
from lrgen.trees.tokens import Lattice, TokenList


class WordAnalysis(NamedTuple):
    terminal: SymbolId
    structure: Structure | None = None
    """A word of an `.fcfg` grammar has none: its rules give it features."""


class AnalysedWord(NamedTuple):
    text: str
    start: int
    end: int
    analyses: Sequence[WordAnalysis]


class AnalysedSentence(Lattice):
    """Each analysis is a token, so a forest's leaves tell which one a tree has taken."""

    def __init__(self, source: Source, words: list[AnalysedWord]) -> None:
        super().__init__(source)
        self.words = words
        self.structures: list[Structure | None] = []
        self.firsts = [0]
        """For each word, and for the end, the position of its first token."""
        for word in words:
            for analysis in word.analyses:
                self.add(word.start, word.end, (analysis.terminal,))
            if not word.analyses:
                self.add(word.start, word.end, ())
            self.structures += [analysis.structure for analysis in word.analyses] or [None]
            self.firsts.append(len(self.structures))
        self.finish()

    def __len__(self) -> int:
        return len(self.words)

    def __getstate__(self) -> dict[str, object]:
        """Inner structures go first, so that pickle does not recurse on their depth."""
        found = [structure for structure in self.structures if structure]
        for structure in found:  # which grows meanwhile
            found += (value for value in structure.values if isinstance(value, Structure))
        return {"_innermost_first": found[::-1], **super().__getstate__()}

    def word_at(self, position: int) -> int:
        return bisect_right(self.firsts, position) - 1

    def span_between(self, first: int, last: int) -> Span:
        """The text between two positions, which are counted in words."""
        start = self.starts[self.firsts[first]]
        return Span(self.source, start, self.words[last - 1].end if first < last else start)

    def without_features(self) -> TokenList:
        tokens = TokenList(self.source)
        for word in self.words:
            tokens.add(word.start, word.end, tuple(sorted({a.terminal for a in word.analyses})))
        return tokens.finish()
