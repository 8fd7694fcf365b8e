"""What a generated module does as a script. `native/standalone/command.hpp` is the twin."""

from __future__ import annotations

import io
import os
import sys

from lrgen.base.errors import Error
from lrgen.base.io.text import read_input, read_lines
from lrgen.parsing.parser import Parser

PARSED, REJECTED, BAD_CALL, INTERRUPTED, PIPE_CLOSED = 0, 1, 2, 130, 141


def run_script(parser: Parser) -> int:
    from argparse import ArgumentParser

    command = ArgumentParser(
        description="Parse files or standard input, and print an S-expression for each input."
    )
    command.add_argument("files", nargs="*", metavar="FILE")
    command.add_argument(
        "--lines", action="store_true", help="take each non-blank line as an input"
    )
    command.add_argument("--encoding", metavar="NAME", help="of the inputs, if not UTF-8")
    given = command.parse_intermixed_args()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        paths = given.files or ["-"]
        return max(_print_trees(parser, path, given.lines, given.encoding) for path in paths)
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        if isinstance(error, BrokenPipeError):
            return PIPE_CLOSED
        print(f"error[cannot-write]: cannot write the output: {error.strerror}", file=sys.stderr)
        return BAD_CALL


def _print_trees(parser: Parser, path: str, lines: bool, encoding: str | None) -> int:
    status = PARSED
    try:
        for source in read_lines(path, encoding) if lines else [read_input(path, encoding)]:
            result = parser.run(source)
            for warning in result.warnings:
                print(warning, file=sys.stderr)
            if result.forest is None:
                print(result.error, file=sys.stderr)
                status = REJECTED
            else:
                print(result.forest.best().sexpr(), flush=True)
    except Error as error:
        print(error, file=sys.stderr)
        return BAD_CALL
    return status
