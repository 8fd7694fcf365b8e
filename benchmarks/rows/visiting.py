"""A visit of every node of a tree, so that each tool has to make its Python objects."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import Any

import lrgen
from benchmarks.measure import (
    Contender,
    Job,
)


def by_walk(root: lrgen.Tree) -> list[str]:
    return [node.symbol for node in root.walk()]


def by_children(root: lrgen.Tree) -> list[str]:
    names, todo, tree_class = [], [root], lrgen.Tree
    while todo:
        node = todo.pop()
        names.append(node.symbol)
        if type(node) is tree_class:
            todo += node.children
    return names


def in_lark(root: Any) -> list[str]:
    names, todo, tree_class = [], [root], type(root)
    while todo:
        if type(node := todo.pop()) is tree_class:
            names.append(node.data)
            todo += node.children
        elif node is not None:
            names.append(node.type)
    return names


def visit(parsing: Contender, names: Callable[[Any], list[str]]) -> Job:
    """The tree lives until its last node is seen, and is freed within the time."""
    job = parsing()

    def run(given: Any) -> list[str]:
        root = job.run(given)
        return names(root)

    return Job(run, job.inputs, _tally, nodes=len)


def _tally(names: list[str]) -> list[int]:
    """The tools spell a name differently, but must have as many nodes of each."""
    return sorted(Counter(str(getattr(name, "value", name)) for name in names).values())
