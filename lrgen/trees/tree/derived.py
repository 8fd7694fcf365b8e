"""What is worked out from a tree when it is first asked for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeVar

from lrgen.base.diagnostics import Span

_Derived = TypeVar("_Derived")


class Memo:
    """What one tree remembers. It refers only to nodes below that tree, so it makes no cycle."""

    parts: tuple[Any, ...] | None = None
    parents: dict[int, Any] | None = None
    """By the identity of each node below: its parent, or None for a child of the tree itself."""
    span: Span | None = None
    """Of the children, for a tree that was built by hand."""
    empty_at: int | None = None
    """For an empty node without an arena, the end of the token before it."""
    list_flags: Mapping[str, bool] | None = None
    """For a node without an arena, which of its children's names can repeat."""
    hash = 0
    edits = -1
    """The `edit_count` at which `hash` was taken."""


class FromSpan(Generic[_Derived]):
    """Unlike a property, it lets a subclass store an attribute of the same name."""

    def __init__(self, read: Callable[[Span], _Derived]) -> None:
        self._read = read

    def __get__(self, tree: Any, owner: object = None) -> _Derived:
        return self if tree is None else self._read(tree._span())  # type: ignore[return-value]
