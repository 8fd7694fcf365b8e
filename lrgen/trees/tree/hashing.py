"""Trees keep their hashes, so that hashing every node of one takes linear time in all.

Children cannot be replaced, but a symbol or a token's text can, and a node does not know the trees
that hold it. So such assignments are counted, and a hash is good only while the count stands.
"""

from __future__ import annotations

from operator import attrgetter
from typing import Any

from lrgen import native
from lrgen.base import parts

_EDITS = [0]


def edit_count() -> int:
    if parts.ENGINE and not native.MISSING:
        return native.engine.node_edits()
    return _EDITS[0]


def count_edits(owner: type, name: str) -> None:
    """Finish a class of nodes, on import. Its `__init__` sets `_raw_NAME`, which is quicker."""
    setattr(owner, raw := f"_raw_{name}", vars(owner)[name])
    if parts.ENGINE and not native.MISSING:
        return  # the engine's attributes count

    def assign(node: object, value: Any) -> None:
        _EDITS[0] += hasattr(node, raw)
        setattr(node, raw, value)

    setattr(owner, name, property(attrgetter(raw), assign, vars(owner)[raw].__delete__))
