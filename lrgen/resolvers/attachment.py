"""A lexical model of prepositional-phrase attachment.

The estimate is Collins and Brooks's, from "Prepositional Phrase Attachment through a Backed-Off
Model": the counts of (verb, noun, preposition, object), or if there are none those of its triples,
then its pairs, then the preposition alone. Every tuple that is counted holds the preposition.
All numbers count as one word, and so do all years and all capitalised names.

A model's file is JSON, with `format`, `version` (1) and `cases`. A case is a list of the four
words, then how often the phrase went to the noun, and how often to the verb.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise
from typing import TYPE_CHECKING

from lrgen.base.diagnostics import Source
from lrgen.base.errors import FileError
from lrgen.base.io.files import StrPath, write_atomically
from lrgen.base.io.lists import BadRow, ListFormat, ListRow, read_list
from lrgen.base.io.text import read_source
from lrgen.grammar.accents import composed
from lrgen.resolvers.hosts import phrase_and_hosts, towards
from lrgen.resolvers.protocol import Candidate, Decision
from lrgen.trees.forest.readings import Reading
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

if TYPE_CHECKING:
    from lrgen.base.io.json_file import Value

FORMAT = "lrgen-attachment-model"
VERSION = 1

_Case = tuple[str, str, str, str]  # verb, noun, preposition, object
_LEVELS = [list(combinations((0, 1, 3), size)) for size in (3, 2, 1, 0)]
_COLUMNS = (
    "id|no|nr|number|sent(ence)?",
    "v|verb",
    "n1?|noun1?|obj(ect)?1",
    "p|prep(osition)?",
    "n2?|noun2?|p?obj(ect)?2?",
    "label|class|attach(ment)?|site|answer|tag",
)


def _general(noun: str) -> str:
    """Numbers and names are too many to learn one by one."""
    if re.fullmatch(r"[\d.,]*\d[\d.,]*", noun):
        return "YEAR" if re.fullmatch(r"\d{4}", noun) else "NUM"
    return "NAME" if re.match(r"[A-Z][a-z]", noun) else noun


def _normal(verb: str, noun: str, preposition: str, object_: str) -> _Case:
    verb, noun, preposition, object_ = map(composed, (verb, noun, preposition, object_))
    return verb.lower(), _general(noun), preposition.lower(), _general(object_)


def _tuples(case: _Case, level: list[tuple[int, ...]]) -> Iterator[tuple[object, ...]]:
    return ((kept, case[2], *(case[index] for index in kept)) for kept in level)


class AttachmentModel:
    """Gives a prepositional phrase to the nearest noun or to the verb, whichever is likelier.

    A verb is a head word whose terminal begins with `v` or `V`. The preposition is the phrase's
    head, and the object is the head of its last child. Elsewhere the model abstains.
    """

    def __init__(self) -> None:
        self._cases: dict[_Case, list[int]] = {}  # how often to the noun, and to the verb
        self._counts: dict[tuple[object, ...], list[int]] = {}

    @staticmethod
    def train(cases: Iterable[tuple[str, str, str, str, bool]]) -> AttachmentModel:
        """Learn from (verb, noun, preposition, object, whether the phrase goes to the noun)."""
        model = AttachmentModel()
        for verb, noun, preposition, object_, to_noun in cases:
            model._add(_normal(verb, noun, preposition, object_), int(to_noun), int(not to_noun))
        return model

    @staticmethod
    def load(path: StrPath) -> AttachmentModel:
        """Read a model that `save` or `lrgen train attachment` wrote."""
        return read_model(read_source(path))

    def save(self, path: StrPath) -> None:
        """Write the model as JSON, atomically."""
        from lrgen.base.io.json_file import an_entry_a_line

        cases = [[*case, *counts] for case, counts in sorted(self._cases.items())]
        write_atomically(
            path, an_entry_a_line({"format": FORMAT, "version": VERSION, "cases": cases})
        )

    def probability(self, verb: str, noun: str, preposition: str, object_: str) -> float | None:
        """That the phrase goes to the noun. None for a preposition that training did not have."""
        case = _normal(verb, noun, preposition, object_)
        for level in _LEVELS:
            counts = [self._counts.get(key, (0, 0)) for key in _tuples(case, level)]
            if total := sum(map(sum, counts)):
                return sum(to_noun for to_noun, _ in counts) / total
        return None

    def __call__(self, decision: Decision) -> list[Candidate]:
        found = phrase_and_hosts(decision)
        if found is None or not isinstance(phrase := found[0], Tree) or len(phrase.children) < 2:
            return []
        preposition, object_, noun = phrase.head, phrase.children[-1].head, next(found[1], None)
        if not (preposition and object_ and noun) or _is_verb(noun):
            return []
        if (verb := next(filter(_is_verb, found[1]), None)) is None:
            return []
        likelihood = self.probability(verb.text, noun.text, preposition.text, object_.text)
        return [] if likelihood is None else towards(decision, noun if likelihood >= 0.5 else verb)

    def score(self, reading: Reading) -> float:
        """A score for `Forest.best`, so that GLR can use the model too.

        Where a verb takes a prepositional phrase, it is the probability of that, minus the
        probability that the word before the phrase takes it. Other readings score 0.
        """
        if len(reading.children) < 2:
            return 0
        *_, left, phrase = reading.children
        verb = reading.head
        if not (verb and _is_verb(verb) and verb.end < left.end and (words := left.words)):
            return 0
        preposition, object_ = phrase.head, phrase.last_head
        if not (preposition and object_) or preposition.start == object_.start:
            return 0
        likelihood = self.probability(verb.text, words[-1], preposition.text, object_.text)
        return 0 if likelihood is None else 1 - 2 * likelihood

    def _add(self, case: _Case, to_noun: int, to_verb: int) -> None:
        tallies = [self._cases.setdefault(case, [0, 0])]
        tallies += (self._counts.setdefault(k, [0, 0]) for lv in _LEVELS for k in _tuples(case, lv))
        for tally in tallies:
            tally[0] += to_noun
            tally[1] += to_verb


def _is_verb(word: Token) -> bool:
    return word.symbol[0] in "vV"


def read_model(source: Source) -> AttachmentModel:
    from lrgen.base.io.json_file import read_json_file

    def read(document: Value) -> AttachmentModel:
        model = AttachmentModel()
        for entry in document.get("cases"):
            match entry.raw:
                case [str(v), str(n), str(p), str(o), int(nouns), int(verbs)] if (
                    nouns >= 0 <= verbs
                ):
                    v, n, p, o = map(composed, (v, n, p, o))
                    model._add((v, n, p, o), nouns, verbs)
                case _:
                    entry.require(False, "is not four words and two counts")
        return model

    return read_json_file(source, FORMAT, VERSION, FileError, read)


def read_cases(source: Source) -> list[tuple[str, str, str, str, bool]]:
    """Ratnaparkhi's format: `[id] verb noun preposition object V|N`, a case a line."""
    hint = "write it as: 1 join board as director V"
    return read_list(
        source, ListFormat("attachment case", "case", hint, _COLUMNS, _case, optional=1)
    )


def _case(row: ListRow) -> tuple[str, str, str, str, bool]:
    """The id is optional, so a word too few or too many could pass for a row of the other kind."""
    words, cells = row.bare_words(), [word.cell for word in row.words]
    if len(words) not in (5, 6) or words[-1].upper() not in ("V", "N"):
        raise BadRow
    has_id, has_gap = re.search(r"\d", words[0]), cells[-1] - cells[0] >= len(cells)
    if len(words) == 5 and (words[0].isdecimal() or (has_gap and (has_id or row.is_delimited))):
        raise BadRow("this case lacks a word")
    if len(words) == 6 and len(set(cells)) == 5 and not (has_id and cells[0] == cells[1]):
        extra = next(word for before, word in pairwise(row.words) if word.cell == before.cell)
        raise BadRow("this cell has two words", extra, "keep only the head word")
    verb, noun, preposition, object_, label = words[-5:]
    return verb, noun, preposition, object_, label.upper() == "N"
