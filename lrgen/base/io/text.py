"""Reading text: whole, by lines or by blocks, and the default encoding for it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from contextvars import ContextVar
from io import BytesIO

from lrgen.base.diagnostics import LINE_BREAK, Source
from lrgen.base.errors import FileError
from lrgen.base.io.decoding import Decoder, codec_named
from lrgen.base.io.files import BLOCK, STDIN, StrPath, byte_blocks, check_size
from lrgen.base.limits import Limits, in_force

_ENCODING: ContextVar[str | None] = ContextVar("encoding", default=None)


@contextmanager
def use_encoding(encoding: str | None) -> Iterator[None]:
    """Set the default encoding for files read in this block. None keeps the current default."""
    if encoding is not None:
        codec_named(encoding)
    token = _ENCODING.set(encoding or _ENCODING.get())
    try:
        yield
    finally:
        _ENCODING.reset(token)


def default_encoding() -> str | None:
    return _ENCODING.get()


def decoder_for(name: str, encoding: str | None = None) -> Decoder:
    return Decoder(name, encoding or _ENCODING.get())


def read_source(path: StrPath, encoding: str | None = None) -> Source:
    with closing(byte_blocks(path, in_force())) as blocks:
        return _decode_all(os.fspath(path), blocks, encoding)


def read_input(name: str, encoding: str | None = None) -> Source:
    """`-` is standard input."""
    if name == "-":
        return _decode_all(STDIN, byte_blocks(None, in_force()), encoding)
    return read_source(name, encoding)


def source_of(given: object, encoding: str | None = None) -> Source | None:
    """The text of a path, of bytes or of an open file. None for a `str` and anything else."""
    if isinstance(given, str | Source):
        return given if isinstance(given, Source) else None
    if isinstance(given, os.PathLike):
        return read_source(os.fsdecode(given), encoding)
    if isinstance(given, bytes | bytearray | memoryview):
        given = BytesIO(given)
    if not callable(read := getattr(given, "read", None)):
        return None
    name = getattr(given, "name", None)
    name = os.fsdecode(name) if isinstance(name, str | bytes | os.PathLike) else "<input>"
    blocks, size = [], 0
    try:
        while block := read(BLOCK):
            size += len(block.encode("utf-8", "replace") if isinstance(block, str) else block)
            blocks.append(block)
            if size > in_force().file_size:
                break
    except (OSError, ValueError) as error:  # closed, not for reading, or wrongly decoded
        raise FileError.of("cannot-read", f"cannot read {name}: {error}") from None
    check_size(size, name, in_force())
    if isinstance(block, str):
        return Source(name, "".join(blocks).removeprefix("\ufeff"))
    return _decode_all(name, blocks, encoding)


def decode(data: bytes, name: str, encoding: str | None = None) -> Source:
    return _decode_all(name, blocks_of(data), encoding)


def blocks_of(data: bytes) -> Iterator[bytes]:
    """The data in blocks, as a file would give it."""
    return (data[start : start + BLOCK] for start in range(0, len(data), BLOCK))


def _decode_all(name: str, blocks: Iterable[bytes], encoding: str | None) -> Source:
    return Source(name, "".join(decoder_for(name, encoding).texts(blocks)))


def read_blocks(name: str, encoding: str | None = None) -> Iterator[str]:
    """Text that need not fit in memory, as it arrives. `-` is standard input."""
    path = None if name == "-" else name
    decoder = decoder_for(STDIN if path is None else name, encoding)  # takes the default now

    def texts() -> Iterator[str]:
        with closing(byte_blocks(path, None)) as blocks:
            yield from decoder.texts(blocks)

    return texts()


def read_lines(name: str, encoding: str | None = None) -> Iterator[Source]:
    """Each non-blank line, as soon as it has arrived. The file-size limit applies to each line."""
    return (line for line in every_line(name, encoding) if line.text.strip())


def every_line(name: str, encoding: str | None = None) -> Iterator[Source]:
    return _split_lines(STDIN if name == "-" else name, read_blocks(name, encoding), in_force())


def _split_lines(name: str, texts: Iterable[str], limits: Limits) -> Iterator[Source]:
    number, size, is_after_return = 1, 0, False
    parts: list[str] = []
    for text in texts:
        pieces = LINE_BREAK.split(text.removeprefix("\n") if is_after_return else text)
        is_after_return = text.endswith("\r")
        for index, piece in enumerate(pieces, 1):
            parts.append(piece)
            size += len(piece.encode("utf-8", "replace"))
            if size > limits.file_size:
                check_size(size, f"line {number} of {name}", limits)
            if index < len(pieces):
                yield Source(name, "".join(parts), number)
                number, size, parts = number + 1, 0, []
    if size:
        yield Source(name, "".join(parts), number)
