"""From a feature chart to a shared packed parse forest (SPPF).

A node is a phrase with one structure. The chart's arcs cover prefixes of rules, but the forest's
intermediate nodes cover suffixes, so the links that lead to a phrase are reversed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from lrgen.chart.packing import build_sppf
from lrgen.grammar.model import RuleId
from lrgen.nlp.features.chart import Arc, FeaturePhrase
from lrgen.nlp.features.sentence import AnalysedSentence
from lrgen.trees.arena import Node

_Onward: TypeAlias = dict[Arc | None, list[tuple[Node | FeaturePhrase, Arc]]]


@dataclass(slots=True, eq=False)
class _Intermediate:
    """An intermediate node: the daughters that complete an arc to one phrase by one rule."""

    rule: RuleId
    arc: Arc
    start: int
    end: int
    onward: _Onward
    made: dict[Arc, _Intermediate]
    """The intermediate nodes of this phrase and rule."""


_Key: TypeAlias = FeaturePhrase | _Intermediate


def pack(roots: Sequence[FeaturePhrase], sentence: AnalysedSentence) -> tuple[list[int], Node]:
    """The SPPF of some phrases with the same category and span, and its root."""
    root: _Key = roots[0]
    if len(roots) > 1:
        root = replace(roots[0], ways=[way for phrase in roots for way in phrase.ways])
    firsts = sentence.firsts
    return build_sppf(root, _readings, lambda key: (firsts[key.start], firsts[key.end]))


def _readings(key: _Key) -> Iterator[tuple[int, tuple[Node | _Key, ...]]]:
    if isinstance(key, _Intermediate):
        for children in _pairs(key.rule, key.arc, key.end, key.onward, key.made):
            yield ~key.rule, children
        return
    complete = defaultdict(list)
    for rule, arc in key.ways:
        complete[rule].append(arc)
    for rule, arcs in sorted(complete.items()):
        if not arcs[0].dot:
            yield rule, ()
        else:
            for children in _pairs(rule, None, key.end, _reversed_links(arcs), {}):
                yield rule, children


def _reversed_links(complete: list[Arc]) -> _Onward:
    """For each arc that leads to these, its next daughters with the arcs that they make."""
    onward: _Onward = {}
    todo = list(complete)
    for arc in todo:  # grows during the loop
        for before, daughter in arc.links:
            if before not in onward:
                onward[before] = []
                todo += [before] if before else []
            onward[before].append((daughter if daughter.token < 0 else ~daughter.token, arc))
    return onward


def _pairs(
    rule: RuleId, arc: Arc | None, end: int, onward: _Onward, made: dict[Arc, _Intermediate]
) -> Iterator[tuple[Node | _Key, ...]]:
    """The children of each packed node: a daughter, then the last one or an intermediate node."""
    for daughter, after in onward[arc]:
        left = len(after.group.rhs) - after.dot
        if left == 0:
            yield (daughter,)
        elif left == 1:
            yield from ((daughter, last) for last, _ in onward[after])
        else:
            if after not in made:
                made[after] = _Intermediate(rule, after, after.end, end, onward, made)
            yield daughter, made[after]
