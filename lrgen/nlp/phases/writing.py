"""A grammar file with acquired rules added to it."""

from __future__ import annotations

from dataclasses import replace

from lrgen.base.diagnostics import Source
from lrgen.base.errors import GrammarError, UsageError
from lrgen.grammar.model import Grammar, Rule
from lrgen.nlp.phases.acquisition import Side
from lrgen.readers import SUFFIXES, read_grammar, syntax_of
from lrgen.readers.notation import NOTATIONS, notation_of

_HEADING = "Class 3 rules acquired by lrgen train phases. Edit or delete them freely."
_NLTK = ("nltk", "pcfg")


def syntax_to_write(grammar: Grammar, path: str) -> str:
    """The format that `path` names. It must be the grammar's own, or NLTK's, which suits any."""
    own = notation_of(grammar) if _source_of(grammar) else None
    possible = [name for name, notation in NOTATIONS.items() if notation is own or name in _NLTK]
    syntax = syntax_of(path)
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
    """The text to write to `path`. In the grammar's own format, the old text is kept as it is."""
    syntax, source = syntax_to_write(grammar, path), _source_of(grammar)
    notation = notation_of(grammar)
    if source is None or notation is not NOTATIONS[syntax]:
        return with_rules(grammar, acquired).to_text(syntax)
    lines = [f"{notation.comment} {_HEADING}"]
    for side, weight in acquired.items():
        words = [grammar.names[symbol] for symbol in side]
        if grammar.log_weights:
            words.append(f"[{weight:.12f}]")
        lines.append(notation.extension.format(grammar.names[grammar.start], " ".join(words)))
    at = notation.end_of_rules(grammar, source)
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
