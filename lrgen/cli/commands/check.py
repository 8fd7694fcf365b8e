"""`lrgen check`.

Other commands show only a grammar's first three warnings. Only `check` examines the tokens against
the table, which can give the warning `swallowed-token`, or a note.

JSON keys:
    ok: Whether the exit status is 0.
    summary: The keys of `lrgen table --summary`, or null if the grammar has errors. A feature
        grammar has only `rules`.
    diagnostics: Each has `severity`, `code`, `message`, `hint`, `file`, `line` and `column`.
"""

from __future__ import annotations

import sys
from typing import Any

import click

from lrgen.base.diagnostics import Diagnostic, in_file_order, plural
from lrgen.base.errors import FileError, GrammarError, LimitError
from lrgen.cli.console import BAD_CALL, REJECTED, report
from lrgen.cli.help import CommandWithSections
from lrgen.cli.job import Job
from lrgen.cli.options import grammar_options, output_options
from lrgen.cli.output import Output
from lrgen.grammar.lint import lint
from lrgen.grammar.model import Grammar
from lrgen.lexing.lint import lint_lexer
from lrgen.lr.never_reduced import never_reduced_warnings
from lrgen.lr.precedence import useless_precedence
from lrgen.lr.table import Table
from lrgen.render.table.text import file_name, summary_as_json, summary_line
from lrgen.render.text import Json, diagnostic_as_json

FORMATS = ("text", "json")

_Findings = tuple[list[Diagnostic], str, Json]
"""The warnings and notes, and the summary as a line and for JSON."""


@click.command(cls=CommandWithSections)
@grammar_options
@click.option("--strict", is_flag=True, help="Exit with 1 if there is a warning.")
@output_options(FORMATS)
def check(strict: bool, asked_format: str | None, path: str | None, **options: Any) -> None:
    """Report all the errors and warnings of a grammar.

    It ends with the size of the table and its number of conflicts, which 'lrgen conflicts'
    explains. Conflicts and notes are not warnings, so they do not fail --strict.

    \b
    Examples:
      lrgen check calc
      lrgen check pp-attachment --strict --format json
    """
    job = Job(**options)
    output = Output.choose(FORMATS, asked_format, path, job.reads)
    try:
        loaded = job.load(warn=False)
        if isinstance(loaded, Grammar) and loaded.features:
            found, line, summary = _features(loaded)
        else:
            found, line, summary = _table(job, job.table_of(loaded))
    except (GrammarError, FileError, LimitError) as error:
        if output.format != "json":
            raise
        report(*error.diagnostics)
        output.write_json(_as_json(False, error.diagnostics, None))
        sys.exit(BAD_CALL)
    diagnostics = in_file_order(found)
    warnings = sum(diagnostic.severity != "note" for diagnostic in diagnostics)
    passed = not (strict and warnings)
    if output.format == "json":
        output.write_json(_as_json(passed, diagnostics, summary))
    else:
        report(*diagnostics)
        count = plural(warnings, "warning") if warnings else "no warnings"
        output.write_lines([f"{line}; {count}"])
    sys.exit(0 if passed else REJECTED)


def _table(job: Job, table: Table) -> _Findings:
    useless = () if job.ignore_precedence else useless_precedence(table.grammar, table.rulings)
    unreduced = () if job.ignore_precedence else never_reduced_warnings(table)
    found = [*lint(table.grammar), *useless, *unreduced, *lint_lexer(table)]
    return found, summary_line(table), summary_as_json(table)


def _features(grammar: Grammar) -> _Findings:
    """Summarise a feature grammar. It is not parsed by a table, so it has no conflicts."""
    rules = len(grammar.rules) - 1
    line = f"{file_name(grammar)}: a feature grammar, {plural(rules, 'rule')}"
    return list(lint(grammar)), line, {"rules": rules}


def _as_json(passed: bool, diagnostics: tuple[Diagnostic, ...], summary: object) -> Json:
    entries = list(map(diagnostic_as_json, diagnostics))
    return {"ok": passed, "diagnostics": entries, "summary": summary}
