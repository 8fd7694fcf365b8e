"""What a route makes of one input, in a form that every route can give.

This module needs only the standard library, so that it also runs beside a generated parser.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple


class Outcome(NamedTuple):
    """An accepted input has the first two fields, and a refused one those others that its route
    can tell."""

    tree: str | None = None
    spans: str | None = None
    """The offsets of the leaves, as in `0-1 _ 2-5`. `_` is the None that Lark's `[...]` leaves."""
    offset: int | None = None
    expected: str | None = None
    line_and_column: str | None = None
    """None from a route that is given tokens and no text."""

    def __str__(self) -> str:
        if self.tree is not None:
            return f"{self.tree} with leaves at [{self.spans}]"
        return f"an error at {self.offset} ({self.line_and_column}) expecting [{self.expected}]"


def spans_text(leaves: Iterable[tuple[int, int] | None]) -> str:
    return " ".join("_" if leaf is None else f"{leaf[0]}-{leaf[1]}" for leaf in leaves)


def terminals_text(names: Iterable[str]) -> str:
    return " ".join(sorted(names))


def of_tree(tree: Any) -> Outcome:
    leaves, todo = [], [tree]
    while todo:
        node = todo.pop()
        if hasattr(node, "children"):
            todo += reversed(node.children)
        else:
            leaves.append(None if node is None else (node.start, node.end))
    return Outcome(tree.sexpr(), spans_text(leaves))


def of_error(offset: int, line: int, column: int, expected: Iterable[str]) -> Outcome:
    return Outcome(None, None, offset, terminals_text(expected), f"{line}:{column}")


def observe(parse: Callable[[Any], Any], given: object, error_class: Any) -> Outcome:
    try:
        return of_tree(parse(given))
    except error_class as error:
        return of_error(error.offset, error.line, error.column, error.expected)


class Recovered(NamedTuple):
    """What `recover` makes of an input. There is no tree if the input is not at fault."""

    tree: str | None
    spans: str | None
    errors: list[list[Any]]
    """The offset, code, message and hint of each."""


def observe_recovery(parser: Any, text: str, error_class: Any) -> Recovered:
    errors: list[Any] = []
    try:
        outcome = of_tree(parser.parse(text, on_error=errors.append))
    except error_class:
        outcome = Outcome()
    said = ((error.offset, error.diagnostics[0]) for error in errors)
    return Recovered(*outcome[:2], [[at, d.code, d.message, d.hint] for at, d in said])
