"""A user's multi-word units: `IN in front of`, or with a slot `VP take <NP> into account`.

A unit is written in its base form, and stands for a unit for each inflection of its head.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from lrgen.base.diagnostics import Source, listing
from lrgen.base.io.lists import BadRow, ListFormat, ListRow, ListWord, read_list
from lrgen.grammar.accents import composed
from lrgen.nlp.finisher.english import UNINFLECTED, adjective_forms, noun_forms, verb_forms
from lrgen.nlp.finisher.lexicon import folded
from lrgen.nlp.finisher.pieces import read_pieces, splits

_LONGEST = 20
_EXAMPLE = "for example: VP take <NP> into account"


class UnitPart(NamedTuple):
    text: str
    is_slot: bool = False


class Unit(NamedTuple):
    label: str
    parts: tuple[UnitPart, ...]


class UnitList:
    """The units that were listed, and after them their inflections."""

    def __init__(self, listed: Sequence[Unit], labels: Collection[str]) -> None:
        self.units = list(listed)
        self.tags: dict[str, list[str]] = {}
        """For each inflected word, the tags that it has in its unit."""
        for label, parts in listed:
            for at, form, tag in _inflections(label, parts):
                is_word = label in ("VB", "VBP", "NN", "JJ") and tag in labels
                inflected = (*parts[:at], UnitPart(form), *parts[at + 1 :])
                self.units.append(Unit(tag if is_word else label, inflected))
                if tag in labels and form != parts[at].text and label != "NNP":
                    self.tags.setdefault(form, []).append(tag)
        self.units = list(dict.fromkeys(self.units))
        whole = (u.parts for u in self.units if not any(part.is_slot for part in u.parts))
        self.fixed = {tuple(part.text for part in parts) for parts in whole}
        """The words of each unit that has no slot."""
        self.words = {word for words in self.fixed for word in words}

    def matches(self, words: Sequence[str]) -> Iterator[tuple[int, int]]:
        """The spans of the units without slots in folded words, by start and then by end."""
        for start in (at for at, word in enumerate(words) if word in self.words):
            ends = range(start + 2, min(start + _LONGEST, len(words)) + 1)
            yield from ((start, end) for end in ends if tuple(words[start:end]) in self.fixed)


def _inflections(label: str, parts: Sequence[UnitPart]) -> Iterator[tuple[int, str, str]]:
    """The index of a word, a form and its tag. The label tells which words inflect, and how."""
    words = [
        (at, text)
        for at, (text, is_slot) in enumerate(parts)
        if not is_slot and text.isascii() and text.isalpha() and text not in UNINFLECTED
    ]
    if label.startswith(("V", "S")):
        inflect, words = verb_forms, words[: 1 if label[0] == "V" else None]
    elif label.startswith(("JJ", "ADJ")):
        inflect, words = adjective_forms, words[:1]
    else:
        inflect, words = noun_forms, words if label.startswith("N") else []
    return ((at, form, tag) for at, text in words for form, tag in inflect(text))


def read_units(source: Source, labels: Collection[str]) -> list[Unit]:
    columns = "label|tag|category|phrase|pos", "words?|units?|text|expression|phrase"
    form = ListFormat("unit", "unit", _EXAMPLE, columns, partial(_unit, labels))
    return read_list(Source(source.name, composed(source.text)), form)


def _unit(labels: Collection[str], row: ListRow) -> Unit:
    """A comma after a word is part of the unit, as in `RB of course,`."""
    if not row.words:
        raise BadRow
    label, *words = row.words
    if words and not (row.is_delimited or all(word.is_quoted for word in words)):
        words = _with_inner_quotes(row.line.text, words)
    if words and not words[-1].is_quoted:
        last = words.pop()
        words.append(last._replace(text=re.sub(r"(?<=[^,;])(?:;+|,,+)$", "", last.text)))
    parts = [(part, word) for word in words for part in _parts(word.text)]
    for name, word in (label.text, label), *((p.text, word) for p, word in parts if p.is_slot):
        if name not in labels:
            hint = f"a line is a label and then words; the model has {listing(sorted(labels))}"
            raise BadRow(f"the model has no tag or phrase '{name}'", word, hint)
    if not 2 <= len(parts) <= _LONGEST or all(part.is_slot for part, _ in parts):
        raise BadRow(f"a unit needs 2 to {_LONGEST} parts, and a word among them", label, _EXAMPLE)
    return Unit(label.text, tuple(part for part, _ in parts))


def _with_inner_quotes(line: str, words: list[ListWord]) -> list[ListWord]:
    """Quotes round only a part of a unit are in the text too, as in `NP the "big" one`."""
    written = [word._replace(text=_as_written(line, word)) for word in words]
    is_whole = all(a.text == b.text for a, b in zip(words[1:-1], written[1:-1], strict=True))
    is_whole &= all(written[at].text != words[at].text for at in (0, -1))
    return words if is_whole else written


def _as_written(line: str, word: ListWord) -> str:
    """With the quotes that touch it. Those of `"#"` only keep it from beginning a comment."""
    before, after = line[word.start - 1 : word.start], line[word.end :].split(" ")[0]
    return word.text if word.text == "#" else before.strip() + word.text + after.partition("\t")[0]


def _parts(word: str) -> list[UnitPart]:
    if len(word) > 2 and word[0] + word[-1] == "<>":
        return [UnitPart(word[1:-1], True)]
    ways = (splits(piece.text, lambda text: text.endswith(".")) for piece in read_pieces([word]))
    return [UnitPart(folded(token)) for way in ways for token in way[0][1]]
