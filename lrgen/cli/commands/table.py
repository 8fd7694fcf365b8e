"""`lrgen table`.

The text has the numbered rules, the grid, each conflict with its items, and what precedence
settled. A rule is marked if it is `useless`, `never reduced` because of precedence, or
`reduced only by GLR` because LR's defaults go against it. For a Yacc grammar, Bison's number stands
beside each state's.

In a cell:
    sh3, re6, acc: Shift to state 3; reduce by rule 6; accept. Two actions are a conflict.
    7: Go to state 7 after a reduction.
    [sh]: Precedence removed this action.

Past 1,000 states, 100 symbols or 200 characters a line, the grid gives way to a line for each
state. A list of over 1,000 entries is cut to its first 20, and the conflicting cells to their first
100. CSV always has the whole grid, or else the sets or the items; a name that starts with `=`, `+`,
`-` or `@` gets a leading `'`. `--around` draws at most 30 states and 60 transitions.

Without the options below, JSON is a saved table, whose keys `tables/table.schema.json` describes.

JSON keys with `--summary`:
    method, rules, states: How the table was built, and its size.
    shift_reduce, reduce_reduce, shift_shift: The numbers of conflicts.
    settled: The number of decisions that precedence made.

JSON keys with `--sets`:
    nullable: A list of nonterminals.
    first, follow: For each nonterminal, a list of terminals. `$` is the end, and ε is left out.

JSON keys with `--items` or `--state`:
    method, states: Each state has `state`, `items`, `transitions` (the target for each symbol) and
        `merged` (its LR(1) states, or null; they are named if there are at most 10,000).
    items: Each has `text`, `rule`, `dot`, `kernel` and `lookaheads` (null under `lr0` and `slr`).
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import click

from lrgen.base.errors import UsageError
from lrgen.cli.console import Display
from lrgen.cli.help import CommandWithSections
from lrgen.cli.job import Job
from lrgen.cli.options import grammar_options, output_options
from lrgen.cli.output import Output
from lrgen.lexing.building import check_patterns
from lrgen.lr.store.writer import dump_table
from lrgen.lr.table import Table
from lrgen.render.document.blocks import Document, Sheet
from lrgen.render.document.markdown import markdown_grid
from lrgen.render.document.unwrapped import unwrapped_lines
from lrgen.render.table.formats import TableParts
from lrgen.render.table.grid import csv_lines, table_csv
from lrgen.render.table.report import document_of, state_text, table_document
from lrgen.render.table.text import (
    WIDEST_GRID,
    check_state,
    summary_as_json,
    summary_line,
    table_text,
)

FORMATS = ("text", "csv", "markdown", "html", "latex", "dot", "json")


@click.command(cls=CommandWithSections)
@grammar_options
@click.option("--summary", is_flag=True, help="Print only the counts.")
@click.option("--sets", is_flag=True, help="Print nullable, FIRST and FOLLOW.")
@click.option("--items", is_flag=True, help="Add every item set, with its lookaheads.")
@click.option("--state", type=int, metavar="N", help="Print one state's items and actions.")
@click.option("--around", type=int, metavar="STATE", help="Draw only the states near this one.")
@click.option(
    "--depth",
    type=click.IntRange(0),
    metavar="N",
    help="How many transitions --around reaches.  [default: 1]",
)
@output_options(FORMATS)
def table(
    summary: bool,
    sets: bool,
    items: bool,
    state: int | None,
    around: int | None,
    depth: int | None,
    asked_format: str | None,
    path: str | None,
    **options: Any,
) -> None:
    """Print a grammar's LR table, or its sets and items.

    In a cell, sh3 shifts to state 3, re6 reduces by rule 6, and acc accepts. A table saved as JSON
    can stand for GRAMMAR in any command. A picture shows the automaton.

    \b
    Examples:
      lrgen table pp-attachment
      lrgen table calc --method slr --state 0
      lrgen table calc --sets --items -o handout.tex
      lrgen table json -o json-table.json
      lrgen table pp-attachment -o automaton.svg
      lrgen table pp-attachment --around 12 -o conflict.svg
    """
    job = Job(**options)
    output = Output.choose(FORMATS, asked_format, path, job.reads)
    if summary and (sets or items or state is not None):
        message = "--summary prints only the counts: it does not go with --sets, --items or --state"
        raise UsageError.of("bad-argument", message)
    if state is not None and output.is_picture:
        hint = f"--around {state} --depth 0 draws that state"
        raise UsageError.of("bad-argument", "--state is not a picture", hint=hint)
    if sets and (items or state is not None) and output.format == "csv":
        hint = "ask for the sets and the items one at a time"
        raise UsageError.of("bad-argument", "a CSV file holds one table", hint=hint)
    if summary and output.is_picture:
        raise UsageError.of("bad-argument", "--summary is not a picture")
    if around is not None and not output.is_picture:
        hint = "add -o part.svg or --format dot; --state N prints a state as text"
        raise UsageError.of("bad-argument", "--around draws a picture", hint=hint)
    if depth is not None and around is None:
        raise UsageError.of("bad-argument", "--depth needs --around")
    if sets and not items and state is None and around is None:  # no table need be built
        _write_parts(output, TableParts(job.read_grammar(), with_sets=True))
        return
    built = job.table()
    check_patterns(built.grammar)
    for number in (state, around):
        if number is not None:
            check_state(built, number)
    if output.is_picture:
        from lrgen.render.table.automaton_dot import Details, around_dot, automaton_dot

        details = Details(items, sets, job.backend)
        if around is None:
            output.write([automaton_dot(built, output.is_image, details)])
        else:
            output.write([around_dot(built, around, 1 if depth is None else depth, details)])
    elif summary:
        _write_summary(output, built)
    elif state is not None and not sets and output.format == "text":
        _write_text(output, state_text(built, state, job.backend))
    elif items or state is not None:
        _write_parts(output, TableParts(built.grammar, sets, built, state, job.backend))
    elif output.format == "json":
        output.write([dump_table(built)])
    elif output.format == "csv":
        output.write_lines(table_csv(built))
    elif output.format == "text":
        _write_text(output, table_text(built, output.display.width))
    else:
        _write_document(output, table_document(built))


def _write_parts(output: Output, parts: TableParts) -> None:
    if output.is_picture:
        from lrgen.render.table.automaton_dot import sets_dot

        output.write([sets_dot(parts.grammar, output.is_image)])
    elif output.format == "json":
        output.write(parts.json())
    elif output.format == "csv":
        output.write_lines(parts.csv())
    else:
        _write_document(output, parts.document(WIDEST_GRID if output.format == "text" else None))


def _write_document(output: Output, document: Document) -> None:
    if output.format == "text":
        _write_text(output, unwrapped_lines(document, output.display.width or WIDEST_GRID))
    else:
        from lrgen.render.formats import laid_out

        output.write(laid_out(document, output.format))


def _write_text(output: Output, lines: Iterable[str]) -> None:
    if output.display == Display():
        output.write_lines(lines)
    else:
        from lrgen.render.table.terminal import table_lines

        output.write_styled(table_lines(lines, output.display.width))


def _write_summary(output: Output, built: Table) -> None:
    counts = summary_as_json(built)
    head, row = list(counts), list(map(str, counts.values()))
    if output.format == "text":
        output.write_lines([summary_line(built)])
    elif output.format == "json":
        output.write_json(counts)
    elif output.format in ("csv", "markdown"):
        output.write_lines((csv_lines if output.format == "csv" else markdown_grid)([head, row]))
    else:
        _write_document(output, replace(document_of(built, []), blocks=[Sheet([row], head)]))
