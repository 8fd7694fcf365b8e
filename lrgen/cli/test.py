"""`lrgen test`."""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any

import click

from lrgen.cli.console import REJECTED, report
from lrgen.cli.job import Job
from lrgen.cli.options import grammar_options, output_options
from lrgen.cli.output import Output
from lrgen.cli.workbench.textfile import TextFile
from lrgen.cli.workbench.verdicts import Verdict, judge, updated
from lrgen.diagnostics import plural
from lrgen.errors import FileError, UsageError
from lrgen.parser import STRATEGIES, Parser
from lrgen.readers.regression import Case, read_cases
from lrgen.render.text import to_json

FORMATS = ("text", "json")


@click.command()
@grammar_options
@click.argument("files", nargs=-1, required=True)
@click.option("--update", is_flag=True, help="Record what is found where it differs.")
@click.option("--tagged", is_flag=True, help="Read the sentences as word/TERMINAL pairs.")
@click.option("--analysed", is_flag=True, help="For .gramme: read 'word : CAT(...)' sentences.")
@click.option(
    "--strategy",
    type=click.Choice(STRATEGIES),
    default="auto",
    help="auto, the default, finds every tree.",
)
@output_options(FORMATS)
def test(update: bool, asked_format: str | None, path: str | None, **options: Any) -> None:
    """Check that sentences have the expected trees, or number of trees.

    A line of FILES is 'COUNT: sentence', or a sentence with its trees indented below it as
    S-expressions, or a sentence alone, which --update gives its count.

    \b
    Examples:
      lrgen test pp-attachment sentences.txt --update
      lrgen test pp-attachment sentences.txt
    """
    job = Job(**options)
    output = Output.choose(FORMATS, asked_format, path, job.reads)
    if update and not all(os.path.isfile(f) or not os.path.exists(f) for f in job.files):
        raise UsageError.of("bad-argument", "--update rewrites only ordinary files")
    if update and "-" in job.files:
        raise UsageError.of("bad-argument", "--update cannot rewrite standard input")
    names = {os.path.realpath(name): name for name in job.files}.values()
    files = [TextFile.read(name, job.encoding) for name in names] if update else []
    parser, sources = job.parser_and_inputs()
    suites = [read_cases(source) for source in [file.source for file in files] or sources]
    judged = [[_judge(parser, case) for case in cases] for cases in suites]
    if update:
        _write([updated(file, found) for file, found in zip(files, judged, strict=True)])
    verdicts = [verdict for found in judged for verdict in found]
    tally = Counter(verdict.status for verdict in verdicts)
    ok = update or (tally["passed"] > 0 and not tally["failed"])
    if output.format == "json":
        summary = {status: tally[status] for status in ("passed", "failed", "unchecked")}
        summary["updated"] = (len(verdicts) - tally["passed"]) * update
        sentences = [verdict.as_json() for verdict in verdicts]
        output.write_lines([to_json({"ok": ok, "summary": summary, "sentences": sentences})])
    else:
        output.write_lines(_lines(verdicts, tally, update))
    sys.exit(0 if ok else REJECTED)


def _judge(parser: Parser, case: Case) -> Verdict:
    result = parser.run(case.sentence)
    report(*(warning for warning in result.warnings if warning.span))
    return judge(case, result)


def _write(files: list[TextFile]) -> None:
    """What can be foreseen to fail does so before any file is written."""
    edited = [file for file in files if file.is_edited]
    for file in edited:
        file.check_writable()
        if file.changed_on_disk:
            message = f"{file.path} changed while it was tested, so nothing is updated"
            raise FileError.of("changed-on-disk", message)
    for file in edited:
        file.written()


def _lines(verdicts: list[Verdict], tally: Counter[str], update: bool) -> Iterator[str]:
    for verdict in verdicts:
        if verdict.status != "passed":
            yield from verdict.lines()
    summary = f"{plural(len(verdicts), 'sentence')}: {tally['passed']:,} passed"
    if update:
        summary += f", {len(verdicts) - tally['passed']:,} updated"
    else:
        summary += f", {tally['failed']:,} failed" * bool(tally["failed"])
        summary += f", {tally['unchecked']:,} unchecked (see --update)" * bool(tally["unchecked"])
    yield summary
