"""The model's own forms of quotes, dashes, ellipses and brackets.

One treebank writes an opening quote as two backquotes, another as `"`, a third as `“`. A mark that
the model knows stands for itself. Any other stands for the model's commonest mark of its kind, or
failing that, of the nearest kind.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum

from lrgen.grammar.accents import composed
from lrgen.nlp.finisher.pieces import TextPiece
from lrgen.nlp.treebank import unescaped


class Spacing(Enum):
    """How a mark stands to the words round it."""

    UNCLEAR, OPENS, CLOSES, JOINS = range(4)


def _kinds(*kinds: str) -> list[list[str]]:
    return [kind.split() for kind in kinds]


_SINGLE, _DOUBLE = "'", '"'
_OPEN_2, _CLOSE_2 = _kinds("`` “ „ ‟ « 『 〝", "'' ” » 』 〞")
_OPEN_1, _CLOSE_1 = _kinds("` ‘ ‚ ‛ ‹ 「", "' ’ › 」")
_OPENING_BRACKETS = _kinds("(", "[", "{", "⟨ 〈 《 【 〔")
_CLOSING_BRACKETS = _kinds(")", "]", "}", "⟩ 〉 》 】 〕")
_DASHES, _HYPHENS, _ELLIPSES = _kinds("-- — – ― ‒ --- ⸺", "- ‐ ‑", "... … ⋯ .. ....")
_PAUSES = _kinds(":", ";", ",")
_QUOTES = {_DOUBLE, *_OPEN_2, *_CLOSE_2, *_OPEN_1, *_CLOSE_1}
_QUOTE_TAGS = {Spacing.OPENS: "``", Spacing.CLOSES: "''"}
_BEFORE_OPENING = {*_OPEN_2, *_OPEN_1, *_DASHES}.union(*_OPENING_BRACKETS)
_WIDE = str.maketrans("（）［］｛｝＂＇－", "()[]{}\"'-")
_VARIANTS = str.maketrans("’ʼ‐‑\u11ab\u11af\u11b7\u11b8\u11bb", "''--ㄴㄹㅁㅂㅆ")
"""Apostrophes, hyphens, and the two spellings of a consonant that begins a Korean ending."""
_DASH_RUN, _DOT_RUN = re.compile("[-—―]{2,}"), re.compile(r"[.…]{2,}")


class ModelForms:
    def __init__(self, words: Mapping[tuple[str, ...], int]) -> None:
        self.tags: dict[str, Counter[str]] = defaultdict(Counter)
        """For each word of the model, its tags."""
        for (word, tag, *_), count in sorted(words.items()):
            self.tags[word][tag] += count
        self.tags = dict(self.tags)
        by_count = sorted(self.tags, key=lambda word: self.tags[word].total())
        self._variants = {word.translate(_VARIANTS): word for word in by_count}

    def of(self, text: str, spacing: Spacing) -> list[tuple[str, str]]:
        """The forms that a token may stand for, each with a tag that it cannot have, or ""."""
        if (word := composed(unescaped(text))) not in self.tags:
            word = word.translate(_WIDE)
        if word in _QUOTES:
            return self._quote(word, spacing)
        if word in self.tags:
            return [(word, "")]
        nearest = self._commonest(_nearest_kinds(word, spacing))
        return [(nearest or self._variants.get(word.translate(_VARIANTS), word), "")]

    def _quote(self, mark: str, spacing: Spacing) -> list[tuple[str, str]]:
        is_straight = mark in (_SINGLE, _DOUBLE)
        if mark in self.tags and not is_straight:
            return [(mark, "")]
        if spacing in _QUOTE_TAGS:
            sides = [spacing]
        elif is_straight:
            sides = [Spacing.CLOSES, Spacing.OPENS]
        else:
            sides = [Spacing.OPENS if mark in _OPEN_1 + _OPEN_2 else Spacing.CLOSES]
        forms = [form for side in sides for form in self._quotes_on(side, mark)]
        return [(form, barred if len(sides) == 1 else "") for form, barred in dict(forms).items()]

    def _quotes_on(self, side: Spacing, mark: str) -> Iterator[tuple[str, str]]:
        opens, is_single = side is Spacing.OPENS, mark in _OPEN_1 + _CLOSE_1
        barred = _QUOTE_TAGS[Spacing.CLOSES if opens else Spacing.OPENS]
        doubles = [_OPEN_2 if opens else _CLOSE_2, [_DOUBLE]]
        singles = [_OPEN_1, [_SINGLE]] if opens else [_CLOSE_1]
        kinds = [[mark], *(singles + doubles if is_single else doubles + singles)]
        kinds = [[m for m in kind if set(self.tags.get(m, ())) - {barred, "POS"}] for kind in kinds]
        if form := self._commonest(kinds):
            if opens and is_single and mark == _SINGLE == form and "``" not in self.tags[form]:
                form = self._commonest(kinds[1:]) or form
            yield form, barred if form in (_SINGLE, _DOUBLE) else ""
        apostrophe = self._variants.get(_SINGLE) if is_single and not opens else None
        if apostrophe and "POS" not in self.tags.get(form, ()) and "POS" in self.tags[apostrophe]:
            yield apostrophe, ""
        elif not form:
            yield self._commonest(_PAUSES[::-1]) or mark, ""

    def _commonest(self, kinds: Sequence[Sequence[str]]) -> str:
        """The commonest mark of the first kind that the model has, or ""."""
        known = ([mark for mark in kind if mark in self.tags] for kind in kinds)
        return max(next(filter(None, known), [""]), key=self._count)

    def _count(self, word: str) -> int:
        return sum(self.tags.get(word, {}).values())


def _nearest_kinds(mark: str, spacing: Spacing) -> list[list[str]]:
    if mark in _HYPHENS or (mark in "–‒" and spacing is Spacing.JOINS):
        return [_HYPHENS, _DASHES, *_PAUSES]
    if mark in _DASHES or _DASH_RUN.fullmatch(mark):
        return [_DASHES, _HYPHENS, *_PAUSES]
    if mark in _ELLIPSES or _DOT_RUN.fullmatch(mark):
        return [_ELLIPSES, _DASHES, *_PAUSES]
    for kinds in _OPENING_BRACKETS, _CLOSING_BRACKETS:
        if any(mark in kind for kind in kinds):
            return [*kinds, _DASHES, *_PAUSES[::-1]]
    return []


def spacings_in_text(pieces: Sequence[TextPiece]) -> list[Spacing]:
    """In running text, white space tells which way a quote faces."""
    found: list[Spacing] = []
    for at, piece in enumerate(pieces):
        before, after = pieces[at - 1].text, pieces[at + 1] if at + 1 < len(pieces) else None
        touches_next = after is not None and not after.spaced
        starts_word = after is not None and touches_next and after.text[0].isalnum()
        after_quote = bool(found) and before in _QUOTES and found[-1] is Spacing.OPENS
        if not at or piece.spaced or after_quote:
            found.append(Spacing.OPENS if touches_next else Spacing.UNCLEAR)
        elif not starts_word:
            found.append(Spacing.CLOSES)
        else:
            opens = before in _BEFORE_OPENING or before in ":,"
            found.append(Spacing.OPENS if opens else Spacing.JOINS)
    return found


def spacings_in_tokens(words: Sequence[str]) -> list[Spacing]:
    """Given tokens have lost their white space, so straight quotes are taken in pairs."""
    last = {word: at for at, word in enumerate(words)}
    last_double = max(last.get(mark, 0) for mark in (_DOUBLE, *_CLOSE_2))
    found, is_open = [], False
    for at, word in enumerate(words):
        spacing = Spacing.UNCLEAR
        if (word == _DOUBLE and is_open) or (word == _SINGLE and at == last[word] > 0):
            spacing = Spacing.CLOSES
        elif word == _DOUBLE and (not at or at < last_double):
            spacing = Spacing.OPENS
        if word == _DOUBLE or word in _OPEN_2 or word in _CLOSE_2:
            is_open = spacing is Spacing.OPENS or word in _OPEN_2
        found.append(spacing)
    return found
