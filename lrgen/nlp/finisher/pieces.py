"""Running text cut into *pieces*: spans that no token crosses, each with its ways to split."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from lrgen.base.diagnostics import Source
from lrgen.base.io.excerpt import SourceExcerpt
from lrgen.grammar.accents import composed
from lrgen.nlp.finisher.viterbi import NAT
from lrgen.trees.tokens import Token

_LETTERS = r"[\w\u0300-\u036f\u0900-\u0963\u0971-\u0dff\u3099\u309a]+"
_ENDING = r"['\u2019](?:s|re|ve|ll|d|m)"
_ESCAPE = r"(?-i:-[LR][RSC]B-)"
_PIECE = re.compile(
    rf"{_ESCAPE}|{_LETTERS}(?:(?:(?!{_ESCAPE})[-'\u2019.&@]|(?<=\d)[,:/](?=\d)){_LETTERS})*(?:\.(?!\.))?"
    rf"|{_ENDING}\b|\.{{2,}}|-{{2,}}|``|''|\S[\u0300-\u036f]*|\r\n?|\n",
    re.IGNORECASE,
)
_CLITIC = re.compile(rf"(?:n['\u2019]t|{_ENDING}|(?<=^can)not|(?<=^gon)na)$", re.IGNORECASE)
_LAST_RUN = re.compile(r"(?<!\S)\S*\Z")
_INITIALS = re.compile(r"(?:[^\W\d]\.)+")
_MARK = re.compile(r"[.?!]+")
_LONGEST_RUN, _MOST_HYPHENS = 10_000, 4
_OPENERS = ("``", "-LRB-", "-LSB-", "-LCB-", "$", "HYPH")
_CLOSERS = ("''", "-RRB-", "-RSB-", "-RCB-", ",", ".", "POS", "HYPH")


class TextPiece(NamedTuple):
    text: str
    start: int
    fresh: bool
    """Whether a blank line comes before it."""
    line: int
    line_start: int
    gap: str
    """The white space before it."""

    @property
    def spaced(self) -> bool:
        return bool(self.gap)


def source_of_pieces(pieces: Sequence[TextPiece]) -> Source:
    """Their part of the stream, which gives tokens their lines and trees their text."""
    first = pieces[0]
    text = first.text + "".join(piece.gap + piece.text for piece in pieces[1:])
    column = first.start - first.line_start + 1
    return SourceExcerpt.of(Source("<input>", text, first.line), first.start, column)


def read_pieces(blocks: Iterable[str]) -> Iterator[TextPiece]:
    """The blocks may be cut anywhere. Every character but white space is in one piece."""
    offset = last_end = line_start = 0
    line = last_line = 1
    gap: list[str] = []
    for text in _whole_runs(blocks):
        for match in _PIECE.finditer(text):
            start, end = offset + match.start(), offset + match.end()
            if match[0][0] in "\r\n":
                line, line_start = line + 1, end
            else:
                blanks = "".join(gap) + text[max(last_end - offset, 0) : match.start()]
                is_fresh = line > last_line + 1
                yield TextPiece(match[0], start, is_fresh, line, line_start, blanks)
                last_end, last_line, gap = end, line, []
        gap.append(text[max(last_end - offset, 0) :])
        offset += len(text)


def _whole_runs(blocks: Iterable[str]) -> Iterator[str]:
    held = ""
    for block in blocks:
        text = held + block
        run = _LAST_RUN.search(text)
        cut = run.start() if run and len(run[0]) < _LONGEST_RUN else len(text)
        cut -= cut == len(text) and text.endswith("\r")  # a line feed may follow
        held = text[cut:]
        yield text[:cut]
    yield held


def splits(text: str, count: Callable[[str], float]) -> list[tuple[int, list[str]]]:
    """The ways to cut a piece into tokens, each with a cost, the likeliest first."""
    if len(text) > 1 and text[-1] == "." != text[-2]:
        short = count(text) > count(text[:-1]) / 4 or _INITIALS.fullmatch(composed(text))
        whole = (0 if short else 8 * NAT, [text])
        apart = [(c + (2 * NAT if short else 0), [*ts, "."]) for c, ts in splits(text[:-1], count)]
        return sorted([whole, *apart])
    if (clitic := _CLITIC.search(text)) and clitic.start():
        return [(0, [text[: clitic.start()], clitic[0]]), (8 * NAT, [text])]
    if text[0] != "-" and 0 < text.count("-") <= _MOST_HYPHENS:
        return [(0, [text]), (2 * NAT, re.split("(-)", text))]
    return [(0, [text])]


def hyphen_parts(token: str, count: Callable[[str], float]) -> list[str]:
    """An unknown token, cut round its hyphens."""
    return [token] if count(token) else list(filter(None, re.split("(-)", token)))


def is_mark(text: str) -> bool:
    """Whether a token is sentence punctuation."""
    return bool(_MARK.fullmatch(text))


def detokenise(words: Iterable[Token]) -> str:
    """Tagged words, spaced as they would be in print."""
    parts, glued = [], True
    for word in words:
        clitic = _CLITIC.match(word.text)
        closes = clitic or word.symbol in _CLOSERS or word.text in (":", ";", "%")
        parts.append(word.text if glued or closes else f" {word.text}")
        glued = word.symbol in _OPENERS
    return "".join(parts)
