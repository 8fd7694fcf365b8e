"""Cutting text without blanks into symbols: `(E)`, `E+T`, `cC`, `TE'`.

The left sides tell the nonterminals, and the rest of the file tells how it writes its terminals.
A grammar that has `aSb` also means two terminals by `ab`; one that has `a S b` does not.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from lrgen.readers.bnf.signs import (
    CUSTOMARY_WORDS,
    EPSILONS,
    JOINER,
    LONE_EPSILONS,
    OPERATORS,
    SUBSCRIPT,
    is_angle_name,
    name_of,
)
from lrgen.readers.builder import Builder
from lrgen.readers.lexemes import Lexeme

_WORD = r"\w(?:_\{\w+\}|[\w'ₐ-ₜ\u0300-\u036f\u0900-\u0dff\u0e31-\u0e4e])*"
_PIECE = re.compile(rf"{_WORD}(?:[-./]{_WORD})*|[()\[\]{{}},;]|[^\w()\[\]{{}},;]+")
_LETTER = re.compile(rf"[^\W_](?:{SUBSCRIPT}|['\u0300-\u036f])*")
_LETTER_NAME = re.compile(rf"<?[A-ZΑ-Ω](?:{SUBSCRIPT}|['0-9])*>?")
_OCCURRENCE = re.compile(rf"(.{{1,200}}?)(?:{SUBSCRIPT}+|[0-9])")
_LONGEST_RUN = 200


class SymbolSplitter:
    def __init__(self, builder: Builder, lexemes: list[Lexeme]) -> None:
        self._builder, self._lexemes = builder, lexemes
        self._names = {lexeme.text for lexeme in lexemes if lexeme.kind == "lhs"}
        self._lengths = sorted(set(map(len, self._names)), reverse=True)
        self._has_letter_names = all(map(_LETTER_NAME.fullmatch, self._names))
        self._declared: set[str] = set()
        """What is in quotes or in a directive somewhere is one symbol everywhere."""
        self._spaced: set[str] = set()
        """The words of the alternatives that have blanks between words."""
        self._operands: set[str] = set()
        """Those of the alternatives that have any blanks: `E1` in `E → E1 + T`, not in `A → A1`."""
        self._runs: set[int] = set()
        """The offsets of the runs that may be several symbols."""
        self._warned: set[str] = set()
        self._survey()
        pieces = {p for x in lexemes if x.start in self._runs for p in self._pieces(x.text)}
        cuts = list(filter(None, map(self._around_names, pieces - self._operands)))
        self._is_tight = self._has_letter_names and (bool(cuts) or any(self._joins_angles()))
        self._singles = {piece for piece in pieces | self._declared if _is_single(piece)}
        self._singles.update(
            letter
            for cut in cuts
            for part in cut
            if part not in CUSTOMARY_WORDS and part not in self._names
            for letter in _LETTER.findall(part)
        )

    def symbols(self) -> Iterator[Lexeme]:
        """The lexemes, with one of the kind `name` for each symbol of a run."""
        for run in self._lexemes:
            if run.start not in self._runs:
                yield run._replace(kind="name") if run.kind == "run" else run
                continue
            at, offsets = 0, _offsets(run)
            for piece in self._pieces(run.text):
                parts, is_guess = self._cut(piece)
                if is_guess and piece not in self._warned:
                    self._warn(piece, parts, offsets[at], offsets[at + len(piece)])
                for part in parts:
                    start, end = offsets[at], offsets[at := at + len(part)]
                    yield Lexeme("name", self._nonterminal_of(part) or part, run.source, start, end)

    def _survey(self) -> None:
        is_directive, words = False, list[Lexeme]()
        for lexeme in self._lexemes:
            if lexeme.kind == "literal":
                self._declared.add(lexeme.value)
            elif lexeme.kind != "run":
                pairs = [(a, b) for a, b in pairwise(words) if a.end < b.start]
                self._operands.update(word.text for word in words if pairs)
                if any(_is_word(a.text.rstrip("'")[-1:]) and _is_word(b.text[0]) for a, b in pairs):
                    self._spaced.update(word.text for word in words)
                is_directive, words = lexeme.kind.startswith("%"), []
            elif is_directive:
                self._declared.add(lexeme.text)
            else:
                words.append(lexeme)
                self._runs.add(lexeme.start)

    def _joins_angles(self) -> Iterator[bool]:
        """As in `a<S>b`."""
        for word, name in pairwise(self._lexemes):
            if word.end == name.start and is_angle_name(name.text):
                yield word.kind == "run" and word.text[-1].isalnum()

    def _is_whole(self, text: str) -> bool:
        is_empty = text in EPSILONS or text.lower() in LONE_EPSILONS
        return is_empty or text in self._names or text in self._declared or is_angle_name(text)

    def _pieces(self, run: str) -> Iterator[str]:
        """Words, brackets and rows of other signs. `string-literal` is one word, `E-T` three."""
        for piece in [run] if self._is_whole(run) else _PIECE.findall(run):
            if self._is_whole(piece):
                yield piece
            elif _is_word(piece[0]):
                parts = re.split("([-./])", piece)
                words = parts[::2]
                are_symbols = all(w in self._names or w in CUSTOMARY_WORDS for w in words)
                is_short = any(map(_is_single, words)) and not piece.islower()
                yield from parts if are_symbols or is_short or self._has_letter_names else [piece]
            elif piece == run or piece in OPERATORS:
                yield piece
            else:
                yield from piece

    def _nonterminal_of(self, word: str) -> str:
        """`E` for the `E₁` of `E → E₁ + T`, where a subscript only tells occurrences apart."""
        found = None if self._is_whole(word) else _OCCURRENCE.fullmatch(word)
        return found[1] if found and found[1] in self._names else ""

    def _around_names(self, word: str) -> list[str]:
        """The word as nonterminals and the text between them, if it can be read so."""
        if self._is_whole(word) or len(word) > _LONGEST_RUN or word.lower() in CUSTOMARY_WORDS:
            return []
        parts, at = list[str](), 0
        while at < len(word):
            letter = _LETTER.match(word, at)
            names = (word[at : at + n] for n in self._lengths if word[at : at + n] in self._names)
            parts.append(max(next(names, ""), letter[0] if letter else word[at], key=len))
            at += len(parts[-1])
        cut: list[str] = []
        for is_name, group in groupby(parts, self._is_nonterminal):
            row = list(group)
            cut += row if is_name else ["".join(row)]
        others = [part for part in cut if not self._is_nonterminal(part)]
        if len(cut) == 1 or any(c.isupper() or c == "_" for c in "".join(others)):
            return []
        are_capitals = all(part[0].isupper() for part in cut if part not in others)
        is_plain = self._has_letter_names or (are_capitals and all(map(_is_single, others)))
        return cut if is_plain else []

    def _is_nonterminal(self, part: str) -> bool:
        return part in self._names or bool(self._nonterminal_of(part))

    def _cut(self, piece: str) -> tuple[list[str], bool]:
        """The symbols of a piece, and whether they are a guess."""
        if self._is_whole(piece) or _is_single(piece):
            return [piece], False
        if not _is_word(piece[0]):
            is_known = piece in OPERATORS or not self._singles.issuperset(piece)
            return [piece], not is_known
        if not (cut := self._around_names(piece)):
            return self._letters(piece)
        if piece in self._operands and self._nonterminal_of(piece):
            return [piece], True
        others = [part for part in cut if not self._is_nonterminal(part)]
        is_loose = piece in self._spaced or not self._has_letter_names
        if is_loose and any(len(part) > 1 for part in others):
            return [piece], not piece.istitle()
        parts = [
            symbol
            for part in cut
            for symbol in (self._letters(part, is_inside=True)[0] if part in others else [part])
        ]
        is_wordlike = piece.istitle() and piece.isalpha() and len(piece) > 3 and len(cut) == 2
        return parts, is_wordlike or (is_loose and bool(others))

    def _letters(self, word: str, is_inside: bool = False) -> tuple[list[str], bool]:
        """A word without nonterminals: one terminal, or one for each letter."""
        letters = _LETTER.findall(word)
        if not self._has_letter_names or "".join(letters) != word or word in self._declared:
            return [word], False
        is_customary = word.lower() in CUSTOMARY_WORDS
        if word != word.lower():
            has_name = not is_customary and any(map(self._is_nonterminal, letters))
            return [word], has_name and (len(letters) < 3 or word[0].islower())
        are_known = self._singles.issuperset(letters)
        if is_customary:
            return [word], are_known and self._is_tight
        if not self._is_tight or (word in self._spaced and not is_inside):
            return [word], are_known and not word.isdigit()
        if are_known or is_inside:
            return letters, False
        is_row = len(set(letters)) < 3 or word in "abcdefgh xyz"
        return letters if is_row else [word], True

    def _warn(self, piece: str, parts: list[str], start: int, end: int) -> None:
        self._warned.add(piece)
        if len(parts) > 1:
            message = f"'{piece}' is read as {len(parts)} symbols: {' '.join(parts)}"
        elif name := self._nonterminal_of(piece):
            message = f"'{piece}' is read as the nonterminal {name} with a subscript"
        else:
            message = f"'{piece}' is read as one terminal"
        hint = "to be sure, put blanks between symbols, or quotes around a terminal"
        self._builder.warn("guessed-symbols", message, self._builder.span(start, end), hint)


def _is_word(character: str) -> bool:
    return character.isalnum() or character == "_"


def _is_single(text: str) -> bool:
    return len(text) == 1 or bool(_LETTER.fullmatch(text))


def _offsets(run: Lexeme) -> Sequence[int]:
    """Where each character of a run's text begins in the file, and where the last one ends."""
    if len(run.text) == run.end - run.start:
        return range(run.start, run.end + 1)
    clusters = re.finditer(rf"{JOINER}?.[\u0300-\u036f]*", run.value)
    starts = [run.start + cluster.start() for cluster in clusters for _ in name_of(cluster[0])]
    return [*(starts + [run.end] * len(run.text))[: len(run.text)], run.end]
