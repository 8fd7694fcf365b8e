"""Trees as indented text and as JSON, in space linear in the tree and without recursion."""

from __future__ import annotations

from collections.abc import Iterator

from lrgen.diagnostics import printable
from lrgen.render.text import to_json
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

INDENT_BAND = 20
"""From twice this depth on, whole bands of indentation are replaced by their count: `[+20]`."""


def tree_lines(tree: Tree) -> Iterator[str]:
    rails: list[str] = []  # for each level above the node, what runs down beside it
    todo: list[tuple[Tree | Token, int, bool]] = [(tree, 0, True)]
    while todo:
        node, depth, last = todo.pop()
        indent = ""
        if depth:
            del rails[depth - 1 :]
            hidden = max(0, depth // INDENT_BAND - 1) * INDENT_BAND
            indent = f"[+{hidden}] " if hidden else ""
            indent += "".join(rails[hidden:]) + ("└─ " if last else "├─ ")
            rails.append("   " if last else "│  ")
        yield indent + printable(_label(node))
        if isinstance(node, Tree):
            children = enumerate(reversed(node.parts))
            todo += [(child, depth + 1, index == 0) for index, child in children]


def _label(node: Tree | Token) -> str:
    if isinstance(node, Tree):
        return node.symbol if node.parts else f"{node.symbol} ε"
    return node.symbol if node.anonymous else f"{node.symbol} {node.text}"


def tree_as_json(tree: Tree) -> str:
    parts: list[str] = []
    todo: list[Tree | Token | str | None] = [tree]
    while todo:
        node = todo.pop()
        if node is None or isinstance(node, str):
            parts.append(node or "null")
        elif isinstance(node, Token):
            keys = ("symbol", "text", "start", "end", "line", "column")
            parts.append(to_json({key: getattr(node, key) for key in keys}))
        else:
            head = {"symbol": node.symbol, "rule": node.rule, "start": node.start, "end": node.end}
            parts.append(to_json(head)[:-1] + ', "children": [')
            todo.append("]}")
            for index, child in enumerate(reversed(node.children)):
                todo += (", ", child) if index else (child,)
    return "".join(parts)
