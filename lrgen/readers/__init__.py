"""Grammar files to `Grammar`: one module a format."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import import_module

from lrgen.base.diagnostics import Source, listing
from lrgen.base.errors import GrammarError, UsageError, check_choice
from lrgen.grammar.model import Grammar

SUFFIXES = {
    ".lrg": "lrg",
    **dict.fromkeys((".y", ".yy", ".ypp", ".y++", ".yxx", ".bison"), "yacc"),
    ".cfg": "nltk",
    ".pcfg": "pcfg",
    ".lark": "lark",
    ".fcfg": "fcfg",
    ".gramme": "gramme",
}
_READERS = {
    "lrg": "lrg",
    "yacc": "yacc",
    "nltk": "nltk.cfg",
    "pcfg": "nltk.pcfg",
    "lark": "lark",
    "fcfg": "nltk.fcfg",
    "gramme": "gramme",
}
"""For each syntax, the module that has its `read(source)`."""
SYNTAXES = tuple(_READERS)


def syntax_of(path: str) -> str | None:
    """The format that a file's suffix stands for."""
    return SUFFIXES.get(os.path.splitext(path)[1].lower())


def read_grammar(source: Source, syntax: str | None = None) -> Grammar:
    """Read a grammar in the given syntax, or in the one that its file name's suffix tells."""
    if syntax is None:
        syntax = syntax_of(source.name)
    if syntax is None:
        message = f"the name {source.name} does not tell a grammar format that lrgen reads"
        hint = f"use the suffix {listing(SUFFIXES, 'or')}, or name the format with --syntax"
        raise GrammarError.of("unknown-format", message, hint=hint)
    check_choice("grammar syntax", syntax, SYNTAXES)
    read: Callable[[Source], Grammar] = import_module(f"lrgen.readers.{_READERS[syntax]}").read
    return replace(read(source), syntax=syntax)


def reread(grammar: Grammar, source: Source) -> Grammar:
    """Read another text in the format of a grammar."""
    return read_grammar(source, grammar.syntax)


def read_files(
    sources: Sequence[Source], syntax: str | None, open_source: Callable[[str], Source]
) -> Grammar:
    """Read one file, or several GrammE files. `open_source` gives the text of an included one."""
    if syntax == "gramme" or any(syntax_of(source.name) == "gramme" for source in sources):
        from lrgen.readers.gramme import read_all

        return read_all(sources, open_source)
    if len(sources) > 1:
        raise UsageError.of("bad-argument", "only .gramme files can be loaded together")
    return read_grammar(sources[0], syntax)


def read_string(text: object, syntax: str) -> Grammar:
    if not isinstance(text, str):
        raise UsageError.of("bad-argument", f"a grammar is a str, not {type(text).__name__}")
    return read_grammar(Source("<grammar>", text.removeprefix("\ufeff")), syntax)


def keys_implied_by(syntax: str) -> dict[str, bool]:
    """What a table file of version 1 says only by naming the format of its grammar."""
    of_lark = dict.fromkeys(("lr_defaults", "first_match", "ignores_first_line"), syntax == "lark")
    return {**of_lark, "names_first": syntax == "yacc"}
