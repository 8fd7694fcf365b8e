"""Reading a grammar whose encoding cannot be told, where the encoding makes no difference.

That is so if only comments and code have bytes outside ASCII. Trying every code page would take
too long for a large grammar. But Latin-1 and KOI8-R differ on each such byte, so if they give the
same grammar, then every single-byte code page does. A double-byte code page can also take an ASCII
sign, such as a backslash, for the second half of a character. Those that would are tried as well.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TypeVar

from lrgen.base.diagnostics import Source, text_at
from lrgen.base.errors import Error, FileError, GrammarError
from lrgen.base.io.files import read_bytes
from lrgen.base.io.text import decode, default_encoding, use_encoding

_Read = TypeVar("_Read")

LOSSLESS = "latin-1"
"""What such a file is read as. It writes every byte back as it was."""
_OTHER = "koi8-r"
_DOUBLE_BYTE = ("cp932", "gbk", "big5")
_SIGNS = re.compile(r"[@\[-^`{-~]")


def read_in_any_encoding(path: str, encoding: str | None, read: Callable[[Source], _Read]) -> _Read:
    """Apply `read` to a grammar's file. The encoding also holds for the files that `read` opens."""
    data = read_bytes(path)  # once, since it may be a pipe
    with use_encoding(encoding):
        return in_any_encoding(lambda: read(decode(data, path)), held={path: data})


def in_any_encoding(
    read: Callable[[], _Read],
    meaning: Callable[[_Read], object] = lambda result: result,
    held: dict[str, bytes] | None = None,
) -> _Read:
    """Call `read`. If it refuses an encoding, accept a result on which all candidates agree.

    `held` has the bytes of files that cannot be read again.
    """
    try:
        return read()
    except (FileError, GrammarError) as error:
        spans = (found.span for found in error.diagnostics if found.code == "bad-encoding")
        span, refusal = next(spans, None), error
        if span is None or default_encoding():
            raise
    from lrgen.base.io.code_pages import is_binary

    name = span.source.name
    data = (held or {}).get(name) or (read_bytes(name) if os.path.isfile(name) else None)
    if data is None or is_binary(data):
        raise refusal
    first, second = _attempt(read, LOSSLESS), _attempt(read, _OTHER)
    if isinstance(first, Error) or isinstance(second, Error):
        if isinstance(first, GrammarError) and _faults(first) == _faults(second):
            raise first
        raise refusal
    others = (_attempt(read, encoding) for encoding in _swallowing_signs(data))
    meant = meaning(first)
    if meaning(second) != meant or any(
        not isinstance(other, Error) and meaning(other) != meant for other in others
    ):
        raise refusal
    return first


def _attempt(read: Callable[[], _Read], encoding: str) -> _Read | Error:
    try:
        with use_encoding(encoding):
            return read()
    except (FileError, GrammarError) as error:
        return error


def _faults(result: object) -> list[object] | None:
    """What errors say and mark. If that is the same in each encoding, the grammar is at fault."""
    if not isinstance(result, Error):
        return None
    return [
        (found.message, span and (span.start, text_at(span)))
        for found in result.diagnostics
        for span in [found.span]
    ]


def _swallowing_signs(data: bytes) -> Iterator[str]:
    signs = _SIGNS.findall(data.decode(LOSSLESS))
    for encoding in _DOUBLE_BYTE:
        with suppress(UnicodeError):
            if _SIGNS.findall(data.decode(encoding)) != signs:
                yield encoding
