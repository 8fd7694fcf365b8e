"""Text read a block at a time, for input that need not fit in memory."""

from __future__ import annotations

import codecs
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import chain

from lrgen.errors import FileError
from lrgen.readers.text import decode, marked_encoding

_BLOCK = 1 << 14


def read_blocks(name: str, encoding: str | None = None) -> Iterator[str]:
    """`-` is standard input. Without an encoding or a byte-order mark, the text is UTF-8."""
    decode(b"a\0\0\0", name, encoding)  # fails if there is no such encoding
    blocks = _bytes(name)
    first = next(blocks, b"")
    codec = encoding or marked_encoding(first) or "utf-8"
    decoder, line = codecs.getincrementaldecoder(codec)(), 1
    for index, block in enumerate(chain([first], blocks, [b""])):
        try:
            text = decoder.decode(block, not block)
        except UnicodeError as error:
            line += block.count(b"\n", 0, getattr(error, "start", 0))
            hint = "name its encoding with --encoding (cp949, latin-1, ...), or save it as UTF-8"
            message = f"line {line} of {name} is not {codec.upper()} text"
            raise FileError.of("bad-encoding", message, hint=hint) from None
        line += text.count("\n")
        yield text if index else text.removeprefix("\ufeff")


def _bytes(name: str) -> Iterator[bytes]:
    try:
        if name == "-" and sys.stdin is None:
            raise ValueError("standard input is closed")
        with nullcontext(sys.stdin.buffer) if name == "-" else open(name, "rb") as file:
            yield from iter(lambda: getattr(file, "read1", file.read)(_BLOCK), b"")
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise FileError.of("cannot-read", f"cannot read {name}: {reason.lower()}") from None
