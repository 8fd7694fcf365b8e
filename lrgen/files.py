"""Reading and atomic writing of files, with errors that name the file."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable
from contextlib import suppress

from lrgen.errors import Error, FileError

StrPath = str | os.PathLike[str]


def read_bytes(path: StrPath) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read()
    except (OSError, ValueError) as error:
        raise _file_error("read", path, error) from None


def write_atomically(path: StrPath, content: str | bytes | Iterable[str]) -> None:
    """Write a file so that a reader sees the old content or the new, never a part."""
    parts = [content] if isinstance(content, str | bytes) else content
    data = (p.encode("utf-8", "backslashreplace") if isinstance(p, str) else p for p in parts)
    try:
        mode = os.stat(path).st_mode if os.path.exists(path) else None
        if mode is None or stat.S_ISREG(mode):
            _replace(os.path.realpath(path), data, mode)
        else:  # a device or a pipe must be written to, not replaced
            with open(path, "wb") as file:
                file.writelines(data)
    except Error:  # from the making of the content
        raise
    except (OSError, ValueError) as error:
        raise _file_error("write", path, error) from None


def _replace(path: str, data: Iterable[bytes], mode: int | None) -> None:
    draft = os.path.join(os.path.dirname(path), f".lrgen-{os.urandom(8).hex()}.tmp")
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


def _file_error(verb: str, path: StrPath, error: Exception) -> FileError:
    reason = getattr(error, "strerror", None) or str(error)
    return FileError.of(f"cannot-{verb}", f"cannot {verb} {os.fspath(path)}: {reason.lower()}")
