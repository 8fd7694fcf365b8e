"""The reader of NLTK's `.fcfg` format: `S -> NP[NUM=?n] VP[NUM=?n]`, a production a line."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import cast

from lrgen.base.diagnostics import Source
from lrgen.base.errors import GrammarError
from lrgen.grammar.features.terms import TYPE, Frozen, Join, Struct, Unification, freeze, thaw
from lrgen.grammar.model import Grammar
from lrgen.readers.builder import Builder, Mention, RuleDraft
from lrgen.readers.nltk.cfg import QUOTED, terminal
from lrgen.readers.nltk.terms import TermReader

_LINE_END = re.compile(r"(?:#[^\r\n]*)?(?:\r\n?|\n|\Z)")
_REST_OF_LINE = re.compile(r"(?:\\[^\S\r\n]*(?:\r\n?|\n)|[^\r\n])*")
_DIRECTIVE = re.compile(r"%[^\S\r\n]*(\w*)")
_ARROW, _BAR = re.compile("->"), re.compile(r"\|")
_MOST_ERRORS = 20


def read(source: Source) -> Grammar:
    builder, reader = Builder(source), TermReader(source)
    drafts: dict[object, RuleDraft] = {}
    start: Frozen | None = None
    while reader.at < len(source.text) and len(builder.diagnostics) < _MOST_ERRORS:
        try:
            if reader.take(_LINE_END):
                continue
            if directive := reader.take(_DIRECTIVE):
                start = _start(builder, reader, directive)
                continue
            for draft in _production(builder, reader):
                drafts.setdefault((draft.features, *(m.name for m in draft.rhs)), draft)
        except GrammarError as error:
            builder.diagnostics += error.diagnostics
            reader.take(_REST_OF_LINE)
    for draft in drafts.values():
        builder.rule(draft)
    grammar = builder.build(splits_words=True, undefined="warning")
    return replace(grammar, features=Unification(start or _default_start(grammar)))


def _default_start(grammar: Grammar) -> Frozen:
    """As in NLTK, the first left side with its features; but a join cannot be asked for."""
    first = thaw(cast(Frozen, grammar.rules[1].features))[0][0]
    return freeze([Struct({n: value for n, value in first.items() if type(value) is not Join})], {})


def _start(builder: Builder, reader: TermReader, directive: re.Match[str]) -> Frozen:
    if directive[1] != "start":
        message, span = f"unknown directive '{directive[0]}'", builder.span(*directive.span())
        raise GrammarError.of("syntax", message, span, "the only one is %start")
    mention, category = _category(builder, reader)
    if not reader.take(_LINE_END):
        raise reader.error("%start takes one category")
    builder.set_start(mention)
    return freeze([category], {})


def _production(builder: Builder, reader: TermReader) -> Iterator[RuleDraft]:
    reader.variables.clear()
    lhs, result = _category(builder, reader)
    if not (opener := reader.take(_ARROW)):
        raise reader.error("expected '->'", "write it as: S -> NP[NUM=?n] VP[NUM=?n]")
    builder.nonterminal(lhs)
    rhs: list[Mention] = []
    categories: list[Struct | None] = []
    while True:
        if word := reader.take(QUOTED):
            rhs.append(terminal(builder, Mention(word[0], builder.span(*word.span()))))
            categories.append(None)
        elif closer := reader.take(_BAR) or reader.take(_LINE_END):
            first, last = (rhs[0].span.start, rhs[-1].span.end) if rhs else opener.span()
            frozen = freeze([result, *categories], {})
            yield RuleDraft(lhs, rhs, builder.span(first, last), features=frozen)
            if closer[0] != "|":
                return
            opener, rhs, categories = closer, [], []
        else:
            mention, category = _category(builder, reader)
            rhs.append(mention)
            categories.append(category)


def _category(builder: Builder, reader: TermReader) -> tuple[Mention, Struct]:
    start = reader.skip_blanks()
    category = reader.category()
    span = builder.span(start, reader.at)
    if not isinstance(category.get(TYPE), str):
        message = "a category in a rule needs a name of its own, not a variable or only features"
        raise GrammarError.of("syntax", message, span, "write it as X[...]")
    return Mention(category[TYPE], span), category
