"""What the shell prints, with a copy for `dribble`."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, TextIO

from lrgen.base.diagnostics import Diagnostic, Severity, printable
from lrgen.base.errors import FileError
from lrgen.base.io.files import reason_of
from lrgen.cli.console import report, standard_display

if TYPE_CHECKING:
    from rich.text import Text


class Screen:
    def __init__(self) -> None:
        self._copy: TextIO | None = None

    @property
    def dribble(self) -> str | None:
        return self._copy.name if self._copy else None

    def print(self, *lines: str) -> None:
        self.print_all(lines)

    def print_all(self, lines: Iterable[str]) -> None:
        for line in map(printable, lines):
            sys.stdout.write(line + "\n")
            self.copy(line)

    def print_styled(self, lines: Iterable[Text]) -> None:
        from lrgen.render.styled import ansi, plain

        is_coloured = standard_display().is_coloured
        for line in lines:
            (text,) = plain([line])
            sys.stdout.write((ansi(line) if is_coloured else text) + "\n")
            self.copy(text)

    def report(self, *diagnostics: Diagnostic) -> None:
        report(*diagnostics)
        for diagnostic in diagnostics:
            self.copy(str(diagnostic))

    def remark(self, severity: Severity, code: str, message: str, hint: str = "") -> None:
        self.report(Diagnostic(severity, code, message, hint=hint))

    def copy(self, line: str) -> None:
        if self._copy is None:
            return
        try:
            self._copy.write(line + "\n")
        except OSError as error:
            path = self._copy.name
            self.stop_dribble()
            raise _cannot_write(path, error) from None

    def start_dribble(self, path: str) -> None:
        try:
            file = open(path, "a", 1, "utf-8", "backslashreplace")  # noqa: SIM115
        except (OSError, ValueError) as error:
            raise _cannot_write(path, error) from None
        self.stop_dribble()
        self._copy = file

    def stop_dribble(self) -> None:
        file, self._copy = self._copy, None
        if file:
            with suppress(OSError):  # `copy` has reported it
                file.close()


def _cannot_write(path: str, error: Exception) -> FileError:
    return FileError.of("cannot-write", f"cannot write {path}: {reason_of(error)}")
