"""Running out of memory, and having enough left to say so.

While a `MemoryError` is handled, its traceback holds all that the failed work made.
"""

from __future__ import annotations

import gc
from collections.abc import Callable
from typing import TypeVar

from lrgen.base.errors import LimitError

_T = TypeVar("_T")


def within_memory(work: Callable[..., _T], *arguments: object) -> _T:
    """Call `work`. If the memory runs out, release it, and only then raise `LimitError`."""
    try:
        return work(*arguments)
    except MemoryError:
        pass
    raise memory_spent()


def memory_spent() -> LimitError:
    """For use after the handler of a `MemoryError`, not in it."""
    gc.collect()
    return LimitError.of("out-of-memory", "there is not enough memory")
