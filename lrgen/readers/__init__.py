"""Grammar files to `Grammar`: one module a format."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module

from lrgen.base.diagnostics import Diagnostic, Source, listing, plural
from lrgen.base.errors import GrammarError, UsageError, check_choice
from lrgen.grammar.model import Grammar
from lrgen.readers.lexer_files import NO_LEXER, LexerFiles, is_lexer, with_lexer_of

SUFFIXES = {
    ".lrg": "lrg",
    **dict.fromkeys((".y", ".yy", ".ypp", ".y++", ".yxx", ".bison"), "yacc"),
    ".cfg": "nltk",
    ".pcfg": "pcfg",
    ".lark": "lark",
    ".fcfg": "fcfg",
    ".gramme": "gramme",
    ".bnf": "bnf",
    ".py": "ply",
    ".g4": "antlr",
}
_READERS = {
    "lrg": "lrg",
    "yacc": "yacc",
    "nltk": "nltk.cfg",
    "pcfg": "nltk.pcfg",
    "lark": "lark",
    "fcfg": "nltk.fcfg",
    "gramme": "gramme",
    "bnf": "bnf",
    "ply": "ply.reader",
    "antlr": "antlr",
}
"""For each syntax, the module that has its `read(source)`."""
SYNTAXES = tuple(_READERS)

MISREAD = ("syntax", "undefined-symbol", "bad-python")
"""The errors that an odd character can cause."""
MOST_ERRORS = 25
_LEAST_SLOW_TEXT = 20_000


def syntax_of(path: str) -> str | None:
    """The format that a file's suffix stands for."""
    return SUFFIXES.get(os.path.splitext(path)[1].lower())


def is_slow_to_read(source: Source, syntax: str | None) -> bool:
    """Whether a cache is worth asking. ANTLR's rules are multiplied out many times over."""
    return (syntax or syntax_of(source.name)) == "antlr" and len(source.text) >= _LEAST_SLOW_TEXT


def read_grammar(
    source: Source, syntax: str | None = None, lexer: LexerFiles = NO_LEXER
) -> Grammar:
    """Read a grammar in the given syntax, or in the one that its file name's suffix tells."""
    if syntax is None:
        syntax = syntax_of(source.name)
    if syntax is None and is_lexer(source.name):
        message = f"{source.name} is a Flex lexer, not a grammar"
        hint = f"give its Yacc grammar, and add --lexer {source.name}"
        raise GrammarError.of("unknown-format", message, hint=hint)
    if syntax is None:
        message = f"the name {source.name} does not tell a grammar format that lrgen reads"
        hint = f"use the suffix {listing(SUFFIXES, 'or')}, or name the format with --syntax"
        raise GrammarError.of("unknown-format", message, hint=hint)
    check_choice("grammar syntax", syntax, SYNTAXES)
    read: Callable[..., Grammar] = import_module(f"lrgen.readers.{_READERS[syntax]}").read
    lexer_grammar = lexer.lexer_grammar(syntax)
    with _few_errors():
        try:
            grammar = read(source, lexer_grammar) if lexer_grammar else read(source)
        except GrammarError as error:
            raise GrammarError(*_with_hints(error.diagnostics, syntax)) from None
    notes = _with_hints(grammar.notes, syntax)
    grammar = _with_hidden_characters(replace(grammar, syntax=syntax, notes=notes), source)
    return grammar if lexer_grammar else lexer.added_to(grammar)


def _with_hints(diagnostics: tuple[Diagnostic, ...], syntax: str) -> tuple[Diagnostic, ...]:
    """Name odd characters, and point to `.bnf` where another format meets a book's `ε` or arrow."""
    if not any(d.code in MISREAD for d in diagnostics):
        return diagnostics
    from lrgen.readers.bnf.hints import with_book_hints
    from lrgen.readers.characters import with_character_named
    from lrgen.readers.notation import NOTATIONS

    if syntax != "bnf":
        diagnostics = tuple(with_book_hints(diagnostics, NOTATIONS[syntax].empty))
    return tuple(map(with_character_named, diagnostics))


def _with_hidden_characters(grammar: Grammar, source: Source) -> Grammar:
    if source.text.isascii() and all(symbol.name.isascii() for symbol in grammar.symbols):
        return grammar
    from lrgen.readers.characters import hidden_character_warnings

    return replace(grammar, notes=(*grammar.notes, *hidden_character_warnings(grammar, source)))


def reread(grammar: Grammar, source: Source) -> Grammar:
    """Read another text in the format of a grammar, and with the lexer that it was given."""
    return with_lexer_of(grammar, read_grammar(source, grammar.syntax))


def read_files(
    sources: Sequence[Source],
    syntax: str | None,
    open_source: Callable[[str], Source],
    lexer: LexerFiles = NO_LEXER,
) -> Grammar:
    """Read one file, or several GrammE files. `open_source` gives the text of an included one."""
    if syntax == "gramme" or any(syntax_of(source.name) == "gramme" for source in sources):
        from lrgen.readers.gramme import read_all

        with _few_errors():
            return lexer.added_to(read_all(sources, open_source))
    if len(sources) > 1:
        raise UsageError.of("bad-argument", "only .gramme files can be loaded together")
    return read_grammar(sources[0], syntax, lexer)


@contextmanager
def _few_errors() -> Iterator[None]:
    """Cut a long list of errors short. Most of them follow from the first few."""
    try:
        yield
    except GrammarError as error:
        errors = [found for found in error.diagnostics if found.severity == "error"]
        if len(errors) <= MOST_ERRORS + 1:
            raise
        message = (
            f"{plural(len(errors) - MOST_ERRORS, 'more error')} not shown, the first of them here"
        )
        hint = "if the file is in another format, name it with --syntax"
        rest = Diagnostic("note", "too-many-errors", message, errors[MOST_ERRORS].span, hint)
        raise GrammarError(*errors[:MOST_ERRORS], rest) from None


def read_string(text: object, syntax: str) -> Grammar:
    if not isinstance(text, str):
        raise UsageError.of("bad-argument", f"a grammar is a str, not {type(text).__name__}")
    return read_grammar(Source("<grammar>", text.removeprefix("\ufeff")), syntax)


def keys_implied_by(syntax: str) -> dict[str, bool]:
    """What a table file of version 1 says only by naming the format of its grammar."""
    of_lark = dict.fromkeys(("lr_defaults", "first_match", "ignores_first_line"), syntax == "lark")
    return {**of_lark, "names_first": syntax == "yacc"}
