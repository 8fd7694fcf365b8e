"""The reader of lists with an entry a line: operators, word pairs, attachment cases and units.

`,` `;` `#` and quotes can be words, so their place decides what they are:

- Blanks and tabs separate words. So does `,` or `;` throughout a line whose first word it ends.
  Elsewhere it is a word if it stands alone.
- Quotes are removed if they enclose a word or a cell.
- `#` begins a comment at the start of a line, and before text that follows a whole entry.
- A first line of known column names is a header. It may reorder the columns and add others.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from lrgen.base.diagnostics import Diagnostic, Source, Span, character_name
from lrgen.base.errors import FileError

_ListEntry = TypeVar("_ListEntry")

_MOST_BAD_ROWS = 20
_IN_QUOTES = r""""(?:[^"\s]|"")(?:[^"]|"")*+"|'[^'\s,;][^']*(?<!\s)'|'[,;]'|“[^“”]+”|‘[^‘’]+’"""
_LIST_WORD = re.compile(
    rf"""(?!"{{2,}}(?!\S))(?P<quoted>{_IN_QUOTES})(?=[,;]*(?!\S)|[,;]["'“‘])[,;]*|\S+"""
)
_LIST_CELLS = {
    sign: re.compile(
        rf"\s*+(?:(?P<quoted>{_IN_QUOTES})|\"\")\s*(?:{sign}|\Z)|[^{sign}]*(?:{sign}|\Z)"
    )
    for sign in ",;"
}
_FIRST_SEPARATOR = re.compile(rf"\s*+(?:{_IN_QUOTES}|[^\s,;]*+)(?P<gap>\s*+)(?P<sign>[,;])")
_ONE_CELL = re.compile(r'\s*"(?!\s)((?:[^"]|"")++)"[\s,;]*')
_BLANK_OR_COMMENT = re.compile(r'\s*+(?:#.*|"#[^"].*|sep=.[,;]*|(?:[,;\t]|"")*+)\s*')
_NUMBER_FIRST = re.compile(r"\s*\d+(?:,\d+)+(?:\.\d+)?\s")
_NEVER_IN_A_WORD = re.compile("[\0-\x08\x0e-\x1b\x7f\u200b\u2060\ufeff]")


class ListWord(NamedTuple):
    text: str
    start: int
    end: int
    is_quoted: bool = False
    cell: int = 0
    """The number of tabs or separators before it."""


class ListRow(NamedTuple):
    line: Source
    words: Sequence[ListWord]
    is_delimited: bool
    """Whether commas or semicolons separate its cells."""

    def bare_words(self) -> list[str]:
        """The words, without any comma or semicolon that follows one."""
        return [
            word.text if word.is_quoted else word.text.rstrip(",;") or word.text
            for word in self.words
        ]


class BadRow(Exception):
    """A row is no entry. Without a message, the format's general one is used."""

    def __init__(self, message: str = "", word: ListWord | None = None, hint: str = "") -> None:
        self.message, self.word, self.hint = message, word, hint


@dataclass(frozen=True)
class ListFormat(Generic[_ListEntry]):
    noun: str
    """What an entry is called."""
    code: str
    """The errors are `bad-CODE` and `no-CODEs`."""
    hint: str
    columns: Sequence[str]
    """For each column, a pattern of the names that a header may give it."""
    entry: Callable[[ListRow], _ListEntry]
    """Raises `BadRow`."""
    optional: int = 0
    """How many of the first columns may be left out."""


class _Header(NamedTuple):
    sign: str
    """The comma or semicolon between its cells, or ""."""
    places: Sequence[int | None]
    """The format's column for each cell, or None for one that it does not know."""

    def arranged(self, row: ListRow) -> ListRow:
        """The row with the format's own columns. Cells beyond the header stay at the end."""
        if list(self.places) == sorted(set(self.places) - {None}, key=str):
            return row
        moved = (
            word._replace(cell=place)
            for word in row.words
            for place in self.places[word.cell : word.cell + 1] or [word.cell + 1]
            if place is not None
        )
        return row._replace(words=sorted(moved, key=lambda word: word.cell))


def read_list(source: Source, form: ListFormat[_ListEntry]) -> list[_ListEntry]:
    """The entries. Raises `FileError` with the lines at fault, or if there is no entry."""
    entries, problems = list[_ListEntry](), list[Diagnostic]()
    lines = (line for line in source.lines() if not _BLANK_OR_COMMENT.fullmatch(line.text))
    header = None
    for index, line in enumerate(lines):
        try:
            if index or not (header := _read_header(line, form)):
                entries.append(_read_entry(line, form, header))
        except BadRow as bad:
            span = Span(line, *(bad.word[1:3] if bad.word else (0, len(line.text))))
            message, hint = bad.message or f"this is no {form.noun}", bad.hint or form.hint
            if not (index or bad.hint):
                hint += "; put # before a title"
            problems.append(Diagnostic("error", f"bad-{form.code}", message, span, hint))
            if len(problems) == _MOST_BAD_ROWS:
                break
    if problems:
        raise FileError(*problems)
    if not entries:
        raise FileError.of(f"no-{form.code}s", f"{source.name} has no {form.noun}s", hint=form.hint)
    return entries


def _read_header(line: Source, form: ListFormat[_ListEntry]) -> _Header | None:
    """Each name takes the first free column that it fits."""
    text = line.text.partition(" #")[0].lower()
    sign = next((sign for sign in "\t;," if sign in text), None)
    names = [re.sub(r"\(s\)|[\W_]", "", name) for name in text.split(sign)]
    places: list[int | None] = []
    for name in names:
        fitting = (at for at, known in enumerate(form.columns) if re.fullmatch(known, name))
        places.append(next((at for at in fitting if at not in places), None))
    if not set(range(form.optional, len(form.columns))) <= set(places):
        return None
    if sign is None and (None in places or places != sorted(places, key=str)):
        hint = "separate the columns with tabs or commas, or give only the usual ones, in order"
        raise BadRow("the columns of this header cannot be told apart", hint=hint)
    return _Header((sign or "").strip(), places)


def _read_entry(line: Source, form: ListFormat[_ListEntry], header: _Header | None) -> _ListEntry:
    """That of the first way to cut the line that gives one."""
    if found := _NEVER_IN_A_WORD.search(line.text.partition(" #")[0]):
        message = f"this line holds {character_name(found[0])}"
        raise BadRow(message, ListWord(found[0], *found.span()), "delete it")
    faults = []
    for row in _possible_rows(line, header.sign if header else ""):
        try:
            return _without_comment(header.arranged(row) if header else row, form)
        except BadRow as bad:
            faults.append(bad)
    raise faults[0]


def _without_comment(row: ListRow, form: ListFormat[_ListEntry]) -> _ListEntry:
    marks = [at for at, word in enumerate(row.words) if word.text[0] == "#" and not word.is_quoted]
    marks = [at for at in marks[:_MOST_BAD_ROWS] if at]
    for at in marks:
        if _looks_like_comment(row, at):
            with suppress(BadRow):
                return form.entry(row._replace(words=row.words[:at]))
    try:
        return form.entry(row)
    except BadRow as bad:
        if not marks or bad.word:
            raise
    return form.entry(row._replace(words=row.words[: marks[-1]]))


def _looks_like_comment(row: ListRow, at: int) -> bool:
    """Prose follows the `#`, or a wider gap than the others sets it off. `#,` is in a list."""
    text, (before, mark) = row.line.text, row.words[at - 1 : at + 1]
    gap, rest = text[before.end : mark.start], text[mark.start :]
    if re.match(r"#+[,;]|#+\s+<\S+>", rest) or (rest.startswith("#\t") and gap == "\t"):
        return False
    is_set_off = len(gap.expandtabs()) > 1 and gap.isspace() and re.match(r"#+ \S", rest)
    return bool(is_set_off or re.match(r"(?:#+\s|#+(?=[^\W\d]))\W*\w", rest))


def _possible_rows(line: Source, sign: str) -> Iterator[ListRow]:
    text = line.text
    if whole := _ONE_CELL.fullmatch(text):  # as a spreadsheet saves a list in one column
        text = " " * whole.start(1) + whole[1].replace('""', '"')
    if sign and sign in text:
        yield ListRow(line, list(_delimited(text, sign)), True)
    first = _FIRST_SEPARATOR.match(text)
    is_alone = first and text[first.end() :][:1].isspace() and not text[: first.end() - 1].strip()
    if not first or first["gap"] or is_alone or _NUMBER_FIRST.match(text):
        yield ListRow(line, list(_blank_separated(text)), False)
    if first:
        yield ListRow(line, list(_delimited(text, first["sign"])), True)


def _blank_separated(text: str) -> Iterator[ListWord]:
    cell = end = 0
    for found in _LIST_WORD.finditer(text):
        cell, end = cell + text.count("\t", end, found.start()), found.end()
        if found["quoted"]:
            yield from _quoted_words(found, cell)
        else:
            yield ListWord(found[0], *found.span(), False, cell)


def _delimited(text: str, sign: str) -> Iterator[ListWord]:
    for cell, found in enumerate(_LIST_CELLS[sign].finditer(text)):
        end = found.end() - found[0].endswith(sign)
        if found["quoted"]:
            yield from _quoted_words(found, cell)
        elif text[found.start() : end].strip() != '""':
            for word in _blank_separated(text[found.start() : end]):
                start, stop = found.start() + word.start, found.start() + word.end
                yield word._replace(start=start, end=stop, cell=cell)


def _quoted_words(found: re.Match[str], cell: int) -> Iterator[ListWord]:
    """Quotes protect a single word. Several words in quotes are read as if they had none."""
    start, end = found.span("quoted")
    words = list(re.compile(r"\S+").finditer(found.string, start + 1, end - 1))
    for word in words:
        text = word[0].replace('""', '"') if found.string[start] == '"' else word[0]
        is_protected = len(words) == 1 or text.startswith("#")
        yield ListWord(text, *word.span(), is_protected, cell)
