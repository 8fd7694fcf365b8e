"""Where a command's result goes, and in which format: `--format` and `-o`."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from lrgen.base.errors import FileError, UsageError
from lrgen.base.io.files import write_atomically
from lrgen.cli.console import Display, standard_display, use_utf8
from lrgen.render.suffixes import IMAGES, format_among, implied_format
from lrgen.render.text import printable_json, printable_lines, to_json

if TYPE_CHECKING:
    from rich.text import Text

VIEWS = ("phrase", "long", "dependency")
"""The formats that are text, or a picture if the file's suffix says so."""

_FOR_PEOPLE = ("text", "sexpr", "antlr", *VIEWS)

_KINDS_OF = (
    ("text", "sexpr"),
    ("text", "antlr"),
    ("json", "sarif"),
    ("html", "html-table"),
    *(("text", view) for view in VIEWS),
)


@dataclass(frozen=True)
class Output:
    format: str
    path: str | None = None
    """None for standard output."""
    view: str = ""
    """For a picture, which of `VIEWS` was asked for, if any."""

    @classmethod
    def choose(
        cls, formats: Sequence[str], asked: str | None, path: str | None, reads: Iterable[str]
    ) -> Output:
        """Choose the format, and check early that the result can be written."""
        if path is None or path == "-":
            return cls(asked or formats[0])
        implied = implied_format(path)
        if asked in VIEWS and implied in (*IMAGES, "dot"):
            output = cls(implied, path, asked)
        else:
            output = cls(_format_of(path, formats, asked), path)
        check_writable(path, reads)
        if output.is_image:
            from lrgen.render.scene.graphviz import require_graphviz

            require_graphviz()
        return output

    @property
    def is_image(self) -> bool:
        return self.format in IMAGES

    @property
    def is_picture(self) -> bool:
        return self.is_image or self.format == "dot"

    @property
    def display(self) -> Display:
        return Display() if self.path else standard_display()

    def write_styled(self, lines: Iterable[Text]) -> None:
        from lrgen.render.styled import ansi, plain

        shown = map(ansi, lines) if self.display.is_coloured else plain(lines)
        self._send(line + "\n" for line in shown)

    def write_lines(self, lines: Iterable[str]) -> None:
        self.write(line + "\n" for line in lines)

    def write_bytes(self, data: bytes) -> None:
        if self._is_terminal:
            self.write([data.decode("utf-8", "backslashreplace")])
        elif self.path is None:
            sys.stdout.flush()
            sys.stdout.buffer.write(data)
        else:
            write_atomically(self.path, data)

    def write_json(self, document: object) -> None:
        self.write_lines([to_json(document)])

    def write(self, chunks: Iterable[str]) -> None:
        """Stream to standard output, or write a file atomically. For an image, pass DOT source.

        Control and bidirectional characters are escaped in JSON, in text for people, and on a
        terminal. Other formats keep them in a file or a pipe.
        """
        if self.format in ("json", "sarif"):
            chunks = map(printable_json, chunks)
        elif self.format in _FOR_PEOPLE:
            chunks = map(printable_lines, chunks)
        elif self._is_terminal:
            chunks = (printable_lines(chunk.replace("\r\n", "\n")) for chunk in chunks)
        self._send(chunks)

    @property
    def _is_terminal(self) -> bool:
        return self.path is None and sys.stdout.isatty()

    def _send(self, chunks: Iterable[str]) -> None:
        if self.path is None:
            is_shown = self.format in ("sexpr", "antlr") and sys.stdout.isatty()
            if not (is_shown or self.format in ("text", *VIEWS)):
                use_utf8()
            for chunk in chunks:
                sys.stdout.write(chunk)
        elif self.is_image:
            from lrgen.render.scene.graphviz import lay_out

            write_atomically(self.path, lay_out("".join(chunks), self.format))
        else:
            write_atomically(self.path, chunks)


def _format_of(path: str, formats: Sequence[str], asked: str | None) -> str:
    writable = (*formats, *IMAGES) if "dot" in formats else formats
    suffix, implied = os.path.splitext(path)[1], implied_format(path)
    if asked and (not suffix or implied == asked or (implied, asked) in _KINDS_OF):
        return asked
    implied = format_among(writable, path, "that this command writes")
    if asked:
        message = f"--format {asked} contradicts the suffix of '{path}', which means {implied}"
        raise UsageError.of("bad-argument", message, hint="leave out --format, or change the name")
    return implied


def check_writable(path: str, reads: Iterable[str]) -> None:
    folder = os.path.dirname(path) or "."
    if not os.path.isdir(folder):
        reason = f"there is no directory {folder}"
    elif os.path.isdir(path):
        reason = "it is a directory"
    elif os.path.isfile(path) and any(
        os.path.exists(read) and os.path.samefile(read, path) for read in reads
    ):
        reason = "the command reads that file"
    else:
        return
    raise FileError.of("cannot-write", f"cannot write {path}: {reason}")
