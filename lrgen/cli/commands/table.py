"""`lrgen table`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import click

from lrgen.base.errors import UsageError
from lrgen.cli.console import Display
from lrgen.cli.job import Job
from lrgen.cli.options import grammar_options, output_options
from lrgen.cli.output import Output
from lrgen.lexing.building import check_patterns
from lrgen.lr.store.writer import dump_table
from lrgen.lr.table import Table
from lrgen.render.document.markdown import markdown_grid
from lrgen.render.table import text as table_text
from lrgen.render.table.grid import csv_lines, table_csv
from lrgen.render.text import to_json

FORMATS = ("text", "csv", "markdown", "dot", "json")


@click.command()
@grammar_options
@click.option("--summary", is_flag=True, help="Print only the counts.")
@click.option("--state", type=int, metavar="N", help="Print one state's items and actions.")
@click.option("--around", type=int, metavar="STATE", help="Draw only the states near this one.")
@click.option(
    "--depth",
    type=click.IntRange(0),
    metavar="N",
    help="How many transitions --around reaches; by default 1.",
)
@output_options(FORMATS)
def table(
    summary: bool,
    state: int | None,
    around: int | None,
    depth: int | None,
    asked_format: str | None,
    path: str | None,
    **options: Any,
) -> None:
    """Print a grammar's LR table, with its conflicts.

    A table saved as JSON can stand for GRAMMAR in any command. The picture is the automaton.

    \b
    Examples:
      lrgen table pp-attachment
      lrgen table calc --method slr --state 0
      lrgen table json -o json-table.json
      lrgen table pp-attachment -o automaton.svg
      lrgen table pp-attachment --around 12 -o conflict.svg
    """
    job = Job(**options)
    output = Output.choose(FORMATS, asked_format, path, job.reads)
    if state is not None and (summary or output.format != "text"):
        raise UsageError.of("bad-argument", "--state prints text, and does not go with --summary")
    if summary and output.is_picture:
        raise UsageError.of("bad-argument", "--summary is not a picture")
    if around is not None and not output.is_picture:
        hint = "add -o part.svg or --format dot; --state N prints a state as text"
        raise UsageError.of("bad-argument", "--around draws a picture", hint=hint)
    if depth is not None and around is None:
        raise UsageError.of("bad-argument", "--depth needs --around")
    built = job.table()
    check_patterns(built.grammar)
    for number in (state, around):
        if number is not None:
            table_text.check_state(built, number)
    if around is not None:
        from lrgen.render.table.automaton_dot import around_dot

        output.write([around_dot(built, around, 1 if depth is None else depth)])
    elif state is not None:
        _write_text(output, table_text.state_text(built, state))
    elif summary:
        output.write_lines(_summary(built, output.format))
    elif output.is_picture:
        from lrgen.render.table.automaton_dot import automaton_dot

        output.write([automaton_dot(built, output.is_image)])
    elif output.format == "json":
        output.write([dump_table(built)])
    elif output.format == "text":
        _write_text(output, table_text.table_text(built, output.display.width))
    else:
        forms = {"markdown": table_text.table_markdown, "csv": table_csv}
        output.write_lines(forms[output.format](built))


def _write_text(output: Output, lines: Iterable[str]) -> None:
    if output.display == Display():
        output.write_lines(lines)
    else:
        from lrgen.render.table.terminal import table_lines

        output.write_styled(table_lines(lines, output.display.width))


def _summary(built: Table, form: str) -> Iterable[str]:
    counts = table_text.summary_as_json(built)
    if form == "text":
        return [table_text.summary_line(built)]
    if form == "json":
        return [to_json(counts)]
    rows: list[list[object]] = [[*counts], [*counts.values()]]
    return csv_lines(rows) if form == "csv" else markdown_grid(rows)
