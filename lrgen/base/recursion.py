"""Recursion that does not use Python's stack, for grammars that nest deeply.

A recursive function is written as a generator. In place of `x = f(y)` it has `x = yield f(y)`, and
`run` keeps the calls in a list (a trampoline). `yield from` is an ordinary call, so each cycle of
calls needs one plain `yield`, or one `each`.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable
from typing import Any, TypeAlias, TypeVar

_T = TypeVar("_T")
Call: TypeAlias = Generator[Any, Any, _T]


def run(call: Call[_T]) -> _T:
    """The result of a call. An exception passes through its callers as usual."""
    stack: list[Call[Any]] = [call]
    value: Any = None
    error = None
    while stack:
        try:
            stack.append(stack[-1].throw(error) if error else stack[-1].send(value))
            value = error = None
        except StopIteration as returned:
            stack.pop()
            value, error = returned.value, None
        except Exception as raised:
            stack.pop()
            if not stack:
                raise
            error = raised
    return value  # type: ignore[no-any-return]


def each(calls: Iterable[Call[_T]]) -> Call[tuple[_T, ...]]:
    """The results of several calls, since a comprehension cannot hold a `yield`."""
    results = []
    for call in calls:
        results.append((yield call))
    return tuple(results)
