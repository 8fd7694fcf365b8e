"""`lrgen generate`.

A generated program takes `--lines`, and in C++ also `--recover`. For a `.gramme` grammar it takes
`--format sexpr|phrase|long|dependency`, `--count`, `--all` and `--analysed`. Its exit status is 0
for success, 1 for a rejected input, and 2 for a bad file or call.

A module of typed nodes also has `parse_prefix` and `stream`. Its nodes have `end_line` and
`end_column`, and its visitors have `generic_visit`.
"""

from __future__ import annotations

import os
from contextlib import suppress
from typing import Any

import click

from lrgen.base.diagnostics import listing
from lrgen.base.errors import FileError, UsageError
from lrgen.base.io.files import read_bytes, write_atomically
from lrgen.cli.console import note
from lrgen.cli.help import CommandWithSections
from lrgen.cli.job import Job
from lrgen.cli.options import grammar_options, strategy_option
from lrgen.cli.output import Output, check_writable
from lrgen.codegen.cpp.files import CppFiles, compiled_gramme, cpp_parser
from lrgen.codegen.python.module import python_parser
from lrgen.codegen.python.typed.module import typed_module
from lrgen.codegen.recipe import Recipe
from lrgen.grammar.features.gramme import Gramme
from lrgen.grammar.model import Grammar
from lrgen.parsing.options import TABLE_STRATEGIES, grammar_of

_SUFFIXES = {".py": "python", ".cpp": "cpp", ".cc": "cpp", ".cxx": "cpp"}


@click.command(cls=CommandWithSections)
@grammar_options
@strategy_option(TABLE_STRATEGIES)
@click.option(
    "--resolver",
    type=click.Choice(("low", "high")),
    help="Parse by shift-first, attaching phrases low or high.",
)
@click.option("--tagged", is_flag=True, help="Read the input as word/TERMINAL pairs.")
@click.option(
    "--language",
    type=click.Choice(("python", "cpp")),
    metavar="NAME",
    help="python or cpp, if no suffix tells.  [default: python; cpp for .gramme]",
)
@click.option(
    "--namespace",
    metavar="NAME",
    help="The C++ namespace.  [default: the grammar's name and _parser]",
)
@click.option("--main", is_flag=True, help="Add a main function to C++. Python always has one.")
@click.option(
    "--ast",
    "typed",
    is_flag=True,
    help="Write a Python module of typed nodes, which imports lrgen.",
)
@click.option(
    "--standalone", is_flag=True, help="With --ast: include the parser, so that it needs no lrgen."
)
@click.option(
    "--full",
    is_flag=True,
    help="For Python: include the parts that are left out to save space, such as stream.",
)
@click.option(
    "-o",
    "--output",
    "path",
    metavar="FILE",
    help="Write a .py file, or a .cpp file and the .hpp beside it.",
)
def generate(
    resolver: str | None,
    language: str | None,
    namespace: str | None,
    main: bool,
    typed: bool,
    standalone: bool,
    full: bool,
    path: str | None,
    **options: Any,
) -> None:
    """Write a standalone Python or C++ parser, or typed tree classes.

    The suffix of -o gives the language. A standalone parser runs without lrgen.

    \b
    Examples:
      lrgen generate calc -o calc_parser.py
      lrgen generate lua --ast -o lua_ast.py
      lrgen generate pp-attachment --resolver high --main -o parser.cpp
      lrgen generate english --main -o parser.cpp
    """
    job = Job(**options)
    path = None if path == "-" else path
    loaded = job.load()
    grammar = grammar_of(loaded)
    language = _language_of(path, language, "cpp" if grammar.features and not typed else "python")
    if typed and language != "python":
        hint = "name a .py file, or leave out --ast"
        raise UsageError.of("bad-argument", "--ast writes Python, not C++", hint=hint)
    if grammar.features:
        _check_for_features(grammar, job, language, resolver)
    if namespace is not None and language != "cpp":
        raise UsageError.of("bad-argument", "--namespace is for C++, but this parser is in Python")
    header = os.path.splitext(path)[0] + ".hpp" if path and language == "cpp" else None
    for written in (path, header):
        if written is not None:
            check_writable(written, job.reads)
    if grammar.features:
        _write_cpp(compiled_gramme(grammar, job.tagged, namespace, main), path, header)
        return
    recipe = Recipe(job.table_of(loaded), job.strategy, resolver, job.tagged)
    if typed:
        module = typed_module(recipe, standalone, full)
        Output(language, path).write([module.text])
        for message in module.renamings:
            note("renamed", message)
    elif language == "python":
        Output(language, path).write([python_parser(recipe, full)])
    else:
        _write_cpp(cpp_parser(recipe, namespace, main), path, header)
    if job.strategy == "lr" and recipe.table.has_conflicts:
        note("conflict", "this parser takes Yacc's defaults at the conflicts; see lrgen conflicts")


def _check_for_features(grammar: Grammar, job: Job, language: str, resolver: str | None) -> None:
    if not isinstance(grammar.features, Gramme):
        message = "a generated parser would lose the features of an .fcfg grammar"
        hint = "parse with lrgen itself; of feature grammars, only .gramme is compiled"
        raise UsageError.of("features-ignored", message, hint=hint)
    unfit = {
        "a Python parser": language == "python",
        f"--strategy {job.strategy}": job.strategy != "auto",
        "--resolver": resolver,
        "--method": job.method,
    }
    for option in (name for name, given in unfit.items() if given):
        hint = "a .gramme grammar compiles to a chart parser in C++: -o parser.cpp"
        message = f"{option} would lose this grammar's features"
        raise UsageError.of("features-ignored", message, hint=hint)


def _language_of(path: str | None, asked: str | None, default: str) -> str:
    suffix = os.path.splitext(path or "")[1].lower()
    if path is None or (asked and not suffix):
        return asked or default
    if suffix not in _SUFFIXES:
        message = f"the name '{path}' does not tell a language that this command writes"
        hint = f"use the suffix {listing(_SUFFIXES, 'or')}"
        raise UsageError.of("unknown-format", message, hint=hint)
    if asked not in (None, _SUFFIXES[suffix]):
        message = f"--language {asked} contradicts the suffix of '{path}'"
        hint = "leave out --language, or change the name"
        raise UsageError.of("bad-argument", message, hint=hint)
    return _SUFFIXES[suffix]


def _write_cpp(files: CppFiles, source: str | None, header: str | None) -> None:
    """If the source cannot be written, the header is put back as it was."""
    if not (source and header):
        Output("cpp").write([files.source])
        return
    existed = os.path.exists(header)
    old = read_bytes(header) if os.path.isfile(header) else None
    write_atomically(header, files.header)
    try:
        write_atomically(source, files.source)
    except BaseException:
        with suppress(OSError, FileError):
            if old is not None:
                write_atomically(header, old)
            elif not existed:
                os.unlink(os.path.realpath(header))
        raise
