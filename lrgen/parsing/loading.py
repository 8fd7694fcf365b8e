"""Finding a grammar or a saved table by its path or its bundled name."""

from __future__ import annotations

import os
import re
from functools import partial
from typing import TYPE_CHECKING

from lrgen.base.diagnostics import Source, did_you_mean, listing
from lrgen.base.errors import GrammarError, UsageError
from lrgen.base.io.files import StrPath, check_path
from lrgen.base.io.text import read_source, use_encoding
from lrgen.base.limits import Limits, use_limits
from lrgen.grammar.model import Grammar
from lrgen.lr.table import Table
from lrgen.readers import is_slow_to_read, read_grammar, syntax_of
from lrgen.readers.bundled import bundled_grammars
from lrgen.readers.lexer_files import NO_LEXER, LexerFiles
from lrgen.readers.undeclared import read_in_any_encoding

if TYPE_CHECKING:
    from lrgen.lexing.word_lattice import WordLattice
else:  # it is loaded with the first lattice
    WordLattice = object


def load(
    name: StrPath,
    syntax: str | None = None,
    encoding: str | None = None,
    lexer: LexerFiles = NO_LEXER,
    cache: StrPath | bool = False,
) -> Grammar | Table:
    """The grammar or the table in a file, or else the bundled grammar of that name."""
    check_path(name)
    path = os.fspath(name)
    bundled = {} if os.path.isfile(path) and os.path.splitext(path)[1] else bundled_grammars()
    if path in bundled:
        text = read_source(bundled[path]).text
        with use_encoding(encoding):
            return read_grammar(Source(os.path.basename(bundled[path]), text), None, lexer)
    if not os.path.exists(path):
        hint = did_you_mean(path, bundled) or f"the bundled grammars are {listing(bundled)}"
        raise GrammarError.of(
            "not-found", f"there is no file or bundled grammar '{path}'", hint=hint
        )
    return read_in_any_encoding(path, encoding, partial(_read_file, syntax, lexer, cache))


def _read_file(
    syntax: str | None, lexer: LexerFiles, cache: StrPath | bool, source: Source
) -> Grammar | Table:
    if syntax is None and is_saved_table(source.name, source.text):
        from lrgen.lr.store.reader import read_table

        lexer.refuse_for_table(source.name)
        return read_table(source)
    read = partial(read_grammar, source, syntax, lexer)
    if not (cache and is_slow_to_read(source, syntax)):
        return read()
    from lrgen.lr.store.grammar_cache import cached_grammar

    return cached_grammar(cache, source, (syntax, lexer.paths, lexer.overrides), read)


def is_saved_table(path: str, text: str) -> bool:
    """A file that is named as a grammar must begin as JSON does: Happy's begin with a brace too."""
    opening = r'\s*\{\s*"' if syntax_of(path) else r"\s*\{"
    return path.lower().endswith(".json") or re.match(opening, text) is not None


def load_lattice(
    path: StrPath, *, encoding: str | None = None, limits: Limits | None = None
) -> WordLattice:
    """Read a weighted word lattice from a JSON file, to parse in place of a text.

    `encoding` and `limits` are as in `load_grammar`.
    """
    from lrgen.lexing.word_lattice import read_lattice

    check_path(path)
    with use_limits(limits):
        return read_lattice(read_source(path, encoding))


def load_grammar(
    name: StrPath,
    *,
    syntax: str | None = None,
    encoding: str | None = None,
    limits: Limits | None = None,
    lexer: StrPath | None = None,
    overrides: StrPath | None = None,
    cache: StrPath | bool = False,
) -> Grammar:
    """Read a `Grammar` from a file, from a saved table, or by a bundled name such as `calc`.

    Args:
        name: The path or the bundled name.
        syntax: The format, if the suffix does not tell: `lrg`, `bnf`, `yacc`, `lark`, `antlr`,
            `ply`, `nltk`, `pcfg`, `fcfg` or `gramme`.
        lexer: The Flex file of a Yacc grammar, or the lexer of a PLY or ANTLR grammar.
        overrides: A file of rules that replace a Flex file's, if it is not the one beside it.
        cache: True or a folder, to keep a large ANTLR grammar until one of its files changes.
        encoding: A file that is not Unicode needs it, unless the file looks like Western text, is a
            Python module that declares its encoding, or gives the same grammar in every encoding.
        limits: The `Limits` on its size and nesting.
    """
    if not isinstance(cache, bool | str | os.PathLike):
        message = f"cache is True or a folder, not {type(cache).__name__}"
        raise UsageError.of("bad-argument", message)
    with use_limits(limits):
        found = load(name, syntax, encoding, LexerFiles(lexer, overrides), cache)
    return found.grammar if isinstance(found, Table) else found


def load_table(path: StrPath, *, limits: Limits | None = None) -> Table:
    """Read a `Table` that `Table.save` or `lrgen table -o` wrote.

    The grammar's file is not needed. `limits` bound the file's size and nesting.
    """
    from lrgen.lr.store.reader import read_table

    with use_limits(limits):
        return read_table(read_source(path))
