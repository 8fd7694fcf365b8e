"""The reader of NLTK's `.fcfg` format: `S -> NP[NUM=?n] VP[NUM=?n]`, a production a line."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import cast

from lrgen.base.diagnostics import Source
from lrgen.base.errors import GrammarError
from lrgen.grammar.features.terms import (
    TYPE,
    Frozen,
    Join,
    Struct,
    Unification,
    Variable,
    freeze,
    thaw,
)
from lrgen.grammar.model import Grammar
from lrgen.readers.builder import Builder, Mention, RuleDraft
from lrgen.readers.nltk.cfg import (
    PLAINLY_QUOTED,
    QUOTED,
    terminal,
    with_either_quoting,
)
from lrgen.readers.nltk.terms import TermReader

_LINE_END = re.compile(r"(?:#[^\r\n]*)?(?:\r\n?|\n|\Z)")
_REST_OF_LINE = re.compile(r"(?:\\[^\S\r\n]*(?:\r\n?|\n)|[^\r\n])*")
_DIRECTIVE = re.compile(r"%[^\S\r\n]*(\w*)")
_ARROW, _BAR = re.compile("->"), re.compile(r"\|")
_MOST_ERRORS = 20


def read(source: Source) -> Grammar:
    return with_either_quoting(source, _read)


def _read(source: Source, escapes: bool) -> Grammar:
    builder, reader = Builder(source), TermReader(source)
    drafts: dict[object, RuleDraft] = {}
    start: Frozen | None = None
    errors: dict[object, GrammarError] = {}
    while reader.at < len(source.text) and len(errors) < _MOST_ERRORS:
        try:
            if reader.take(_LINE_END):
                continue
            if directive := reader.take(_DIRECTIVE):
                start = _start(builder, reader, directive)
                continue
            for draft in _production(builder, reader, escapes):
                drafts.setdefault((draft.features, *(m.name for m in draft.rhs)), draft)
        except GrammarError as error:
            first = error.diagnostics[0]  # a foreign notation is named once
            errors.setdefault(first.message if first.code == "unsupported" else error, error)
            reader.take(_REST_OF_LINE)
    builder.diagnostics += (each for error in errors.values() for each in error.diagnostics)
    builder.stop_at_errors()  # the symbols of a bad line would seem undefined
    for draft in drafts.values():
        builder.rule(draft)
    grammar = builder.build(splits_words=True, undefined="warning")
    features = Unification(start or _default_start(grammar), reader.has_logic)
    return replace(grammar, features=features)


def _default_start(grammar: Grammar) -> Frozen:
    """As in NLTK, the first left side with its features; but a join cannot be asked for."""
    first = thaw(cast(Frozen, grammar.rules[1].features))[0][0]
    joins, structs = {}, [Struct({n: v for n, v in first.items() if type(v) is not Join})]
    seen = set(structs)
    for struct in structs:  # grows during the loop
        for value in struct.values():
            if type(value) is Join:
                joins[value] = Variable()
            elif type(value) is Struct and value not in seen:
                seen.add(value)
                structs.append(value)
    return freeze(structs[:1], joins)


def _start(builder: Builder, reader: TermReader, directive: re.Match[str]) -> Frozen:
    if directive[1] != "start":
        message, span = f"unknown directive '{directive[0]}'", builder.span(*directive.span())
        raise GrammarError.of("syntax", message, span, "the only one is %start")
    mention, category = _category(builder, reader)
    if not reader.take(_LINE_END):
        raise reader.error("%start takes one category")
    builder.set_start(mention)
    return freeze([category], {})


def _production(builder: Builder, reader: TermReader, escapes: bool) -> Iterator[RuleDraft]:
    reader.variables.clear()
    lhs, result = _category(builder, reader)
    if not (opener := reader.take(_ARROW)):
        raise reader.error("expected '->'", "write it as: S -> NP[NUM=?n] VP[NUM=?n]")
    builder.nonterminal(lhs)
    rhs: list[Mention] = []
    categories: list[Struct | None] = []
    while True:
        if word := reader.take(QUOTED if escapes else PLAINLY_QUOTED):
            rhs.append(terminal(builder, Mention(word[0], builder.span(*word.span())), escapes))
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
