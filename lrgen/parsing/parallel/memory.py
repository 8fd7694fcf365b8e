"""Turning `MemoryError` into `LimitError`.

While a `MemoryError` is being handled, its traceback keeps the failed work's objects alive. So the
new error is made only after the handler has ended.
"""

from __future__ import annotations

import gc
from collections.abc import Callable
from typing import TypeVar

from lrgen.base.errors import LimitError

_Made = TypeVar("_Made")


def within_memory(work: Callable[..., _Made], *arguments: object) -> _Made:
    """Call `work`. If the memory runs out, release it, and only then raise `LimitError`."""
    try:
        return work(*arguments)
    except MemoryError:
        pass
    raise memory_spent()


def memory_spent() -> LimitError:
    """The error to report. Call this after the handler of a `MemoryError`, not in it."""
    gc.collect()
    return LimitError.of("out-of-memory", "there is not enough memory")
