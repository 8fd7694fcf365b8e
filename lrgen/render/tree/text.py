"""Trees as indented text and as JSON, in space linear in the tree and without recursion."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from lrgen.base.diagnostics import printable
from lrgen.render.nlp.feature_json import features_as_json
from lrgen.render.text import to_json
from lrgen.render.tree.values import with_values_as_tokens
from lrgen.trees.featured import FeatureToken, FeatureTree
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

INDENT_BAND = 20
"""From twice this depth on, whole bands of indentation are replaced by their count: `[+20]`."""


def tree_lines(tree: Tree) -> Iterator[str]:
    rails: list[str] = []  # for each level above the node, what runs down beside it
    todo: list[tuple[Tree | Token, int, bool]] = [(with_values_as_tokens(tree), 0, True)]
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
    name = f"{node.symbol}{node.features}" if node.features else node.symbol
    if isinstance(node, Tree):
        return name if node.parts else f"{name} ε"
    return name if node.anonymous else f"{name} {node.text}"


def tree_as_json(tree: Tree) -> str:
    parts: list[str] = []
    todo: list[Tree | Token | str | None] = [tree]
    while todo:
        node = todo.pop()
        if node is None or isinstance(node, str):
            parts.append(node or "null")
        elif isinstance(node, Token):
            keys = ("symbol", "text", "start", "end", "line", "column")
            parts.append(_opened(node, {key: getattr(node, key) for key in keys}) + "}")
        else:
            head = {"symbol": node.symbol, "rule": node.rule, "start": node.start, "end": node.end}
            parts.append(_opened(node, head) + ', "children": [')
            todo.append("]}")
            for index, child in enumerate(reversed(node.children)):
                is_node = child is None or isinstance(child, Tree | Token)
                shown = child if is_node else to_json({"value": repr(child)})
                todo += (", ", shown) if index else (shown,)
    return "".join(parts)


def _opened(node: Tree | Token, keys: Mapping[str, object]) -> str:
    """A node's object without its closing brace."""
    if isinstance(node, FeatureTree):
        head = node._ruling if node.children else None
        links = [link or None for link in node._links] or [None] * len(node.children)
        keys = {**keys, "rule_id": node._name, "head": head, "links": links}
    elif not isinstance(node, FeatureToken):
        return to_json(keys)[:-1]
    return f'{to_json(keys)[:-1]}, "features": {features_as_json(node.features)}'
