"""A feature structure as users see it: a mapping that cannot be changed."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from lrgen.base import parts

_BARE = re.compile(r"[^\W\d]\w*")


class Name(str):
    """A symbolic constant. It equals its name, and is printed without quotes."""

    __slots__ = ()


class Logic(str):
    """A `<...>` value of an `.fcfg` grammar: its normal form in NLTK's syntax, without the `<>`."""

    __slots__ = ()


class Features(Mapping[str, Any]):
    """A value is a bool, a number, a string, `Features`, a tuple, a set, a `Tree` or a `Token`.

    Structures may be shared, and in an `.fcfg` grammar may even hold themselves.
    """

    __slots__ = ("_caseless", "_values")

    def __init__(self, values: dict[str, Any], caseless: bool = False) -> None:
        self._values, self._caseless = values, caseless

    def __getitem__(self, name: str) -> Any:
        if parts.FEATURES and self._caseless and isinstance(name, str) and name not in self._values:
            name = next((n for n in self._values if n.casefold() == name.casefold()), name)
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __eq__(self, other: object) -> bool:
        return str(self) == str(other) if isinstance(other, Features) else self._values == other

    def __hash__(self) -> int:
        return hash(str(self))

    def __repr__(self) -> str:
        return f"<Features {self}>"

    def __str__(self) -> str:
        """`[AGR=[NUM=sg], +AUX]/NP`. What is reached twice is `(1)[...]` and then `->(1)`."""
        if not parts.FEATURES:
            return "[]"
        return value_text(self)


class Choice(frozenset[Any]):
    """A set of atoms that keeps their order."""

    __slots__ = ("_members",)

    def __init__(self, members: tuple[Any, ...]) -> None:
        self._members = members

    def __iter__(self) -> Iterator[Any]:
        return iter(self._members)

    def __reduce__(self) -> tuple[Any, ...]:
        return Choice, (self._members,)


NO_FEATURES = Features({})


def value_text(value: object) -> str:
    """Any value on one line. A phrase is its category and its words: `NP[2:3]`."""
    shared, parts = shared_in(value), []
    tags: dict[int, int] = {}
    todo: list[tuple[str, object]] = [("", value)]
    while todo:
        before, item = todo.pop()
        if id(item) in tags:
            parts.append(f"{before.removesuffix('=')}->({tags[id(item)]})")
            continue
        parts.append(before)
        if id(item) in shared:
            parts.append(f"({tags.setdefault(id(item), len(tags) + 1)})")
        if isinstance(item, Features | tuple | frozenset):
            todo += reversed(list(_pieces(item)))
        elif item is not _NOTHING:
            parts.append(_atom_text(item))
    return "".join(parts)


def shared_in(value: object) -> set[int]:
    """The identities of the structures that are reached more than once."""
    visits, todo = Counter[int](), [value]
    while todo:
        if isinstance(item := todo.pop(), Features | tuple) and item:
            visits[id(item)] += 1
            if visits[id(item)] == 1:
                todo += item.values() if isinstance(item, Features) else item
    return {identity for identity, count in visits.items() if count > 1}


_NOTHING = object()


def _pieces(item: Features | tuple[Any, ...] | frozenset[Any]) -> Iterator[tuple[str, object]]:
    from lrgen.grammar.features.terms import SLASH, TYPE

    if not isinstance(item, Features):
        opener, closer = "()" if isinstance(item, tuple) else "{}"
        yield opener, _NOTHING
        yield from ((", " * (at > 0), member) for at, member in enumerate(item))
        yield closer, _NOTHING
        return
    plain = [(name, value) for name, value in item.items() if name not in (TYPE, SLASH)]
    bracketed = bool(plain) or not item
    yield str(item._values.get(TYPE, "")) + "[" * bracketed, _NOTHING
    for at, (name, value) in enumerate(plain):
        comma = ", " * (at > 0)
        if isinstance(value, bool):
            yield f"{comma}{'-+'[value]}{name}", _NOTHING
        else:
            yield f"{comma}{name}=", value
    yield "]" * bracketed, _NOTHING
    if SLASH in item._values:
        yield "/", item[SLASH]


def _atom_text(atom: Any) -> str:
    if isinstance(atom, Logic):
        return f"<{atom}>"
    if isinstance(atom, str):
        import json

        is_bare = isinstance(atom, Name) and _BARE.fullmatch(atom)
        return atom if is_bare else json.dumps(atom, ensure_ascii=False)
    if hasattr(atom, "_words"):
        return f"{atom.symbol}[{atom._words.start}:{atom._words.stop}]"
    return repr(atom)
