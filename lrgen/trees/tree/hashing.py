"""Trees keep their hashes, so that hashing every node of one takes linear time in all.

Children cannot be replaced, but a symbol or a token's text can, and a node does not know the trees
that hold it. So such assignments are counted, and a hash is good only while the count stands.
"""

from __future__ import annotations

from typing import Any

from lrgen import native
from lrgen.base import parts
from lrgen.trees.tokens import Token

_EDITS: list[int] = []


def edit_count(tree_class: type) -> int:
    """Without the engine, counting slows the making of nodes, so it starts at the first call."""
    if parts.ENGINE and not native.MISSING:
        return native.engine.node_edits()
    if not _EDITS:
        _EDITS.append(0)
        for owner, name in (tree_class, "symbol"), (Token, "symbol"), (Token, "text"):
            _count_edits(owner, name)
    return _EDITS[0]


def _count_edits(owner: type, name: str) -> None:
    slot = vars(owner)[name]

    def assign(node: object, value: Any) -> None:
        _EDITS[0] += hasattr(node, name)
        slot.__set__(node, value)

    setattr(owner, name, property(slot.__get__, assign, slot.__delete__))
