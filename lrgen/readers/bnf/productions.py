"""The productions and directives of a `.bnf` file, as lists of symbols."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from lrgen.base.diagnostics import Span
from lrgen.readers.bnf.lexemes import scan
from lrgen.readers.bnf.signs import EPSILONS, LONE_EPSILONS
from lrgen.readers.bnf.splitting import SymbolSplitter
from lrgen.readers.builder import Builder
from lrgen.readers.lexemes import Lexeme, LexemeCursor

SYMBOL_KINDS = ("name", "literal")
_DOTS = ("..", "...", "…", "⋯", "···")


class BnfAlternative(NamedTuple):
    lhs: Lexeme
    symbols: list[Lexeme]
    span: Span
    prec: Lexeme | None
    number: int | None
    """The number that is printed before its production."""


def lexemes_of(builder: Builder) -> list[Lexeme]:
    lexemes = list(SymbolSplitter(builder, scan(builder)).symbols())
    _mark_terminators(builder, lexemes)
    return lexemes


def _mark_terminators(builder: Builder, lexemes: list[Lexeme]) -> None:
    """A `;` or `.` that ends every production, for several nonterminals, is no terminal."""
    ends, is_open = [], False
    for index, lexeme in enumerate(lexemes):
        if lexeme.kind not in (*SYMBOL_KINDS, ":", "|", "%prec"):
            ends += [index - 1] * is_open
            is_open = lexeme.kind == "lhs"
    signs = {lexemes[index].text for index in ends}
    if signs in ({";"}, {"."}) and len({x.text for x in lexemes if x.kind == "lhs"}) > 1:
        message = f"the '{signs.pop()}' that ends each production is not read as a terminal"
        hint = "remove them all, or put a terminal in quotes"
        builder.warn("guessed-symbols", message, lexemes[ends[0]].span, hint)
        for index in ends:
            lexemes[index] = lexemes[index]._replace(kind=";")


def _with_ranges(alternatives: list[BnfAlternative]) -> Iterator[BnfAlternative]:
    """The dots of `0 | 1 | … | 9` stand for the digits or letters between their neighbours."""
    texts = ["".join(x.value or x.text for x in each.symbols) for each in alternatives]
    for each, before, text, after in zip(
        alternatives, ["", *texts], texts, [*texts[1:], ""], strict=False
    ):
        is_dots = text in _DOTS and each.symbols[0].kind == "name"
        if (
            is_dots
            and re.fullmatch("[0-9]-[0-9]|[a-z]-[a-z]|[A-Z]-[A-Z]", f"{before}-{after}")
            and before < after
        ):
            for letter in map(chr, range(ord(before) + 1, ord(after))):
                yield each._replace(
                    symbols=[each.symbols[0]._replace(kind="literal", value=letter)]
                )
        else:
            yield each


class BnfStatements(LexemeCursor):
    def __init__(self, builder: Builder) -> None:
        super().__init__(lexemes_of(builder))
        self._builder = builder
        self.names = {lexeme.text for lexeme in self.lexemes if lexeme.kind == "lhs"}
        self.alternatives: list[BnfAlternative] = []
        self.directives: list[tuple[Lexeme, list[Lexeme]]] = []
        while self.peek().kind != "end":
            number, first = self.accept("number"), self.take()
            if first.kind == "lhs":
                found = list(self._production(first, int(number.text) if number else None))
                self.alternatives += _with_ranges(found)
            elif first.kind.startswith("%"):
                self.directives.append((first, self._symbols()))
            else:
                hint = "as a terminal, it needs quotes"
                builder.error("syntax", f"unexpected '{first.text}'", first.span, hint)
                self._symbols()
        if all(alternative.number is not None for alternative in self.alternatives):
            self.alternatives.sort(key=lambda alternative: alternative.number or 0)

    def _symbols(self) -> list[Lexeme]:
        return list(iter(lambda: self.accept(*SYMBOL_KINDS), None))

    def _production(self, lhs: Lexeme, number: int | None) -> Iterator[BnfAlternative]:
        while self.accept(":", "|"):
            first, symbols, prec = self.at, self._symbols(), None
            if mark := self.accept("%prec"):
                prec = self.accept(*SYMBOL_KINDS)
                if self._symbols() or not prec:
                    message = "%prec takes one name, and ends its alternative"
                    self._builder.error("syntax", message, mark.span)
            span = self.span_from(first if self.at > first else first - 1)
            kept = [symbol for symbol in symbols if not self._is_empty(symbol, len(symbols) == 1)]
            yield BnfAlternative(lhs, kept, span, prec, number)
        self.accept(";")

    def _is_empty(self, symbol: Lexeme, is_alone: bool) -> bool:
        if symbol.kind == "literal":
            return not symbol.value
        is_word = is_alone and (symbol.text in LONE_EPSILONS or symbol.text.lower() == "epsilon")
        if is_word and symbol.text == "empty" and symbol.text not in self.names:
            message, hint = "'empty' is read as ε", "write ε, or put a terminal in quotes"
            self._builder.warn("guessed-symbols", message, symbol.span, hint)
        return (is_word or symbol.text in EPSILONS) and symbol.text not in self.names
