"""Remembering what is worked out from a grammar or a table, for as long as that lives."""

from __future__ import annotations

import weakref
from collections.abc import Callable
from typing import TypeVar

_Owner = TypeVar("_Owner")
_Kept = TypeVar("_Kept")


def once_each(derive: Callable[[_Owner], _Kept]) -> Callable[[_Owner], _Kept]:
    """Cache by identity, since hashing a grammar takes longer than a small parse.

    A result must not refer to its argument, or neither is ever freed.
    """
    kept: dict[int, _Kept] = {}

    def cached(owner: _Owner) -> _Kept:
        if (key := id(owner)) not in kept:
            kept[key] = derive(owner)
            weakref.finalize(owner, kept.pop, key, None)
        return kept[key]

    return cached
