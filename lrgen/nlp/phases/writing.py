"""A grammar file with acquired rules added to it."""

from __future__ import annotations

import os
import re
from dataclasses import replace

from lrgen.base.diagnostics import Source
from lrgen.base.errors import GrammarError, UsageError
from lrgen.grammar.model import Grammar, Rule
from lrgen.nlp.phases.acquisition import Side
from lrgen.readers import SUFFIXES, read_grammar

_HEADING = "Class 3 rules acquired by lrgen train phases. Edit or delete them freely."
_NLTK = ("nltk", "pcfg")
_FORMS = {
    "lrg": "{} : {} ;",
    "yacc": "{} : {} ;",
    "lark": "%extend {}: {}",
    **dict.fromkeys(_NLTK, "{} -> {}"),
}


def syntax_to_write(grammar: Grammar, path: str) -> str:
    """The grammar's own, or else NLTK's, into which any grammar's rules can be turned."""
    possible = (grammar.syntax, *_NLTK) if _source_of(grammar) else _NLTK
    syntax = SUFFIXES.get(os.path.splitext(path)[1].lower())
    if syntax is None or syntax not in possible:
        message = f"the name '{path}' does not tell a format that this grammar can be written in"
        suffixes = ", ".join(suffix for suffix, name in SUFFIXES.items() if name in possible)
        raise UsageError.of("unknown-format", message, hint=f"use one of {suffixes}")
    return syntax


def with_rules(grammar: Grammar, acquired: dict[Side, float]) -> Grammar:
    """The new rules come last, so the others keep their numbers."""
    rules = (
        Rule(number, grammar.start, side, weight=weight if grammar.log_weights else None)
        for number, (side, weight) in enumerate(acquired.items(), len(grammar.rules))
    )
    return replace(grammar, rules=(*grammar.rules, *rules))


def extended_text(grammar: Grammar, acquired: dict[Side, float], path: str) -> str:
    """The text of a file at `path`. In the grammar's own format, its text stays as it is."""
    syntax, source = syntax_to_write(grammar, path), _source_of(grammar)
    if source is None or syntax != grammar.syntax:
        return with_rules(grammar, acquired).to_text(syntax)
    lines = [f"// {_HEADING}" if syntax in ("yacc", "lark") else f"# {_HEADING}"]
    for side, weight in acquired.items():
        words = [grammar.names[symbol] for symbol in side]
        if grammar.log_weights:
            words.append(f"[{weight:.12f}]")
        lines.append(_FORMS[syntax].format(grammar.names[grammar.start], " ".join(words)))
    marks = [mark.start() for mark in re.finditer(r"(?m)^[ \t]*%%", source.text)]
    at = marks[1] if syntax == "yacc" and len(marks) > 1 else len(source.text)
    added = "\n".join(["", *lines, ""]) if acquired else ""
    text = source.text[:at] + added + source.text[at:]
    try:
        read_grammar(Source(path, text), syntax)
    except GrammarError as error:
        message = f"{path} would not load: {error.diagnostics[0].message}"
        hint = "write it beside the grammar if that imports files, or else as a .cfg"
        raise UsageError.of("cannot-write", message, hint=hint) from None
    return text


def _source_of(grammar: Grammar) -> Source | None:
    """A saved table has none."""
    sources = (rule.span.source for rule in grammar.rules if rule.span)
    return next((source for source in sources if source.name == grammar.name), None)
