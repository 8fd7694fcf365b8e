"""`lrgen trace`."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any

import click

from lrgen.cli.console import REJECTED, report
from lrgen.cli.job import Job
from lrgen.cli.options import grammar_options, input_options, output_options
from lrgen.cli.output import Output
from lrgen.errors import UsageError
from lrgen.render.trace_text import trace_as_json, trace_lines
from lrgen.runtime.trace import Trace

FORMATS = ("text", "json", "dot")


@click.command()
@grammar_options
@input_options()
@click.option(
    "--from", "first", type=click.IntRange(1), default=1, metavar="N", help="Start at step N."
)
@click.option("--to", "last", type=click.IntRange(1), metavar="N", help="Stop after step N.")
@output_options(FORMATS)
def trace(
    first: int, last: int | None, asked_format: str | None, path: str | None, **options: Any
) -> None:
    """Show a parse step by step.

    The input is FILES, --text, or standard input. A rejected one is traced up to the error.

    \b
    Examples:
      lrgen trace calc --text "1 + 2 * 3"
      lrgen trace pp-attachment --resolver high --text "I saw a man in the park"
      lrgen trace pp-attachment --text "I saw a man in the park" --from 7 -o gss.svg
    """
    job = Job(**options)
    output = Output.choose(FORMATS, asked_format, path, job.reads)
    if last is not None and last < first:
        raise UsageError.of("bad-argument", f"--to {last} is before --from {first}")
    parser, inputs = job.parser_and_inputs()
    traces = [parser.trace(source) for source in inputs]
    windows = [(run, range(1, len(run.steps) + 1)[first - 1 : last]) for run in traces]
    errors = [problem for run in traces if run.error for problem in run.error.diagnostics]
    try:
        if traces and not any(numbers for _, numbers in windows):
            final = max(len(run.steps) for run in traces)
            raise UsageError.of("bad-argument", f"--from {first} is past the last step, {final}")
        if output.is_picture:
            from lrgen.render.trace_dot import trace_dot

            output.write([trace_dot(windows, output.is_image)])
        elif output.format == "json":
            output.write_lines(trace_as_json(*window) for window in windows)
        else:
            output.write_lines(_tables(windows, list(map(job.name_of, inputs))))
    finally:
        report(*errors)
    sys.exit(REJECTED if errors else 0)


def _tables(windows: list[tuple[Trace, range]], names: list[str]) -> Iterator[str]:
    for index, (window, name) in enumerate(zip(windows, names, strict=True)):
        if len(windows) > 1:
            yield "\n" * (index > 0) + f"# {name}"
        yield from trace_lines(*window)
