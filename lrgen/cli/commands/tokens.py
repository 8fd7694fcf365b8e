"""`lrgen tokens`.

Each line has a token's line and column, its terminal, and its text as Python would quote it.
Skipped text without a name is `$skip`. Of several inputs, each is headed by `# NAME`. Feature
grammars are refused.

JSON keys, on one line for each input:
    input, line: The input's name and first line.
    tokens: Each has `symbol`, `text`, `start`, `end`, `line` and `column`.
    error: Only if some text is no token. It is as in `lrgen parse`.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import chain
from typing import Any

import click

from lrgen.base.diagnostics import printable
from lrgen.base.errors import Error, FileError, LimitError, ParseError
from lrgen.cli.console import BAD_CALL, REJECTED, report
from lrgen.cli.help import CommandWithSections
from lrgen.cli.inputs import InputItem
from lrgen.cli.job import Job
from lrgen.cli.options import grammar_options, output_options, text_options
from lrgen.cli.output import Output
from lrgen.render.text import Json, columns, diagnostic_as_json, error_as_json, to_json
from lrgen.trees.tokens import Token

FORMATS = ("text", "json")


@click.command(cls=CommandWithSections)
@grammar_options
@text_options("Read")
@click.option("--skipped", is_flag=True, help="Show skipped text too, under its names.")
@output_options(FORMATS)
def tokens(asked_format: str | None, path: str | None, **options: Any) -> None:
    """Print the tokens of inputs, whether or not they parse.

    The input is FILES, --text, or standard input. At text that is no token, the tokens before it
    are printed, and then the error.

    \b
    Examples:
      lrgen tokens calc --text "1 + 2 * 3"
      lrgen tokens json --text "[1, true" --skipped --format json
    """
    job = Job(**options)
    output = Output.choose(FORMATS, asked_format, path, job.reads)
    lister = _TokenLister(job, output.format)
    lines = lister.lines()
    first = next(lines, None)
    if first is not None or not lister.status:  # if nothing is read, keep the old file
        output.write_lines(() if first is None else chain([first], lines))
    sys.exit(lister.status)


class _TokenLister:
    def __init__(self, job: Job, form: str) -> None:
        self.job, self.form, self.parser = job, form, job.parser()
        self.status = 0

    def lines(self) -> Iterator[str]:
        """An input's error is reported after its lines have been taken."""
        inputs, gap = self.job.inputs, list[str]()
        for item in inputs.items():
            found, error = self._read(item)
            if self.form == "json":
                yield to_json(_as_json(item, found, error))
            elif not item.problem:
                if inputs.are_several:
                    yield from (*gap, f"# {self.job.name_of(item.source)}")
                    gap = [""]
                yield from columns(list(map(_row, found)))
            if error:
                report(*error.diagnostics)
                status = REJECTED if isinstance(error, ParseError) else BAD_CALL
                self.status = max(self.status, status)
            elif inputs.may_block:
                sys.stdout.flush()

    def _read(self, item: InputItem) -> tuple[list[Token], Error | None]:
        found: list[Token] = []
        try:
            found.extend(() if item.problem else self.parser._each_token(item.source))
        except (ParseError, FileError, LimitError) as error:
            return found, error
        return found, item.problem


def _row(token: Token) -> tuple[str, str, str]:
    """The text is in quotes, so that blanks show."""
    return f"{token.line}:{token.column}", printable(token.symbol), repr(token.text)


def _as_json(item: InputItem, found: list[Token], error: Error | None) -> Json:
    keys = "symbol", "text", "start", "end", "line", "column"
    record: Json = {"input": item.name, "line": item.line}
    record["tokens"] = [{key: getattr(token, key) for key in keys} for token in found]
    if isinstance(error, ParseError):
        record["error"] = error_as_json(error)
    elif error:
        record["error"] = diagnostic_as_json(error.diagnostics[0])
    return record
