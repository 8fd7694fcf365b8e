"""A user's multi-word units: `IN in front of`, or with a slot `VP take <NP> into account`."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from lrgen.base.diagnostics import Source, Span, listing
from lrgen.base.errors import FileError
from lrgen.base.io.text import words_by_line
from lrgen.grammar.accents import composed
from lrgen.nlp.finisher.lexicon import folded
from lrgen.nlp.finisher.pieces import read_pieces, splits

_LONGEST = 20


class UnitPart(NamedTuple):
    text: str
    is_slot: bool = False


class Unit(NamedTuple):
    label: str
    parts: tuple[UnitPart, ...]


def read_units(source: Source, labels: Collection[str]) -> list[Unit]:
    def problem(line: Source, word: str, message: str, hint: str) -> FileError:
        at = line.text.find(word)
        return FileError.of("bad-unit", message, Span(line, at, at + len(word)), hint)

    units = []
    for line, (label, *words) in words_by_line(Source(source.name, composed(source.text))):
        parts = [part for word in words for part in _parts(word)]
        for name in label, *(part.text for part in parts if part.is_slot):
            if name not in labels:
                hint = f"a line is a label and then words; the model has {listing(sorted(labels))}"
                raise problem(line, name, f"the model has no tag or phrase '{name}'", hint)
        if not 2 <= len(parts) <= _LONGEST or all(part.is_slot for part in parts):
            message = f"a unit needs 2 to {_LONGEST} parts, and a word among them"
            raise problem(line, label, message, "for example: VP take <NP> into account")
        units.append(Unit(label, tuple(parts)))
    return units


def _parts(word: str) -> list[UnitPart]:
    if len(word) > 2 and word[0] + word[-1] == "<>":
        return [UnitPart(word[1:-1], True)]
    ways = (splits(piece.text, lambda text: text.endswith(".")) for piece in read_pieces([word]))
    return [UnitPart(folded(token)) for way in ways for token in way[0][1]]
