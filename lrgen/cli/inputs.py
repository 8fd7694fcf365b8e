"""The inputs of a command, read as they are needed."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from lrgen.base.diagnostics import Source
from lrgen.base.errors import Error, FileError, LimitError
from lrgen.base.io.files import STDIN
from lrgen.base.io.text import read_input, read_lines
from lrgen.cli.console import note

MOST_READ_AHEAD = 256


class InputItem(NamedTuple):
    """An input, or the error from reading it. It pickles more quickly than a `Source`."""

    number: int
    name: str
    line: int
    text: str
    problem: Error | None = None

    @property
    def source(self) -> Source:
        return Source(self.name, self.text, self.line)


@dataclass(frozen=True)
class Inputs:
    texts: tuple[str, ...]
    files: tuple[str, ...]
    """`-` is standard input."""
    lines: bool
    encoding: str | None

    @property
    def are_several(self) -> bool:
        """`--lines` always counts as several, since waiting for a second line delays the first."""
        return self.lines or len(self.texts) + len(self.files) > 1

    @property
    def may_block(self) -> bool:
        """Whether any input is a pipe or a terminal."""
        return any(f == "-" or (os.path.exists(f) and not os.path.isfile(f)) for f in self.files)

    @property
    def are_typed(self) -> bool:
        return "-" in self.files and sys.stdin is not None and sys.stdin.isatty()

    def total(self) -> int | None:
        """The approximate sum of `size_of` over all inputs, or None if it is unknown."""
        if self.may_block or not self.lines:
            return None if self.lines else len(self.texts) + len(self.files)
        sizes = (os.path.getsize(name) for name in self.files if os.path.isfile(name))
        return sum(sizes) + sum(map(len, self.texts))

    def size_of(self, item: InputItem) -> int:
        return len(item.text.encode("utf-8", "replace")) + 1 if self.lines else 1

    def whole(self) -> list[Source]:
        """Read all the inputs at once. The error lists every file that cannot be read."""
        items = list(self.items())
        if problems := [item.problem for item in items if item.problem]:
            raise FileError(*(found for problem in problems for found in problem.diagnostics))
        return [item.source for item in items]

    def items(self) -> Iterator[InputItem]:
        if self.are_typed:
            note("stdin", "type the input and end it with Ctrl-D, or give a file or --text")
        return (
            InputItem(number, source.name, source.first_line, source.text, problem)
            for number, (source, problem) in enumerate(self._read(), 1)
        )

    def _read(self) -> Iterator[tuple[Source, Error | None]]:
        for number, text in enumerate(self.texts, 1):
            source = Source(f"<text {number}>" if len(self.texts) > 1 else "<text>", text)
            yield from ((part, None) for part in (source.lines() if self.lines else [source]))
        for name in self.files:
            line = 0
            try:
                if self.lines:
                    for source in read_lines(name, self.encoding):
                        line = source.first_line
                        yield source, None
                else:
                    yield read_input(name, self.encoding), None
            except (FileError, LimitError) as error:
                span = error.diagnostics[0].span
                line = span.line if span and self.lines else line + 1
                yield Source(STDIN if name == "-" else name, "", line), error


def without_blocking(items: Iterator[InputItem], nothing: InputItem) -> Iterator[InputItem]:
    """Read the items in a thread, and yield `nothing` whenever none is ready."""
    from contextvars import copy_context
    from queue import Empty, Queue
    from threading import Thread

    arrived: Queue[InputItem | Exception | None] = Queue(MOST_READ_AHEAD)

    def read() -> None:
        try:
            for item in items:
                arrived.put(item)
            arrived.put(None)
        except Exception as error:
            arrived.put(error)

    # Read unbuffered: a blocked thread would hold the buffer's lock, which fork and exit need.
    with suppress(AttributeError, OSError, ValueError):
        sys.stdin = io.TextIOWrapper(io.FileIO(sys.stdin.fileno(), closefd=False), "utf-8")
    Thread(target=copy_context().run, args=(read,), daemon=True).start()
    while True:
        try:
            item = arrived.get(timeout=0.01)
        except Empty:
            item = nothing
        if item is None:
            return
        if isinstance(item, Exception):
            raise item
        yield item
