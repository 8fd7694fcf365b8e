"""The children that a tree shows, as its rules' `Shape`s make them of the arena's records.

Runtimes and forests know nothing of shapes, so inlining can neither lose nor repeat a reading.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from lrgen.grammar.model import Grammar, SymbolId
from lrgen.grammar.naming import child_name
from lrgen.trees.arena import NO_NODE, RULE, Node, Records, children_of


class ShownChild(NamedTuple):
    node: Node
    """`NO_NODE` for a blank."""
    symbol: SymbolId
    role: str


def shown_children(
    grammar: Grammar, records: Records, node: Node, keep: bool = False, first: int = 0
) -> Iterator[ShownChild]:
    """With inline rules spliced in, blanks put in, and unless `keep`, dropped symbols left out.

    The node's own children count from the `first`.
    """
    todo = _own_children(grammar, records, node, "", keep)[first:][::-1]
    while todo:
        child = todo.pop()
        if child.node >= 0 and grammar.rules[records[child.node + RULE]].shape.inline:
            todo += reversed(_own_children(grammar, records, child.node, child.role, keep))
        else:
            yield child


def collapsed(
    grammar: Grammar, records: Records, child: ShownChild, keep: bool = False
) -> ShownChild:
    """What stands for a phrase whose rule gives way to an only child."""
    while child.node >= 0 and grammar.rules[records[child.node + RULE]].shape.collapse:
        only = list(islice(shown_children(grammar, records, child.node, keep), 2))
        if len(only) != 1:
            break
        child = only[0]._replace(role=child.role or only[0].role)
    return child


def _own_children(
    grammar: Grammar, records: Records, node: Node, role: str, keep: bool
) -> list[ShownChild]:
    rule = grammar.rules[records[node + RULE]]
    shape, children = rule.shape, []
    for index, child in enumerate(children_of(records, node)):
        children += [ShownChild(NO_NODE, 0, role)] * shape.blanks.count(index)
        if keep or index not in shape.dropped:
            children.append(
                ShownChild(child, rule.rhs[index], child_name(grammar, rule, index, role))
            )
    return children + [ShownChild(NO_NODE, 0, role)] * shape.blanks.count(len(rule.rhs))
