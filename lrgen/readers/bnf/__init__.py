"""The reader of `.bnf`: grammars as books print them, such as `E → E + T | T`.

What is on no left side is a terminal, whose name and literal are both its bare text. So every
table, tree and message shows it as the book does, and so do saved tables and generated parsers.
"""

from __future__ import annotations

import re
from dataclasses import replace
from typing import cast

from lrgen.base.diagnostics import Source, did_you_mean, listing, on_one_line, text_at
from lrgen.grammar.model import Associativity, Grammar
from lrgen.readers.bnf.productions import BnfAlternative, BnfStatements
from lrgen.readers.bnf.signs import EPSILONS, is_angle_name, plain_text
from lrgen.readers.bnf.suspects import warn_of_ebnf, warn_of_missing_rules
from lrgen.readers.builder import (
    EXPECT_DIRECTIVES,
    LEVEL_DIRECTIVES,
    Builder,
    ExpectDraft,
    Mention,
    RuleDraft,
)
from lrgen.readers.lexemes import Lexeme

_TAKEN_NAMES = EPSILONS | {"$", "•"}
"""In tables and items these mean something else, so such a terminal keeps its quotes."""


def read(source: Source) -> Grammar:
    return _BnfReader(Builder(source)).grammar()


class _BnfReader:
    def __init__(self, builder: Builder) -> None:
        self.builder, self.statements = builder, BnfStatements(builder)
        self.names = self.statements.names

    def grammar(self) -> Grammar:
        builder, alternatives = self.builder, self.statements.alternatives
        for directive, arguments in self.statements.directives:
            self._directive(directive, arguments)
        accept = ""
        if alternatives and builder.start is None:
            accept, alternatives = self._unaugmented(alternatives)
        for lhs, symbols, span, prec, _ in alternatives:
            rhs, mark = list(map(self._symbol, symbols)), prec and self._mention(prec)
            builder.rule(RuleDraft(Mention(lhs.text, lhs.span), rhs, span, mark))
        if alternatives:
            builder.accept = accept or self._primed(builder.start or builder.drafts[0].lhs)
        self._add_spellings()
        symbols = [symbol for each in alternatives for symbol in each.symbols]
        warn_of_missing_rules(builder, symbols, self.names)
        warn_of_ebnf(builder, symbols, self.names)
        builder.skips.append(r"\s+")
        builder.skip_names.append("")
        return builder.build(splits_words=False)

    def _directive(self, directive: Lexeme, arguments: list[Lexeme]) -> None:
        builder, kind, mentions = self.builder, directive.kind, list(map(self._mention, arguments))
        if kind in LEVEL_DIRECTIVES and mentions:
            builder.precedence_level(cast(Associativity, kind[1:]), mentions)
        elif kind == "%start" and len(mentions) == 1:
            builder.set_start(mentions[0])
        elif (
            kind in EXPECT_DIRECTIVES
            and len(mentions) == 1
            and re.fullmatch("[0-9]+", mentions[0].name)
        ):
            number = builder.number(*mentions[0])
            builder.expects.append(ExpectDraft(kind, number, directive.span, mentions[0].span))
        elif kind in (known := (*LEVEL_DIRECTIVES, "%start", *EXPECT_DIRECTIVES)):
            wanted = (
                "terminals"
                if kind in LEVEL_DIRECTIVES
                else "a number"
                if kind in EXPECT_DIRECTIVES
                else "a name"
            )
            builder.error("syntax", f"{kind} takes {wanted}", directive.span)
        else:
            hint = did_you_mean(kind, known) or f"a .bnf grammar has {listing(known)}"
            builder.error("syntax", f"unknown directive '{kind}'", directive.span, hint)

    def _unaugmented(self, every: list[BnfAlternative]) -> tuple[str, list[BnfAlternative]]:
        """Without the `S' → S` or the end marker `$` that rule 0 supplies; and the name `S'`."""
        first, start = every[0], every[0].lhs.text
        used = [x.text for each in every for x in each.symbols if x.kind == "name"]
        own = [each for each in every if each.lhs.text == start]
        if start in used:
            return "", every
        is_marked = used.count("$") == len(own) and all(
            each.symbols and each.symbols[-1].text == "$" for each in own
        )
        if is_marked:
            for each in own:
                each.symbols.pop()
        if len(own) > 1 or len(first.symbols) != 1 or first.symbols[0].text not in self.names:
            return "", every
        inner = first.symbols[0]
        is_derived = start.rstrip(">").endswith("'") or start in (f"{inner.text}{z}" for z in "0₀")
        if not (is_marked or is_derived or first.number == 0):
            return "", every
        self.builder.set_start(self._mention(inner))
        return start, every[1:]

    def _primed(self, start: Mention) -> str:
        """The books' name for the new start symbol: `E'`, or `E''` if that is taken."""
        stem, closer = (start.name[:-1], ">") if is_angle_name(start.name) else (start.name, "")
        name = start.name
        while name == start.name or name in self.names or name in self.builder.terminals:
            stem += "'"
            name = stem + closer
        return name

    def _mention(self, symbol: Lexeme) -> Mention:
        if symbol.kind == "name" and symbol.text in self.names:
            return Mention(symbol.text, symbol.span)
        text = symbol.value if symbol.kind == "literal" else symbol.text
        is_word = is_angle_name(text) or not re.search(r"\s", text)
        is_free = text not in self.names and text not in _TAKEN_NAMES
        is_bare = is_word and is_free and text.isprintable() and not re.fullmatch("'.+'", text)
        escaped = on_one_line(text.replace("\\", "\\\\"))
        return Mention(text if is_bare else f"'{escaped}'", symbol.span)

    def _symbol(self, symbol: Lexeme) -> Mention:
        mention = self._mention(symbol)
        if mention.name in self.names:
            return mention
        text = symbol.value if symbol.kind == "literal" else symbol.text
        return self.builder.literal(mention.name, text, mention.span)

    def _add_spellings(self) -> None:
        """Input may have `∗` if the file has it for `*`, and `number` for `<number>`."""
        terminals = self.builder.terminals
        taken = {text for symbol in terminals.values() for text in symbol.literals}
        for name, symbol in terminals.items():
            written = text_at(symbol.span) if symbol.span else ""
            if is_angle_name(name) and is_angle_name(plain_text(written)):
                written = name[1:-1]
            elif plain_text(written) != name:
                continue
            if written not in taken:
                terminals[name] = replace(symbol, literals=(*symbol.literals, written))
                taken.add(written)
