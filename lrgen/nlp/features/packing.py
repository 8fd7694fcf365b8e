"""From a feature chart to a shared packed parse forest (SPPF).

A node is a phrase with one structure. The chart's arcs cover prefixes of rules, but the forest's
intermediate nodes cover suffixes, so the links that lead to a phrase are reversed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from lrgen.chart.packing import build_sppf
from lrgen.grammar.model import RuleId
from lrgen.nlp.features.chart import Arc, FeaturePhrase
from lrgen.nlp.features.sentence import AnalysedSentence
from lrgen.trees.arena import Node

_Onward: TypeAlias = dict[Arc | None, list[tuple[FeaturePhrase, Arc]]]


@dataclass(slots=True, eq=False)
class _Intermediate:
    """An intermediate node: the daughters that complete an arc to one phrase by one rule."""

    rule: RuleId
    arc: Arc
    start: int
    end: int
    onward: _Onward
    intermediates: dict[Arc, _Intermediate]


_Key: TypeAlias = FeaturePhrase | _Intermediate


def pack(roots: Sequence[FeaturePhrase], sentence: AnalysedSentence) -> tuple[list[int], Node]:
    """The SPPF of some phrases with the same category and span, and its root."""

    def readings(key: _Key) -> Iterator[tuple[int, list[Node | _Key]]]:
        for rule, keys in _readings(key):
            yield (
                rule,
                [~k.token if isinstance(k, FeaturePhrase) and k.token >= 0 else k for k in keys],
            )

    def span_of(key: _Key) -> tuple[int, int]:
        return sentence.firsts[key.start], sentence.firsts[key.end]

    return build_sppf(_joined(roots), readings, span_of)


def _joined(roots: Sequence[FeaturePhrase]) -> _Key:
    first, ways = roots[0], [way for root in roots for way in root.ways]
    return (
        first
        if len(roots) == 1
        else FeaturePhrase(first.symbol, None, first.start, first.end, 0, ways)
    )


def _readings(key: _Key) -> Iterator[tuple[int, tuple[_Key, ...]]]:
    if isinstance(key, _Intermediate):
        for children in _pairs(key.rule, key.arc, key.end, key.onward, key.intermediates):
            yield ~key.rule, children
        return
    complete = defaultdict(list)
    for rule, arc in key.ways:
        complete[rule].append(arc)
    for rule, arcs in sorted(complete.items()):
        if not arcs[0].dot:
            yield rule, ()
        else:
            yield from (
                (rule, pair) for pair in _pairs(rule, None, key.end, _reversed_links(arcs), {})
            )


def _reversed_links(complete: list[Arc]) -> _Onward:
    """For each arc that leads to these, its next daughters with the arcs that they make."""
    onward: _Onward = {}
    todo = list(complete)
    for arc in todo:  # grows during the loop
        for before, daughter in arc.links:
            if before not in onward:
                onward[before] = []
                todo += [before] if before else []
            onward[before].append((daughter, arc))
    return onward


def _pairs(
    rule: RuleId,
    arc: Arc | None,
    end: int,
    onward: _Onward,
    intermediates: dict[Arc, _Intermediate],
) -> Iterator[tuple[_Key, ...]]:
    """The children of each packed node: a daughter, then the last one or an intermediate node."""
    for daughter, after in onward[arc]:
        left = len(after.group.rhs) - after.dot
        if left == 0:
            yield (daughter,)
        elif left == 1:
            yield from ((daughter, last) for last, _ in onward[after])
        else:
            if after not in intermediates:
                intermediates[after] = _Intermediate(
                    rule, after, after.end, end, onward, intermediates
                )
            yield daughter, intermediates[after]
