"""Reserved words: the texts for which a rule gives another token than its own."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from lrgen.grammar.regex.bounded import bounded_match
from lrgen.grammar.regex.composition import PatternEmbedder
from lrgen.readers.ply.actions import TokenEffect, TokenFunctionReader
from lrgen.readers.ply.static.values import PyFunction

_ASSERTION = re.compile(r"\(\?<?[=!]|\\B")
_LONGEST = 60


class ReservedWord(NamedTuple):
    word: str
    effect: TokenEffect
    is_caseless: bool = False

    def pattern_within(self, pattern: str) -> str:
        """A pattern for those of its spellings that the rule's pattern matches, or ""."""
        looks_around = bool(_ASSERTION.search(pattern))

        def is_matched(text: str) -> bool:
            found = bounded_match(pattern, text) if len(text) <= _LONGEST else None
            return found[0] == text if found else looks_around

        forms = _forms(self.word) if self.is_caseless else [self.word]
        if not (word := next(filter(is_matched, forms), "")):
            return ""
        parts = []
        for at, char in enumerate(word):
            other = char.swapcase()
            is_free = self.is_caseless and len(other) == 1 and other != char
            is_free = is_free and is_matched(word[:at] + other + word[at + 1 :])
            parts.append(f"[{char}{other}]" if is_free else re.escape(char))
        return f"(?={PatternEmbedder().embedded(pattern)})" * looks_around + "".join(parts)


def keywords_of(
    actions: TokenFunctionReader, function: PyFunction, token: str, usual: TokenEffect
) -> Iterator[ReservedWord]:
    """Call this after reading the function for another text, which finds its tables."""
    seen: set[str] = set()
    for word in list(actions.words):
        if not word or len(word) > _LONGEST or word in seen:
            continue
        effects = {form: actions.effect(function, token, form)[0] for form in _forms(word)}
        seen.update(effects)
        if len(set(effects.values())) == 1:
            yield from [ReservedWord(word, effects[word], True)] * (effects[word] != usual)
        else:
            yield from (ReservedWord(form, its) for form, its in effects.items() if its != usual)


def _forms(word: str) -> list[str]:
    return list(dict.fromkeys((word, word.lower(), word.upper(), word.title())))
