"""From text to the analysed words of a GrammE grammar.

Text is split at white space. Where the morphology does not know a piece as it stands, punctuation
is peeled off it: first from its end, then from its start. Each analysis is then joined with every
`SYNTAX` entry of its category and base form.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import TypeAlias

from lrgen.base.diagnostics import Source
from lrgen.base.errors import GrammarError, ParseError, UsageError
from lrgen.grammar.accents import composed
from lrgen.grammar.features.gramme import Atoms, Gramme, LexicalEntry, SetValue
from lrgen.nlp.features.constraints import Interpreter, overlay
from lrgen.nlp.features.sentence import AnalysedSentence, AnalysedWord, WordAnalysis
from lrgen.nlp.features.structures import Structure, StructurePool

Morphology: TypeAlias = Callable[[str], str | None]
"""An outside analyser: it gives a word's analyses as a lexicon would, or None if it has none."""

MOST_MARKS = 8
"""The most punctuation marks that are peeled off each end of a piece."""

_PIECE = re.compile(r"\S+")


class GrammeLexicon:
    """Looks up the words of one sentence, asking the morphology once for each."""

    def __init__(self, gramme: Gramme, morphology: Morphology | None, tagged: bool) -> None:
        self._gramme, self._morphology, self._tagged = gramme, morphology, tagged
        self._pool = StructurePool()
        self._interpreter = Interpreter(gramme, self._pool.make)
        self._known: dict[str, tuple[LexicalEntry, ...]] = {}

    def of_text(self, source: Source) -> AnalysedSentence:
        spans = [piece.span() for piece in _PIECE.finditer(source.text)]
        if not self._tagged:
            spans = [part for span in spans for part in self._cut(source.text, *span)]
        return self.of_words(source, spans)

    def of_words(self, source: Source, spans: Iterable[tuple[int, int]]) -> AnalysedSentence:
        return AnalysedSentence(source, [self._word(source.text[s:e], s) for s, e in spans])

    def of_analysed(self, source: Source) -> AnalysedSentence:
        from lrgen.readers.gramme import read_analysed

        try:
            found = read_analysed(self._gramme, source)
        except GrammarError as error:
            raise ParseError(error.diagnostics[0]) from None
        words = [
            AnalysedWord(source.text[s:e], s, e, self.analyses(entries)) for s, e, entries in found
        ]
        return AnalysedSentence(source, words)

    def analyses(self, entries: Iterable[LexicalEntry]) -> list[WordAnalysis]:
        joined = (
            WordAnalysis(self._gramme.terminals[entry.category], structure)
            for entry in entries
            for structure in self._with_syntax(entry)
        )
        return list(dict.fromkeys(joined))

    def _with_syntax(self, entry: LexicalEntry) -> list[Structure]:
        gramme, apply = self._gramme, self._interpreter.apply
        word = apply(entry.actions, ())
        bases = None if gramme.search_key is None else word.values[gramme.search_key]
        found = [
            apply(other.actions, ())
            for base in (bases if isinstance(bases, tuple) else ())
            if isinstance(base, str)
            for other in gramme.syntax.get(composed(base), ())
            if other.category == entry.category
        ]
        return [
            self._pool.make(
                word.plus & ~more.minus | more.plus,
                word.minus & ~more.plus | more.minus,
                overlay(word.values, more.values),
            )
            for more in found
        ] or [word]

    def _word(self, text: str, start: int) -> AnalysedWord:
        if not self._tagged:
            entries = self._entries(text) or self._as_punctuation(text)
        elif (cut := text.rfind("/")) > 0 and (tag := text[cut + 1 :]) in self._gramme.terminals:
            text = text[:cut]
            known = tuple(entry for entry in self._entries(text) if entry.category == tag)
            entries = known or (self._bare(tag, text),)
        else:
            entries = ()
        return AnalysedWord(text, start, start + len(text), self.analyses(entries))

    def _cut(self, text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
        """Split off the fewest punctuation marks that leave a known word, or else all of them.

        An analyser may guess at anything, so it is asked about the barest word first.
        """
        most_after = _marks(reversed(text[start + 1 : end]))
        most_before = _marks(text[start : end - most_after - 1])
        ways = [(b, a) for b in range(most_before + 1) for a in range(most_after + 1)]
        listed = ((b, a) for b, a in ways if self._listed(text[start + b : end - a]))
        analysed = ((b, a) for b, a in reversed(ways) if self._entries(text[start + b : end - a]))
        before, after = next(chain(listed, analysed), ways[-1])
        yield from ((at, at + 1) for at in range(start, start + before))
        yield start + before, end - after
        yield from ((at, at + 1) for at in range(end - after, end))

    def _entries(self, word: str) -> tuple[LexicalEntry, ...]:
        if word not in self._known:
            self._known[word] = self._ask(composed(word)) or self._listed(word)
        return self._known[word]

    def _listed(self, word: str) -> tuple[LexicalEntry, ...]:
        """The lexicon's entries for the word as it is, or else in lower case."""
        word, morph = composed(word), self._gramme.morph
        return morph.get(word) or morph.get(word.lower(), ())

    def _ask(self, word: str) -> tuple[LexicalEntry, ...]:
        from lrgen.readers.gramme import read_entries

        answer = self._morphology(word) if self._morphology else None
        if answer is not None and not isinstance(answer, str):
            message = f"morphology must give a str or None, not {type(answer).__name__}"
            raise UsageError.of("bad-argument", message, hint='such as: NOUN(BASE="cat")')
        if not answer or answer.isspace():
            return ()
        return read_entries(self._gramme, Source(f"<morphology of {word}>", answer))

    def _as_punctuation(self, text: str) -> tuple[LexicalEntry, ...]:
        """A mark without an entry is a `PUNC`: the paper's lexicon omits the full stop."""
        is_mark = len(text) == 1 == _marks(text) and "PUNC" in self._gramme.terminals
        return (self._bare("PUNC", text),) if is_mark else ()

    def _bare(self, category: str, text: str) -> LexicalEntry:
        """An entry with only its text, as the search key or as BASE."""
        key = self._gramme.text_key
        return LexicalEntry(category, () if key is None else (SetValue(key, Atoms((text,))),))


def _marks(characters: Iterable[str]) -> int:
    """How many of the first characters are punctuation."""
    count = 0
    for character in characters:
        if count == MOST_MARKS or not unicodedata.category(character).startswith("P"):
            break
        count += 1
    return count
