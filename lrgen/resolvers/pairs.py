"""Strongly bound word pairs, such as Lee and Hwang's "aim ... at"."""

from __future__ import annotations

from collections.abc import Iterable

from lrgen.base.diagnostics import Source
from lrgen.base.io.files import StrPath
from lrgen.base.io.lists import BadRow, ListFormat, ListRow, read_list
from lrgen.base.io.text import read_source
from lrgen.grammar.accents import composed
from lrgen.resolvers.hosts import phrase_and_hosts, towards
from lrgen.resolvers.protocol import Candidate, Decision

_ENDINGS = ("", "s", "es", "d", "ed", "ing")


def _folded(word: str) -> str:
    return composed(word).casefold()


class WordPairs:
    """A resolver that attaches a phrase to the nearest word that is paired with its head.

    `pairs` are such as `("aim", "at")`. Letter case is ignored, and the first word may have a
    regular English ending. It looks 64 phrases to the left. Where no pair applies, it abstains.
    """

    def __init__(self, pairs: Iterable[tuple[str, str]]) -> None:
        self._hosts: dict[str, set[str]] = {}
        for host, dependent in pairs:
            forms = self._hosts.setdefault(_folded(dependent), set())
            forms.update(_folded(host) + ending for ending in _ENDINGS)
            forms.add(_folded(host).removesuffix("e") + "ing")

    @staticmethod
    def load(path: StrPath, *, encoding: str | None = None) -> WordPairs:
        """Read a pair a line: `aim at`, `aim ... at` or `aim,at`.

        The file may have quotes, `#` comments and a header. Raises `FileError` for a bad line or an
        empty file. `encoding` is as in `load_grammar`.
        """
        return read_pairs(read_source(path, encoding))

    def __call__(self, decision: Decision) -> list[Candidate]:
        found = phrase_and_hosts(decision)
        if found is None or (head := found[0].head) is None:
            return []
        bound = self._hosts.get(_folded(head.text))
        host = next((h for h in found[1] if _folded(h.text) in bound), None) if bound else None
        return towards(decision, host) if host else []


def read_pairs(source: Source) -> WordPairs:
    columns = "host|head|verb|noun|word1?", "dependent|prep(osition)?|particle|word2"
    hint = "write two words, as in: aim at; a file of operators has lines such as: infixl 6 + -"
    form = ListFormat("word pair", "pair", hint, columns, _pair)
    return WordPairs(read_list(source, form))


def _pair(row: ListRow) -> tuple[str, str]:
    match [word for word in row.bare_words() if word not in ("...", "…")]:
        case [host, dependent]:
            return host, dependent
    raise BadRow
