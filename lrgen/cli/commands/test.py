"""`lrgen test`.

The exit status is 1 if a sentence fails, or if none has an expectation. A count may be `inf`, and
expected trees have no features. `--update` keeps the file's comments, encoding and line ends, and
writes a count in place of over 100 new trees.

JSON keys:
    ok: Whether the exit status is 0.
    summary: The numbers `passed`, `failed`, `unchecked` and `error` before any update, and
        `updated`.
    sentences: Each has `file`, `line`, `sentence`, `status` (one of those four), `expected`,
        `found`, `missing`, `unexpected` and `error`.
    expected, found: Numbers of trees. Infinity, or a number of over 4,300 digits, is a string.
"""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import click

from lrgen.base.diagnostics import Diagnostic, plural, printable
from lrgen.base.errors import Error, FileError, LimitError, UsageError
from lrgen.base.limits import Limits, in_force, use_limits
from lrgen.cli.console import BAD_CALL, REJECTED, report
from lrgen.cli.help import CommandWithSections
from lrgen.cli.job import Job
from lrgen.cli.options import (
    analysed_option,
    grammar_options,
    output_options,
    strategy_option,
    worker_options,
)
from lrgen.cli.output import Output
from lrgen.cli.workbench.regression import Case, read_cases
from lrgen.cli.workbench.verdicts import Verdict, judge, updated
from lrgen.parsing.options import STRATEGIES
from lrgen.parsing.parallel.memory import within_memory
from lrgen.parsing.parallel.progress import Progress
from lrgen.parsing.parallel.transport import WorkSpec
from lrgen.parsing.parser import Parser
from lrgen.readers.textfile import TextFile
from lrgen.render.text import diagnostic_as_json

FORMATS = ("text", "json")


@click.command(cls=CommandWithSections)
@grammar_options
@click.argument("files", nargs=-1, required=True)
@click.option(
    "--update", is_flag=True, help="Write the results into FILES as the new expectations."
)
@click.option("--tagged", is_flag=True, help="Read the sentences as word/TERMINAL pairs.")
@analysed_option()
@strategy_option(STRATEGIES, "finds every tree")
@worker_options()
@output_options(FORMATS)
def test(update: bool, asked_format: str | None, path: str | None, **options: Any) -> None:
    """Check that sentences still have the expected trees.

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
    parser, sources = job.parser(), job.inputs.whole()
    suites = [read_cases(source) for source in [file.source for file in files] or sources]
    findings = iter(_findings(job, parser, [case for cases in suites for case in cases]))
    judged = [list(islice(findings, len(cases))) for cases in suites]
    if update:
        verdicts = ([f for f in found if isinstance(f, Verdict)] for found in judged)
        _write([updated(file, found) for file, found in zip(files, verdicts, strict=True)])
    every = [finding for found in judged for finding in found]
    tally = Counter(finding.status for finding in every)
    ok = not tally["error"] and (update or (tally["passed"] > 0 and not tally["failed"]))
    if output.format == "json":
        summary = {status: tally[status] for status in ("passed", "failed", "unchecked", "error")}
        summary["updated"] = (tally["failed"] + tally["unchecked"]) * update
        sentences = [finding.as_json() for finding in every]
        output.write_json({"ok": ok, "summary": summary, "sentences": sentences})
    else:
        output.write_lines(_lines(every, tally, update))
    sys.exit(0 if ok else BAD_CALL if tally["error"] else REJECTED)


@dataclass(frozen=True)
class _Unjudged:
    """A sentence whose parse exceeded a limit. `--update` leaves it as it is."""

    case: Case
    error: Error
    status = "error"

    def lines(self) -> Iterator[str]:
        yield printable(f"{self.case.location}: {self.case.sentence.text}")
        yield from (f"  {line}" for line in str(self.error).split("\n"))

    def as_json(self) -> dict[str, object]:
        error = diagnostic_as_json(self.error.diagnostics[0])
        known = Verdict(self.case, "0", None).as_json()
        return known | {"status": self.status, "found": None, "error": error}


_Finding = Verdict | _Unjudged
_Answer = tuple[_Finding, tuple[Diagnostic, ...]]


def _findings(job: Job, parser: Parser, cases: list[Case]) -> list[_Finding]:
    work = WorkSpec(partial(_judge, parser, in_force()), _unjudged, parser.grammar)
    findings = []
    with Progress(len(cases)) as progress, job.workers.doing(work, iter(cases)) as answers:
        for finding, warnings in answers:
            if warnings:
                progress.clear()
                report(*warnings)
            findings.append(finding)
            progress.advance()
    return findings


def _judge(parser: Parser, limits: Limits, case: Case) -> _Answer:
    def answer() -> _Answer:
        result = parser.run(case.sentence)
        return judge(case, result), tuple(w for w in result.warnings if w.span)

    try:
        with use_limits(limits):
            return within_memory(answer)
    except LimitError as error:
        return _unjudged(case, error.with_traceback(None))


def _unjudged(case: Case, error: Error) -> _Answer:
    return _Unjudged(case, error), ()


def _write(files: list[TextFile]) -> None:
    """Write the edited files, after checking all of them for foreseeable failures."""
    edited = [file for file in files if file.is_edited]
    for file in edited:
        file.check_writable()
        if file.changed_on_disk:
            message = f"{file.path} changed while it was tested, so nothing is updated"
            raise FileError.of("changed-on-disk", message)
    for file in edited:
        file.written()


def _lines(verdicts: list[_Finding], tally: Counter[str], update: bool) -> Iterator[str]:
    for verdict in verdicts:
        if verdict.status != "passed":
            yield from verdict.lines()
    summary = f"{plural(len(verdicts), 'sentence')}: {tally['passed']:,} passed"
    if update:
        summary += f", {tally['failed'] + tally['unchecked']:,} updated"
    else:
        summary += f", {tally['failed']:,} failed" * bool(tally["failed"])
        summary += f", {tally['unchecked']:,} unchecked (see --update)" * bool(tally["unchecked"])
    yield summary + f", {tally['error']:,} not parsed" * bool(tally["error"])
