"""The base class of typed nodes. Nothing here recurses on a tree's depth."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Self

from lrgen.base.diagnostics import Source, Span
from lrgen.trees.pickling import rows_with_excerpts
from lrgen.trees.tokens import NOWHERE, Positioned, Token


@dataclass(slots=True, eq=False, repr=False, kw_only=True)
class TypedNode(Positioned):
    """A node of a typed tree. Nodes are equal when their classes and fields are."""

    start: int = 0
    end: int = 0
    _source: Source = field(default=NOWHERE)

    @property
    def span(self) -> Span:
        return Span(self._source, self.start, self.end)

    @property
    def text(self) -> str:
        return self._source.text[self.start : self.end]

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        todo: list[tuple[Any, Any]] = [(self, other)]
        while todo:
            ours, theirs = todo.pop()
            if ours is theirs:
                continue
            if type(ours) is type(theirs) and isinstance(ours, TypedNode):
                todo += zip(_field_values(ours), _field_values(theirs), strict=True)
            elif type(ours) is type(theirs) is list and len(ours) == len(theirs):
                todo += zip(ours, theirs, strict=True)
            elif ours != theirs:
                return False
        return True

    def __repr__(self) -> str:
        pieces: list[str] = []
        path: list[tuple[Iterator[tuple[str, Any]], str]] = [(iter([("", self)]), "")]
        while path:
            for prefix, value in path[-1][0]:
                if isinstance(value, TypedNode):
                    pieces.append(f"{prefix}{type(value).__name__}(")
                    labels, values = [f"{n}=" for n in _field_names(value)], _field_values(value)
                elif type(value) is list:
                    pieces.append(f"{prefix}[")
                    labels, values = [""] * len(value), value
                else:
                    is_token = isinstance(value, Token)
                    shown = f"Token({value.symbol!r}, {value.text!r})" if is_token else repr(value)
                    pieces.append(prefix + shown)
                    continue
                labels[1:] = [f", {label}" for label in labels[1:]]
                path.append(
                    (zip(labels, values, strict=True), ")" if isinstance(value, TypedNode) else "]")
                )
                break
            else:
                pieces.append(path.pop()[1])
        return "".join(pieces)

    def __copy__(self) -> Self:
        return replace(self)

    def __reduce__(self) -> tuple[Any, ...]:
        """As flat rows, in which a node or a list inside another is the number of its own row."""
        found: list[Any] = [self]
        numbers, rows = {id(self): 0}, []
        for value in found:  # which grows meanwhile
            is_list = type(value) is list
            parts = list(value) if is_list else _field_values(value)
            nested = [i for i, p in enumerate(parts) if type(p) is list or isinstance(p, TypedNode)]
            for index in nested:
                if numbers.setdefault(id(parts[index]), len(found)) == len(found):
                    found.append(parts[index])
                parts[index] = numbers[id(parts[index])]
            place = () if is_list else (value.start, value.end, value._source)
            rows.append((type(value), place, parts, nested))
        return restore_nodes, (rows_with_excerpts(rows),)


def restore_nodes(rows: list[tuple[Any, Any, list[Any], list[int]]]) -> Any:
    made = [kind.__new__(kind) for kind, *_ in rows]
    for value, (kind, place, parts, nested) in zip(made, rows, strict=True):
        for index in nested:
            parts[index] = made[parts[index]]
        if kind is list:
            value.extend(parts)
            continue
        value.start, value.end, value._source = place
        for name, part in zip(kind.__match_args__, parts, strict=True):
            setattr(value, name, part)
    return made[0]


def _field_names(node: TypedNode) -> tuple[str, ...]:
    return node.__match_args__


def _field_values(node: TypedNode) -> list[Any]:
    return [getattr(node, name) for name in _field_names(node)]


def children(node: TypedNode | Token) -> Generator[TypedNode | Token, object, None]:
    """The nodes and tokens in the fields of a node, in the order of the text."""
    found: list[TypedNode | Token] = []
    for value in _field_values(node) if isinstance(node, TypedNode) else ():
        parts = value if type(value) is list else [value]
        found += (part for part in parts if isinstance(part, TypedNode | Token))
    if all(getattr(child, "_source", None) is node._source for child in found):
        found.sort(key=lambda child: (child.start, child.end))
    for child in found:  # noqa: UP028 (a visitor sends values, which a list's iterator refuses)
        yield child


def walk(node: TypedNode | Token) -> Iterator[TypedNode | Token]:
    """A node and everything in it, parents first, in the order of the text."""
    todo = [node]
    while todo:
        yield (node := todo.pop())
        if not isinstance(node, Token):
            todo += reversed(list(children(node)))
