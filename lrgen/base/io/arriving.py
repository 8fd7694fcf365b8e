"""Text as it arrives, from a string, a path, an open file or a pipe of any size."""

from __future__ import annotations

import codecs
import os
from collections.abc import Generator, Iterator
from contextlib import closing
from functools import partial
from io import BytesIO, TextIOWrapper
from itertools import chain, islice
from select import select
from typing import Any

from lrgen.base.diagnostics import Source
from lrgen.base.errors import Error, FileError, UsageError
from lrgen.base.io.files import BLOCK, file_error
from lrgen.base.io.text import decoder_for

_PATIENCE = 0.02
"""Seconds to wait for more of a long item, before what has come of it is looked at."""


class ArrivingText:
    """A path is opened at the first read and closed by `close`. An open file stays open."""

    def __init__(self, given: object, encoding: str | None, name: str | None) -> None:
        if isinstance(given, bytes | bytearray | memoryview):
            given = BytesIO(given)
        if not (isinstance(given, str | Source | os.PathLike) or hasattr(given, "read")):
            message = f"a stream is a text, a path or an open file, not {type(given).__name__}"
            raise UsageError.of("bad-argument", message)
        own = given if isinstance(given, os.PathLike) else getattr(given, "name", None)
        self._path = os.fsdecode(own) if isinstance(own, str | bytes | os.PathLike) else "<input>"
        self.name = self._path if name is None else str(name)
        self.first_line = given.first_line if isinstance(given, Source) else 1
        self._decoder = decoder_for(self.name, encoding)
        self._decoder.is_eager = True
        self._pipe: Any = None
        self._failure: Error | None = None
        self._texts = self._read(given.text if isinstance(given, Source) else given)

    def take(self, wanted: int) -> str:
        """At least one character, and up to about `wanted` if they are there. "" at the end."""
        texts, size = [], 0
        try:
            for text in filter(None, self._texts):
                texts.append(text)
                if (size := size + len(text)) >= wanted or not self._has_more(text):
                    break
        except FileError as error:  # the text before it comes first
            self._failure = error
        if self._failure and not texts:
            raise self._failure
        return "".join(texts)

    def close(self) -> None:
        self._texts.close()

    def _has_more(self, last: str) -> bool:
        try:
            return bool(select([self._pipe], [], [], _PATIENCE)[0])
        except (OSError, TypeError, ValueError):
            return len(last) >= BLOCK // 4

    def _read(self, given: Any) -> Generator[str, None, None]:
        try:
            if isinstance(given, str):
                yield from (given[at : at + BLOCK] for at in range(0, len(given), BLOCK))
            elif isinstance(given, os.PathLike):
                with open(given, "rb") as file, closing(self._of_file(file)) as texts:
                    yield from texts
            else:
                yield from self._of_file(given)
        except Error:
            raise
        except (OSError, ValueError) as error:
            if isinstance(error, UnicodeDecodeError):
                raise FileError.of("cannot-read", f"cannot read {self._path}: {error}") from None
            raise file_error("read", self._path, error) from None

    def _of_file(self, file: Any) -> Generator[str, None, None]:
        self._pipe = file
        if isinstance(file, TextIOWrapper) and not file.seekable():
            blocks: Iterator[Any] = _of_text_pipe(file)
        else:
            blocks = _until_empty(partial(getattr(file, "read1", None) or file.read, BLOCK))
        if isinstance(first := next(blocks, ""), str):
            yield first.removeprefix("\ufeff")
            yield from blocks
        else:
            yield from self._decoder.texts(chain([first], blocks))


def _until_empty(read: Any) -> Iterator[Any]:
    while block := read():
        yield block
    if block is None:
        raise ValueError("it is in non-blocking mode")


def _of_text_pipe(file: TextIOWrapper) -> Iterator[str]:
    """`read(n)` waits for n characters, so a look at the bytes tells how many to ask for.

    If the file has been read from, it may hold text that no look shows. Then it is read by lines.
    """
    lines = _until_empty(partial(file.readline, BLOCK))
    try:
        file.reconfigure(errors=file.errors)  # which is refused after a read
        peek = file.buffer.peek  # type: ignore[attr-defined]
    except (OSError, AttributeError):
        yield from lines
        return
    decoder = codecs.getincrementaldecoder(file.encoding)("replace")
    while data := peek():
        ahead = decoder.decode(data)
        whole = "".join(islice(iter(file.readline, ""), ahead.count("\n")))
        text = whole + file.read(max(len(ahead) - ahead.rfind("\n") - 1, 0 if whole else 1))
        yield text
        if "\r" in ahead.replace("\r\n", "") or not ahead:  # the count may have gone wrong
            break
    yield from lines
