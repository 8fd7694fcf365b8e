"""A tree as ANTLR's `toStringTree` prints it."""

from __future__ import annotations

from lrgen.conflicts.written import written_name
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

_ESCAPES = str.maketrans({"\t": r"\t", "\n": r"\n", "\r": r"\r"})


def tree_as_antlr(root: Tree | Token) -> str:
    """A node has the name of its rule and not its label, and no brackets if it has no children."""
    pieces: list[str] = []
    todo: list[Tree | Token | str] = [root]
    while todo:
        node = todo.pop()
        if isinstance(node, str):
            pieces.append(node)
        elif isinstance(node, Token):
            is_end = node.symbol == "EOF" and not node.text
            missing = f"<missing {node.symbol}>"
            pieces.append(" <EOF>" if is_end else f" {node.text.translate(_ESCAPES) or missing}")
        elif node is not root and _is_repair(node):
            todo += reversed(node.parts)
        elif node.parts:
            pieces.append(f" ({_rule_name(node)}")
            todo += (")", *reversed(node.parts))
        else:
            pieces.append(f" {_rule_name(node)}")
    return "".join(pieces)[1:]


def _is_repair(tree: Tree) -> bool:
    """ANTLR has no node round a missing or extra token. A user's rule may have these names."""
    if tree.symbol not in ("missing", "error") or tree._arena is None or not tree.rule:
        return tree.symbol in ("missing", "error")
    rule = tree._arena.grammar.rules[tree.rule]
    return rule.origin is None and rule.span is None


def _rule_name(tree: Tree) -> str:
    if tree._arena is None or not tree.rule:
        return tree.symbol
    return written_name(tree._arena.grammar, tree.rule)
