"""The declared names of a grammar, and the errors for those that are not."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from lrgen.base.diagnostics import MOST_SPELLING_HINTS, Diagnostic, did_you_mean
from lrgen.base.errors import GrammarError
from lrgen.grammar.features.gramme import Constant, Gramme
from lrgen.readers.lexemes import Lexeme


class Feature(NamedTuple):
    name: str
    type: str
    """The keyword that declared it."""
    number: int
    """Its bit if it is binary, or else its index among the others."""

    @property
    def is_binary(self) -> bool:
        return self.type.endswith("BFEATURE")


@contextmanager
def collecting(diagnostics: list[Diagnostic]) -> Iterator[None]:
    """Record a `GrammarError`, and continue after the block."""
    try:
        yield
    except GrammarError as error:
        diagnostics += error.diagnostics


class Names:
    """Categories, features and constants have separate namespaces."""

    def __init__(self, diagnostics: list[Diagnostic]) -> None:
        self.diagnostics = diagnostics
        self.categories: dict[str, str] = {}
        """`NODE`, `PHRASE` or `PSEUDO`, by name."""
        self.features: dict[str, Feature] = {}
        """By the name with its case folded."""
        self.constants: dict[str, Constant] = {}
        self.macros: list[str] = []
        self.binary: list[str] = []
        self.valued: list[str] = []

    @classmethod
    def of(cls, gramme: Gramme) -> Names:
        """The names that a word's analysis may use."""
        names = cls([])
        names.categories = dict.fromkeys(gramme.terminals, "NODE")
        names.constants = {constant.name: constant for constant in gramme.constants}
        for name in gramme.binary:
            names.add_feature(name, "BFEATURE")
        for number, name in enumerate(gramme.valued):
            names.add_feature(name, "DLINK" if number in gramme.links else "VFEATURE")
        return names

    def add_feature(self, name: str, keyword: str) -> None:
        kin = self.binary if keyword.endswith("BFEATURE") else self.valued
        self.features[name.casefold()] = Feature(name, keyword, len(kin))
        kin.append(name)

    def find_feature(self, name: Lexeme) -> Feature | None:
        return self.features.get(name.text.casefold())

    def feature(self, name: Lexeme) -> Feature | None:
        """The feature, or None after an error."""
        if (feature := self.find_feature(name)) is None:
            known = [*self.binary, *self.valued]
            self.undefined(name, "feature", known, "VFEATURE, BFEATURE or DLINK")
        return feature

    def category(self, name: Lexeme) -> str | None:
        """The category's type, or None after an error."""
        if name.text not in self.categories:
            self.undefined(name, "category", self.categories, "NODE or PHRASE")
        return self.categories.get(name.text)

    def undefined(self, name: Lexeme, what: str, known: Iterable[str], keywords: str) -> None:
        spell = len(self.diagnostics) < MOST_SPELLING_HINTS
        close = spell and did_you_mean(name.text, [*known, *self.macros])
        feature = self.find_feature(name)
        other = self.categories.get(name.text) or (feature and feature.type)
        if other or name.text in self.constants:
            hint = f"'{name.text}' is a {other or 'CONST'}"
        else:
            hint = close or f"declare it with {keywords}"
        self.error(name, "undefined-name", f"no {what} is called '{name.text}'", hint)

    def error(self, lexeme: Lexeme, code: str, message: str, hint: str = "") -> None:
        self.diagnostics += lexeme.error(code, message, hint).diagnostics
