"""A visit of every node of a JSON tree, with the root kept, against tree-sitter's.

The two grammars make trees of different sizes, so times are compared for one node.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import lrgen
from benchmarks import json_peers as js
from benchmarks.measure import Job, Sample, Spread
from benchmarks.model import Claim, Figure, Row


def our_walk(root: lrgen.Tree) -> list[str]:
    return [node.symbol for node in root.walk()]


def our_children(root: lrgen.Tree) -> list[str]:
    names, todo, tree_class = [], [root], lrgen.Tree
    while todo:
        node = todo.pop()
        names.append(node.symbol)
        if type(node) is tree_class:
            todo += node.children
    return names


def their_children(tree: Any) -> list[str]:
    names, todo = [], [tree.root_node]
    while todo:
        node = todo.pop()
        names.append(node.type)
        if node.child_count:
            todo += node.children
    return names


def visit(parsing: Callable[[str], Job], names: Callable[[Any], list[str]], text: str) -> Job:
    """The tree lives until its last node is seen, and is freed within the time."""
    job = parsing(text)

    def run(given: Any) -> list[str]:
        root = job.run(given)
        return names(root)

    return Job(run, job.inputs, js.census)


class NodeForNode(Claim):
    """`scale` is the number of records in the text."""

    def figure(self, samples: Mapping[str, Sample]) -> Figure:
        text, figure = js.records(int(self.scale)), super().figure(samples)
        ours = visit(js.our_tree, our_walk, text)
        theirs = visit(js.tree_sitter_tree, their_children, text)
        share = len(ours.run(ours.inputs[0])) / len(theirs.run(theirs.inputs[0]))
        return figure._replace(ratio=Spread(*(share * ratio for ratio in figure.ratio)))


def rows(quick: bool) -> Iterator[Row]:
    count = 100 if quick else 7200
    text = js.records(count)
    for name, how, ours, theirs in (
        ("walk", "`Tree.walk` and by tree-sitter's cursor", our_walk, js._cursor_types),
        ("children", "each tool's `children`", our_children, their_children),
    ):
        yield Row(
            f"visit-{name}",
            f"The parse, a list of every node's name by {how} with the root kept, and freeing the "
            "tree. tree-sitter's grammar makes more nodes, so the ratio is of the times for one "
            "node. The counts of each kind of value agree.",
            {
                "lrgen": partial(visit, js.our_tree, ours, text),
                "tree-sitter": partial(visit, js.tree_sitter_tree, theirs, text),
            },
            [NodeForNode(f"JSON, every node by `{name}`", "tree-sitter", 2, scale=count)],
            ("tree_sitter", "tree_sitter_json"),
        )
