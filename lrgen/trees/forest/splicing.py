"""A record's readings as the user wrote its rule: without intermediate nodes or helper rules."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from lrgen.base import parts
from lrgen.grammar.model import Grammar, Rule, SymbolId
from lrgen.trees.arena import (
    RULE,
    START,
    STOP,
    Node,
    Records,
    alternatives_of,
    children_of,
    is_intermediate,
)
from lrgen.trees.forest.preference import place_of


class Use(NamedTuple):
    """One rule with all its children."""

    node: Node
    record: Node
    rule: Rule
    children: tuple[Node, ...]
    place: tuple[int, ...]
    parent: tuple[int, int]
    """For a helper rule, the index of the use that it is a child of, and its index there."""


class Slot(NamedTuple):
    """A child that is no helper, with the index of its use and its index there."""

    use: int
    at: int
    node: Node
    symbol: SymbolId


class Splicing(NamedTuple):
    uses: list[Use]
    """The record's own rule, and then the helper rules under it, parents first."""
    slots: list[Slot]
    head: int | None
    """The index of the head among the slots."""


def unfold(records: Records, record: Node) -> Iterator[tuple[tuple[Node, ...], tuple[int, ...]]]:
    """Each way to splice in a record's intermediate nodes: the children and an `Origin.place`."""
    todo: list[tuple[tuple[Node, ...], tuple[int, ...]]]
    todo = [(tuple(children_of(records, record)), place_of(records, record))]
    while todo:
        nodes, place = todo.pop()
        if parts.AMBIGUITY and nodes and is_intermediate(records, nodes[-1]):
            todo += [
                ((*nodes[:-1], *children_of(records, rest)), place + place_of(records, rest))
                for rest in alternatives_of(records, nodes[-1])
            ]
        else:
            yield nodes, place


def splicings(grammar: Grammar, records: Records, node: Node, record: Node) -> Iterator[Splicing]:
    """Each way of splicing the helpers in too, but for those that go round a cycle of helpers."""

    def uses_of(node: Node, choices: Iterator[Node], parent: tuple[int, int]) -> Iterator[Use]:
        for choice in choices:
            rule = grammar.rules[records[choice + RULE]]
            for children, place in unfold(records, choice):
                yield Use(node, choice, rule, children, place, parent)

    uses: list[Use] = []
    # For each use, its other choices and the helpers still open, as a list of nested pairs.
    trail: list[tuple[Iterator[Use], Any]] = [(uses_of(node, iter([record]), (-1, 0)), None)]
    while trail:
        choices, pending = trail[-1]
        del uses[len(trail) - 1 :]
        if (use := next(choices, None)) is None:
            trail.pop()
            continue
        uses.append(use)
        for at in reversed(range(len(use.children))):
            if not grammar.symbols[use.rule.rhs[at]].helper:
                continue
            # A precedence level of ANTLR's is a helper too, but it stays a phrase.
            if grammar.rules[records[use.children[at] + RULE]].shape.inline:
                pending = (len(uses) - 1, at), pending
        if pending is None:
            yield _flattened(list(uses))
            continue
        parent, pending = pending
        helper = uses[parent[0]].children[parent[1]]
        if not _lies_under_itself(records, uses, helper, parent[0]):
            trail.append((uses_of(helper, alternatives_of(records, helper), parent), pending))


def _lies_under_itself(records: Records, uses: list[Use], node: Node, above: int) -> bool:
    while above > 0 and all(
        records[uses[above].node + edge] == records[node + edge] for edge in (START, STOP)
    ):
        if uses[above].node == node:
            return True
        above = uses[above].parent[0]
    return False


def _flattened(uses: list[Use]) -> Splicing:
    below = {use.parent: index for index, use in enumerate(uses)}
    head = (-1, 0)
    while head in below:
        head = below[head], uses[below[head]].rule.head
    slots: list[Slot] = []
    head_slot, todo = None, [(-1, 0)]
    while todo:
        if (place := todo.pop()) in below:
            index = below[place]
            todo += [(index, at) for at in reversed(range(len(uses[index].children)))]
        else:
            head_slot = len(slots) if place == head else head_slot
            use, at = uses[place[0]], place[1]
            slots.append(Slot(*place, use.children[at], use.rule.rhs[at]))
    return Splicing(uses, slots, head_slot)
