"""Commands that come from a file or a pipe."""

from __future__ import annotations

import codecs
import sys
from collections.abc import Iterator

from lrgen.cli.workbench.textfile import LINE_BREAK
from lrgen.errors import FileError, UsageError
from lrgen.readers.text import decode, marked_encoding


class Script:
    """Takes a line at a time, so that a program can hold a dialogue with the shell."""

    def __init__(self, encoding: str | None) -> None:
        self._encoding = encoding
        self._lines = self._read()
        self.line = 0
        """The number of the last line read."""

    def command(self) -> str | None:
        sys.stdout.flush()
        line = next(self._lines, None)
        self.line += 1
        return decode(line, "<stdin>", self._encoding).text if isinstance(line, bytes) else line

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

    def _read(self) -> Iterator[str | bytes]:
        try:
            for line in sys.stdin.buffer if sys.stdin else ():
                if self.line == 0 and self._is_wide(line):
                    whole = decode(line + sys.stdin.buffer.read(), "<stdin>", self._encoding)
                    yield from LINE_BREAK.split(whole.text)
                else:
                    yield from line.splitlines()
        except OSError as error:
            message = f"cannot read standard input: {error.strerror}"
            raise FileError.of("cannot-read", message) from None

    def _is_wide(self, first_line: bytes) -> bool:
        """UTF-16 and UTF-32 cannot be cut into lines before they are decoded."""
        codec = self._encoding or marked_encoding(first_line) or "utf-8"
        return codecs.lookup(codec).name.startswith(("utf-16", "utf-32"))
