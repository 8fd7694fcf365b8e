"""Standard output and standard error: encodings, colour, and how a command ends."""

from __future__ import annotations

import codecs
import io
import os
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, TextIO, TypeVar

import click

from lrgen.base.diagnostics import Diagnostic
from lrgen.base.errors import BackendWarning, Error, FileError
from lrgen.base.io.files import DRAFT_GUARD
from lrgen.cli.drafts import DraftRemover
from lrgen.parsing.parallel.memory import within_memory
from lrgen.render.text import printable_lines

_T = TypeVar("_T")

REJECTED = 1
BAD_CALL = 2
INTERRUPTED = 130  # as a shell reports SIGINT
PIPE_CLOSED = 141  # and SIGPIPE

NARROWEST = 40

_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}
_IN_ASCII = {"→": "->", "δ": "d", "ε": "%empty", "•": ".", "│": "|", "├": "|", "└": "`", "─": "-"}
_IN_ASCII |= {"┘": "'", "╘": "[", "═": "=", "╛": "]"}


class Display(NamedTuple):
    """How text is shown where it goes."""

    width: int | None = None
    """None for a file or a pipe, where each report has a fixed width of its own."""
    is_coloured: bool = False


def standard_display() -> Display:
    """That of standard output. `FORCE_COLOR` lets a pipe stand for a terminal.

    Otherwise a pipe ignores `COLUMNS`, which programs export without their users' asking.
    """
    is_terminal = sys.stdout.isatty()
    if not (is_terminal or _is_forced()):
        return Display()
    asked = os.getenv("COLUMNS", "")
    width = int(asked) if asked.isdecimal() and len(asked) < 6 else 0
    if not width and is_terminal:
        with suppress(OSError, ValueError):
            width = os.get_terminal_size(sys.stdout.fileno()).columns
        width = width or 80
    return Display(max(width, NARROWEST) if width else None, _is_coloured(sys.stdout))


def _is_coloured(stream: TextIO) -> bool:
    if os.getenv("NO_COLOR"):
        return False
    if os.getenv("FORCE_COLOR"):
        return _is_forced()
    return stream.isatty() and os.getenv("TERM") not in ("dumb", "unknown")


def _is_forced() -> bool:
    return os.getenv("FORCE_COLOR", "") not in ("", "0", "false")


def prepare_streams() -> None:
    """Make the streams substitute or escape characters that their encoding lacks, not fail."""
    codecs.register_error("lrgen", _spell_out)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed by the caller
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="lrgen")


def use_utf8() -> None:
    """Write UTF-8 whatever the console's encoding, for formats that programs read."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    chars = error.object[error.start : error.end]
    return "".join(_IN_ASCII.get(char) or ascii(char)[1:-1] for char in chars), error.end


def say(line: str) -> None:
    """Write a line to standard error, after the results that were printed before it."""
    _write_message(printable_lines(line))


def _write_message(line: str) -> None:
    sys.stdout.flush()
    sys.stderr.write(line + "\n")
    sys.stderr.flush()


def report(*diagnostics: Diagnostic) -> None:
    coloured = _is_coloured(sys.stderr)
    for index, diagnostic in enumerate(diagnostics):
        shown = _painted(diagnostic) if coloured else str(diagnostic)
        _write_message("\n" * (index > 0) + shown)


def note(code: str, message: str) -> None:
    report(Diagnostic("note", code, message))


def _painted(diagnostic: Diagnostic) -> str:
    colour = _COLOURS[diagnostic.severity]
    lines = str(diagnostic).split("\n")
    kind, _, message = lines[0].partition(":")
    lines[0] = click.style(kind, colour, bold=True) + click.style(f":{message}", bold=True)
    if diagnostic.span:
        margin, _, marks = lines[-1].partition("|")
        lines[-1] = f"{margin}|{click.style(marks, colour)}"
    return "\n".join(lines)


def guarded(command: Callable[[], _T]) -> _T:
    """Run a command so that it ends with a message and an exit status, never a traceback."""
    token = DRAFT_GUARD.set(DraftRemover())
    try:
        return _reporting(command)
    except click.ClickException as error:  # it may quote an argument
        vars(error)["message"] = printable_lines(error.message)
        raise
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        _abandon_output()
        sys.exit(PIPE_CLOSED)
    except OSError as error:  # files have their own errors, so this is a standard stream
        _abandon_output()
        message = f"cannot write the output: {error.strerror or error}"
        with suppress(OSError):
            report(*FileError.of("cannot-write", message).diagnostics)
        sys.exit(BAD_CALL)
    finally:
        DRAFT_GUARD.reset(token)


def _reporting(command: Callable[[], _T]) -> _T:
    with warnings.catch_warnings():
        warnings.simplefilter("always", BackendWarning)
        warnings.showwarning = _show_warning
        try:
            return within_memory(command)
        except Error as error:
            report(*error.diagnostics)
            sys.exit(BAD_CALL)
        finally:
            sys.stdout.flush()


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    if isinstance(message, Error):
        report(*message.diagnostics)
    else:
        report(Diagnostic("warning", "python", str(message)))


def _abandon_output() -> None:
    """Send standard output to the null device, so that Python's flush at exit cannot fail."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
