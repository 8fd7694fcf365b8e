"""Commands that come from a file or a pipe."""

from __future__ import annotations

import sys

from lrgen.base.errors import UsageError
from lrgen.base.io.text import every_line


class Script:
    """Reads one line at a time, so that a program can drive the shell through pipes."""

    def __init__(self, encoding: str | None) -> None:
        self._lines = every_line("-", encoding) if sys.stdin else iter(())
        self.line = 0
        """The number of the last line read."""

    def command(self) -> str | None:
        sys.stdout.flush()
        line = next(self._lines, None)
        self.line += 1
        return line.text if line else None

    def text(self, old: str, suffix: str) -> str:
        text = self.command()
        if text is None:
            raise UsageError.of("bad-argument", "the script ends where a rule's text should be")
        return text

    def end(self, status: int) -> None:
        sys.exit(status)

    def skip_text(self) -> None:
        self.command()

    def file_text(self, old: str, suffix: str) -> str:
        raise UsageError.of("bad-argument", "a script cannot edit a whole file")

    def confirm(self, question: str) -> bool | None:
        return None
