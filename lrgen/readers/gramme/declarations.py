"""The lines that begin with `*`."""

from __future__ import annotations

from collections.abc import Iterable

from lrgen.base.diagnostics import Diagnostic, Span, did_you_mean, listing
from lrgen.grammar.features.gramme import Constant
from lrgen.readers.gramme.lexemes import GrammeCursor
from lrgen.readers.gramme.macros import Macros
from lrgen.readers.gramme.names import Names, collecting
from lrgen.readers.gramme.outline import KEYWORDS, NAME_TYPES, Declaration
from lrgen.readers.lexemes import Lexeme


class Declarations:
    """All that the declarations of a grammar say."""

    def __init__(self, found: Iterable[Declaration], diagnostics: list[Diagnostic]) -> None:
        self.names = Names(diagnostics)
        self.macros = Macros(self.names, "macro")
        self.pseudos = Macros(self.names, "PSEUDO", are_sets=True)
        self.spans: dict[str, Span] = {}
        """Where each category is declared."""
        self.start: Lexeme | None = None
        self.search_key: int | None = None
        self._defined: list[Lexeme] = []
        self._keys: list[Lexeme] = []
        self._syntax: Lexeme | None = None
        for keyword, lexemes in found:
            with collecting(diagnostics):
                self._read(keyword, GrammeCursor(lexemes))
        self._check_definitions()
        self._find_search_key()

    def members(self, category: Lexeme) -> tuple[str, ...]:
        """The categories that a name stands for."""
        return tuple(member.text for member in self.pseudos.meaning(category))

    def _read(self, keyword: str, cursor: GrammeCursor) -> None:
        word = cursor.expect("name", "a declaration")
        if keyword not in KEYWORDS:
            hint = did_you_mean(word.text, KEYWORDS) or f"use {listing(KEYWORDS, 'or')}"
            raise word.error("syntax", f"there is no declaration '{word.text}'", hint)
        name = cursor.expect("name", "MORPH or SYNTAX" if keyword == "LEXICON" else "a name")
        if keyword in NAME_TYPES:
            self._declare(name, keyword)
            while cursor.accept(",") or cursor.peek().kind != "end":
                if cursor.peek().kind != "end":
                    self._declare(cursor.expect("name", "a name"), keyword)
        elif keyword == "DEFINE":
            self._define(name, cursor)
        elif keyword == "PSEUDO":
            self._pseudo(name, cursor)
        else:
            cursor.expect("end", "the end of the line")
            self._set(keyword, name)

    def _set(self, keyword: str, name: Lexeme) -> None:
        if keyword == "SEARCHKEY":
            self._keys.append(name)
        elif keyword == "START":
            if self.start and self.start.text != name.text:
                message = f"the start symbol is already '{self.start.text}'"
                raise name.error("duplicate-start", message, "keep one START")
            self.start = name
        elif name.text.upper() == "SYNTAX":
            self._syntax = name
        elif name.text.upper() != "MORPH":
            raise name.error("syntax", f"a lexicon is MORPH or SYNTAX, not '{name.text}'")

    def _declare(self, name: Lexeme, keyword: str) -> None:
        """Files may repeat each other's declarations, so only a change of type is an error."""
        names, earlier = self.names, keyword
        if keyword == "CONST":
            names.constants.setdefault(name.text, Constant(len(names.constants), name.text))
        elif keyword in ("NODE", "PHRASE", "PSEUDO"):
            earlier = names.categories.setdefault(name.text, keyword)
            self.spans.setdefault(name.text, name.span)
        elif feature := names.find_feature(name):
            earlier = feature.type
        else:
            names.add_feature(name.text, keyword)
        if earlier != keyword:
            message = f"'{name.text}' is already declared as a {earlier}"
            names.error(name, "duplicate-name", message, "keep one of the two")

    def _define(self, name: Lexeme, cursor: GrammeCursor) -> None:
        cursor.expect("=", hint="write * DEFINE name = text")
        body = [lexeme for lexeme in cursor.lexemes[cursor.at :] if lexeme.kind != "end"]
        self._remember(self.macros, name, body)
        self.names.macros.append(name.text)

    def _pseudo(self, name: Lexeme, cursor: GrammeCursor) -> None:
        cursor.expect("=", hint="write * PSEUDO name = A | B")
        members = [cursor.expect("name", "a category")]
        while cursor.accept("|", ":", ",") or cursor.peek().kind != "end":
            members.append(cursor.expect("name", "a category"))
        self._declare(name, "PSEUDO")
        self._remember(self.pseudos, name, members)

    def _remember(self, macros: Macros, name: Lexeme, body: list[Lexeme]) -> None:
        earlier = macros.definitions.setdefault(name.text, body)
        if [lexeme.text for lexeme in earlier] != [lexeme.text for lexeme in body]:
            message = f"the {macros.keyword} '{name.text}' is already defined"
            raise name.error("duplicate-name", message, "keep one of the two")
        self._defined.append(name)

    def _check_definitions(self) -> None:
        names = self.names
        for name in self._defined:
            if name.text not in self.macros.definitions:
                self.pseudos.meaning(name)
                continue
            self.macros.meaning(name)
            feature = names.find_feature(name)
            is_feature = feature is not None and feature.name == name.text
            if is_feature or name.text in names.categories or name.text in names.constants:
                message = f"the macro '{name.text}' hides a declared name"
                names.error(name, "duplicate-name", message, "rename one of them")
        for members in self.pseudos.definitions.values():
            for member in members:
                names.category(member)

    def _find_search_key(self) -> None:
        names = self.names
        if self._syntax and not self._keys:
            if "base" in names.features:
                self._keys.append(self._syntax._replace(text="BASE"))
            else:
                hint = "add '* SEARCHKEY feature', with the feature that holds a word's base form"
                names.error(self._syntax, "no-search-key", "this lexicon has no search key", hint)
        for key in self._keys:
            if (feature := names.feature(key)) is None:
                continue
            if feature.type != "VFEATURE":
                message = f"the search key '{key.text}' is a {feature.type}"
                names.error(key, "bad-feature", message, "it must be a VFEATURE")
            elif self.search_key is None:
                self.search_key = feature.number
            elif self.search_key != feature.number:
                message = f"the search key is already '{names.valued[self.search_key]}'"
                names.error(key, "duplicate-name", message, "all SYNTAX lexicons share one")
