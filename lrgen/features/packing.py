"""From a feature chart to the packed forest that every strategy gives.

A node is a phrase with one structure. The chart's arcs are the beginnings of rules, and a forest's
tails are their ends, so the links that lead to a phrase are turned round.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from lrgen.features.chart import Arc, Phrase
from lrgen.features.sentence import Sentence
from lrgen.grammar.model import RuleId
from lrgen.trees.arena import CHILDREN, NO_NODE, Node, add_alternative, add_record

_Onward: TypeAlias = dict[Arc | None, list[tuple[Phrase, Arc]]]


@dataclass(slots=True, eq=False)
class _Tail:
    """The daughters that lead from an arc to one phrase by one rule."""

    rule: RuleId
    arc: Arc
    start: int
    end: int
    onward: _Onward
    tails: dict[Arc, _Tail]


_Reading: TypeAlias = tuple[int, tuple[Phrase | _Tail, ...]]


def pack(roots: Sequence[Phrase], sentence: Sentence) -> tuple[list[int], Node]:
    """The records of all the trees of some phrases with one category and span, and their node."""
    first = roots[0]
    ways = [way for root in roots for way in root.ways]
    top = first if len(roots) == 1 else Phrase(first.symbol, None, first.start, first.end, 0, ways)
    records: list[int] = []
    nodes: dict[Phrase | _Tail, Node] = {top: NO_NODE}
    holes: list[tuple[int, Phrase | _Tail]] = []
    todo: list[Phrase | _Tail] = [top]
    for key in todo:  # which grows meanwhile
        start, end = sentence.firsts[key.start], sentence.firsts[key.end]
        for rule, children in _readings(key):
            record = add_record(records, rule, start, end, [NO_NODE] * len(children))
            if nodes[key] == NO_NODE:
                nodes[key] = record
            else:
                add_alternative(records, nodes[key], record)
            for at, child in enumerate(children, record + CHILDREN):
                if isinstance(child, Phrase) and child.token >= 0:
                    records[at] = ~child.token
                    continue
                holes.append((at, child))
                if child not in nodes:
                    nodes[child] = NO_NODE
                    todo.append(child)
    for at, child in holes:
        records[at] = nodes[child]
    return records, nodes[top]


def _readings(key: Phrase | _Tail) -> Iterator[_Reading]:
    if isinstance(key, _Tail):
        for children in _pairs(key.rule, key.arc, key.end, key.onward, key.tails):
            yield ~key.rule, children
        return
    complete = defaultdict(list)
    for rule, arc in key.ways:
        complete[rule].append(arc)
    for rule, arcs in sorted(complete.items()):
        if not arcs[0].dot:
            yield rule, ()
        else:
            yield from ((rule, pair) for pair in _pairs(rule, None, key.end, _turned(arcs), {}))


def _turned(complete: list[Arc]) -> _Onward:
    """For each arc that leads to these, its next daughters with the arcs that they make."""
    onward: _Onward = {}
    todo = list(complete)
    for arc in todo:  # which grows meanwhile
        for before, daughter in arc.links:
            if before not in onward:
                onward[before] = []
                todo += [before] if before else []
            onward[before].append((daughter, arc))
    return onward


def _pairs(
    rule: RuleId, arc: Arc | None, end: int, onward: _Onward, tails: dict[Arc, _Tail]
) -> Iterator[tuple[Phrase | _Tail, ...]]:
    """The next daughter, with the last one or with a tail for the rest."""
    for daughter, after in onward[arc]:
        left = len(after.group.rhs) - after.dot
        if left == 0:
            yield (daughter,)
        elif left == 1:
            yield from ((daughter, last) for last, _ in onward[after])
        else:
            if after not in tails:
                tails[after] = _Tail(rule, after, after.end, end, onward, tails)
            yield daughter, tails[after]
