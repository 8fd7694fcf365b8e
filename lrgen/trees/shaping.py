"""The children that a tree shows, as its rules' `Shape`s make them of the arena's records.

Runtimes and forests know nothing of shapes, so inlining can neither lose nor repeat a reading.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from lrgen.grammar.model import Grammar, SymbolId
from lrgen.trees.arena import NO_NODE, RULE, Node, Records, children_of


class Child(NamedTuple):
    node: Node
    """`NO_NODE` for a blank."""
    symbol: SymbolId
    role: str


def shown_children(grammar: Grammar, records: Records, node: Node) -> Iterator[Child]:
    """With inline rules spliced in, dropped tokens left out, and blanks put in."""
    todo = _own_children(grammar, records, node, "")[::-1]
    while todo:
        child = todo.pop()
        if child.node >= 0 and grammar.rules[records[child.node + RULE]].shape.inline:
            todo += reversed(_own_children(grammar, records, child.node, child.role))
        else:
            yield child


def collapsed(grammar: Grammar, records: Records, child: Child) -> Child:
    """What stands for a phrase whose rule gives way to an only child."""
    while child.node >= 0 and grammar.rules[records[child.node + RULE]].shape.collapse:
        only = list(islice(shown_children(grammar, records, child.node), 2))
        if len(only) != 1:
            break
        child = only[0]._replace(role=child.role)
    return child


def _own_children(grammar: Grammar, records: Records, node: Node, role: str) -> list[Child]:
    rule = grammar.rules[records[node + RULE]]
    shape, children = rule.shape, []
    for index, child in enumerate(children_of(records, node)):
        children += [Child(NO_NODE, 0, role)] * shape.blanks.count(index)
        if index not in shape.dropped:
            children.append(
                Child(child, rule.rhs[index], (shape.roles and shape.roles[index]) or role)
            )
    return children + [Child(NO_NODE, 0, role)] * shape.blanks.count(len(rule.rhs))
