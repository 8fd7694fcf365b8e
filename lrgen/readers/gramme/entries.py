"""The analyses of words: in a lexicon, or in the string that a morphological analyser gives."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from lrgen.base.diagnostics import Source
from lrgen.base.errors import GrammarError
from lrgen.base.recursion import run
from lrgen.grammar.features.gramme import Gramme, LexicalEntry, SetBit, SetValue
from lrgen.readers.gramme.lexemes import GrammeCursor, scan
from lrgen.readers.gramme.names import Names, collecting
from lrgen.readers.gramme.outline import headword
from lrgen.readers.gramme.values import ValueReader
from lrgen.readers.lexemes import Lexeme

_BLANKS = re.compile(r"\s*")
_FORM = "write word : CATEGORY(FEATURE=value, +f)"


def analyses(word: Lexeme, lexemes: Sequence[Lexeme], names: Names) -> list[LexicalEntry]:
    """The entries in `CAT(...) CAT(...)`. Errors go to `names.diagnostics`."""
    entries: list[LexicalEntry] = []
    if not lexemes:
        names.error(word, "syntax", f"the word '{word.text}' has no analysis", _FORM)
    elif all(lexeme.kind != "broken" for lexeme in lexemes):
        cursor = GrammeCursor(lexemes)
        with collecting(names.diagnostics):
            while not cursor.accept("end"):
                entries.append(_entry(cursor, names))
                cursor.accept(",", "|")
    return entries


def _entry(cursor: GrammeCursor, names: Names) -> LexicalEntry:
    name = cursor.expect("name", "a category", _FORM)
    if (found := names.categories.get(name.text)) is None:
        nodes = (other for other, keyword in names.categories.items() if keyword == "NODE")
        names.undefined(name, "NODE", nodes, "NODE")
    elif found != "NODE":
        message = f"the {found} '{name.text}' cannot be the category of a word"
        names.error(name, "bad-category", message, "a word's category is a NODE")
    return LexicalEntry(
        name.text, run(ValueReader(cursor, names).actions()) if cursor.accept("(") else ()
    )


def distinct(entries: Iterable[LexicalEntry]) -> tuple[LexicalEntry, ...]:
    """The entries without duplicates. The order of an entry's features does not matter."""
    kept: dict[object, LexicalEntry] = {}
    for entry in entries:
        bits = {a.bit: a.on for a in entry.actions if isinstance(a, SetBit)}
        values = {a.feature: a.operand for a in entry.actions if isinstance(a, SetValue)}
        kept.setdefault((entry.category, frozenset(bits.items()), frozenset(values.items())), entry)
    return tuple(kept.values())


def read_entries(gramme: Gramme, source: Source) -> tuple[LexicalEntry, ...]:
    """An analyser's string for one word, with or without `word :`. A blank one has no entries."""
    names, head = Names.of(gramme), headword(source, 0)
    lexemes = list(_significant(source, head[1] if head else 0))
    entries = analyses(lexemes[0], lexemes, names) if lexemes else []
    if names.diagnostics:
        raise GrammarError(*names.diagnostics)
    return distinct(entries)


def read_analysed(
    gramme: Gramme, source: Source
) -> list[tuple[int, int, tuple[LexicalEntry, ...]]]:
    """Each word's offsets and entries, from `word : entries word : entries ...`."""
    names, words = Names.of(gramme), []
    head = headword(source, 0)
    if head is None and source.text.strip():
        at = _skip_blanks(source, 0)
        first = Lexeme("word", "", source, at, at + len(source.text.split(None, 1)[0]))
        raise first.error("syntax", "expected a word and its analyses", _FORM)
    while head:
        (word, at), head = head, None
        lexemes: list[Lexeme] = []
        while not head and (analysis := _one_analysis(source, at)):
            lexemes += analysis
            at = _skip_blanks(source, analysis[-1].end)
            head = headword(source, at)
        words.append((word.start, word.end, distinct(analyses(word, lexemes, names))))
    if names.diagnostics:
        raise GrammarError(*names.diagnostics)
    return words


def _skip_blanks(source: Source, at: int) -> int:
    return match.end() if (match := _BLANKS.match(source.text, at)) else at


def _significant(source: Source, at: int) -> Iterator[Lexeme]:
    return (lexeme for lexeme in scan(source, at) if lexeme.kind not in ("newline", "end"))


def _one_analysis(source: Source, at: int) -> list[Lexeme]:
    """A category and its brackets. What follows may be a word, which has no lexemes."""
    lexemes: list[Lexeme] = []
    depth = 0
    for lexeme in _significant(source, at):
        if lexemes and not depth:
            is_word = lexeme.start > lexemes[-1].end and headword(source, lexeme.start)
            if lexeme.kind != "(" or len(lexemes) > 1 or is_word:
                break
        lexemes.append(lexeme)
        depth += (lexeme.kind == "(") - (lexeme.kind == ")" and depth > 0)
    return lexemes
