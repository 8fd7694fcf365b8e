"""The order in which linked objects pickle without recursion: each after all that it refers to."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

_T = TypeVar("_T")


def innermost_first(roots: Iterable[_T], links: Callable[[_T], Iterable[_T]]) -> list[_T]:
    order: list[_T] = []
    seen: set[int] = set()
    todo = [(root, False) for root in roots]
    while todo:
        node, is_done = todo.pop()
        if is_done:
            order.append(node)
        elif id(node) not in seen:
            seen.add(id(node))
            todo += [(node, True), *((linked, False) for linked in links(node))]
    return order
