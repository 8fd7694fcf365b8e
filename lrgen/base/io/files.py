"""Reading and atomic writing of files, with errors that name the file."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Callable, Generator, Iterable
from contextlib import AbstractContextManager, nullcontext, suppress
from contextvars import ContextVar
from typing import BinaryIO

from lrgen.base.errors import Error, FileError, UsageError
from lrgen.base.limits import Limits, in_force, passed, use_limits

StrPath = str | os.PathLike[str]

BLOCK = 1 << 16
STDIN = "<stdin>"

DRAFT_GUARD: ContextVar[Callable[[str], AbstractContextManager[object]]] = ContextVar(
    "draft_guard", default=nullcontext
)
"""Entered while a temporary file exists. The command line sets one that handles signals."""


def check_path(path: object) -> None:
    if not isinstance(path, str | os.PathLike):
        raise UsageError.of("bad-argument", f"expected a path, not {type(path).__name__}")


def read_bytes(path: StrPath) -> bytes:
    return b"".join(byte_blocks(path, in_force()))


def byte_blocks(path: StrPath | None, limits: Limits | None) -> Generator[bytes, None, None]:
    """The bytes of a file, or of standard input for None, as they arrive.

    With `limits`, a file's size is checked before it is read, and a pipe's as it is read.
    """
    name = STDIN if path is None else os.fspath(path)
    try:
        with _open_binary(path) as file:
            size = 0
            check_size(0 if path is None else os.fstat(file.fileno()).st_size, name, limits)
            while block := getattr(file, "read1", file.read)(BLOCK):
                size += len(block)
                check_size(size, name, limits)
                yield block
    except Error:
        raise
    except (OSError, ValueError) as error:
        raise file_error("read", "standard input" if path is None else name, error) from None


def check_size(size: int, what: str, limits: Limits | None) -> None:
    if limits is not None and size > limits.file_size:
        with use_limits(limits):
            raise passed("file_size", what)


def _open_binary(path: StrPath | None) -> AbstractContextManager[BinaryIO]:
    if path is not None:
        return open(path, "rb")
    if sys.stdin is None:
        raise ValueError("it is closed")
    return nullcontext(sys.stdin.buffer)


def write_atomically(path: StrPath, content: str | bytes | Iterable[str]) -> None:
    """Write a file so that a reader sees the old content or the new, never a part."""
    parts = [content] if isinstance(content, str | bytes) else content
    data = (p.encode("utf-8", "backslashreplace") if isinstance(p, str) else p for p in parts)
    try:
        mode = os.stat(path).st_mode if os.path.exists(path) else None
        if mode is None or stat.S_ISREG(mode):
            _replace_file(os.path.realpath(path), data, mode)
        else:  # a device or a pipe must be written to, not replaced
            with open(path, "wb") as file:
                for part in data:
                    file.write(part)
                    file.flush()
    except Error:  # raised while generating the content
        raise
    except (OSError, ValueError) as error:
        raise file_error("write", path, error) from None


def _replace_file(path: str, data: Iterable[bytes], mode: int | None) -> None:
    draft = os.path.join(os.path.dirname(path), f".lrgen-{os.urandom(8).hex()}.tmp")
    with DRAFT_GUARD.get()(draft):
        try:
            with open(draft, "xb") as file:
                file.writelines(data)
                file.flush()
                os.fsync(file.fileno())
            if mode is not None:
                os.chmod(draft, stat.S_IMODE(mode))
            os.replace(draft, path)
        finally:
            with suppress(OSError):
                os.unlink(draft)


def reason_of(error: Exception) -> str:
    """Why the system refused, to end a message with."""
    return str(getattr(error, "strerror", None) or error).lower()


def file_error(verb: str, path: StrPath, error: Exception) -> FileError:
    reason = reason_of(error)
    if isinstance(error, UnicodeError):
        reason = "its name has a character that this locale lacks"
    name = os.fspath(path) or "''"
    return FileError.of(f"cannot-{verb}", f"cannot {verb} {name}: {reason}")
