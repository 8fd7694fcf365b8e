"""The one place where the bytes of a grammar or an input become text."""

from __future__ import annotations

import codecs
import os
from collections.abc import Iterator

from lrgen.diagnostics import Source, Span
from lrgen.errors import FileError, UsageError
from lrgen.files import StrPath, read_bytes

_MARKS = (  # UTF-32's marks begin like UTF-16's, so they go first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_source(path: StrPath, encoding: str | None = None) -> Source:
    return decode(read_bytes(path), os.fspath(path), encoding)


def decode(data: bytes, name: str, encoding: str | None = None) -> Source:
    """Decode by the given encoding, else by a byte-order mark, else as UTF-8 or Windows-1252."""
    declared = encoding or marked_encoding(data)
    codec = declared or _unmarked_utf16(data) or "utf-8"
    try:
        return Source(name, data.decode(codec).removeprefix("\ufeff"))
    except LookupError:
        raise UsageError.of("bad-argument", f"there is no text encoding '{codec}'") from None
    except UnicodeError as error:
        if declared is None and (text := _western(data)) is not None:
            return Source(name, text)
        raise _undecodable(data, name, codec, getattr(error, "start", 0)) from None


def marked_encoding(data: bytes) -> str | None:
    return next((codec for mark, codec in _MARKS if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    """Mostly-ASCII UTF-16 shows itself by a zero in every other byte."""
    for codec, high_bytes in (("utf-16-le", data[1::2]), ("utf-16-be", data[::2])):
        if len(data) % 2 == 0 and len(data) / 4 < high_bytes.count(0) >= 0.9 * data.count(0):
            return codec
    return None


def _western(data: bytes) -> str | None:
    """The text as Windows-1252 (which covers Latin-1's letters), unless that is in doubt.

    Western text has its accents singly, among ASCII letters. Other code pages have them in runs,
    and a damaged UTF-8 file still has some good sequences.
    """
    if not data.decode("utf-8", "ignore").isascii():
        return None
    runs = data.translate(bytes(32 if byte < 128 else 120 for byte in range(256))).split()
    if any(len(run) > 3 for run in runs) or 2 * sum(len(run) > 1 for run in runs) > len(runs):
        return None
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:
        return None


def _undecodable(data: bytes, name: str, codec: str, at: int) -> FileError:
    try:
        offset = len(data[:at].decode(codec, "replace"))
        span = Span(Source(name, data.decode(codec, "replace")), offset, offset + 1)
    except UnicodeError:  # a codec that cannot replace
        span = None
    hint = "name its encoding with --encoding (cp949, latin-1, ...), or save it as UTF-8"
    return FileError.of("bad-encoding", f"{name} is not {codec.upper()} text", span, hint)


def words_by_line(source: Source) -> Iterator[tuple[Source, list[str]]]:
    """Each line of a list file with its words. A line that begins with `#` is a comment."""
    return ((ln, ln.text.split()) for ln in source.lines() if not ln.text.lstrip().startswith("#"))
