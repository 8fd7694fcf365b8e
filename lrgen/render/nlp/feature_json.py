"""Feature structures as JSON. Keys between stars are ours, as `*type*` and `*slash*` are NLTK's."""

from __future__ import annotations

import math
from collections.abc import Iterable

from lrgen.render.text import to_json
from lrgen.trees.features import Features, shared_in
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

_Piece = tuple[str, object]
"""Some text, and the value to write after it."""
_NO_VALUE = object()


def features_as_json(features: Features) -> str:
    """A shared value is written once, with an `*id*`, and after that as a `*ref*`."""
    shared, parts = shared_in(features), []
    tags: dict[int, int] = {}
    todo: list[_Piece] = [("", features)]
    while todo:
        before, value = todo.pop()
        parts.append(before)
        if id(value) in tags:
            parts.append(to_json({"*ref*": tags[id(value)]}))
        elif isinstance(value, frozenset):
            todo += reversed(_listed("[", (("", member) for member in value), "]"))
        elif isinstance(value, Features | tuple):
            opener = "{"
            if id(value) in shared:
                opener += f'"*id*": {tags.setdefault(id(value), len(tags) + 1)}, '
            if isinstance(value, tuple):
                pieces = _listed(opener + '"*tuple*": [', (("", item) for item in value), "]}")
            else:
                pieces = _listed(opener, ((f"{to_json(n)}: ", v) for n, v in value.items()), "}")
            todo += reversed(pieces)
        elif value is not _NO_VALUE:
            parts.append(to_json(_plain(value)))
    return "".join(parts)


def _listed(opener: str, members: Iterable[_Piece], closer: str) -> list[_Piece]:
    inner = ((", " * (at > 0) + key, value) for at, (key, value) in enumerate(members))
    return [(opener, _NO_VALUE), *inner, (closer, _NO_VALUE)]


def _plain(value: object) -> object:
    if isinstance(value, Tree | Token):
        return {"*phrase*": {"symbol": value.symbol, "start": value.start, "end": value.end}}
    is_finite = isinstance(value, float) and math.isfinite(value)
    return value if is_finite or isinstance(value, str | int | None) else str(value)
