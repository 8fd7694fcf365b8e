"""Gathering the conflicts that share a cause.

Conflicts of one cause and shape that reduce by the same rules stay together. Several such sets make
a group if they all have one trait in common, such as the shifts that they compete with. It is not
enough that each has something in common with the next: that would chain unrelated causes.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence

from lrgen.conflicts.descriptions import describe_group
from lrgen.conflicts.follow import follow_reasons
from lrgen.conflicts.model import Conflict, ConflictGroup
from lrgen.conflicts.shapes import ClassifiedConflict
from lrgen.lr.table import Table


def group_conflicts(table: Table, conflicts: Sequence[Conflict]) -> list[ConflictGroup]:
    """Greedily: the trait that the most conflicts still share makes the next group."""
    cases = [ClassifiedConflict(table, conflict) for conflict in conflicts]
    sharing: dict[object, list[int]] = {}
    by_rules: dict[object, list[int]] = {}
    for index, case in enumerate(cases):
        key = case.conflict.cause, case.shape, *(rule.number for rule in case.reducing)
        by_rules.setdefault(key, []).append(index)
    for indices in by_rules.values():
        first = cases[indices[0]]
        for trait in _traits([cases[index] for index in indices]):
            sharing.setdefault((first.conflict.cause, first.shape, trait), []).extend(indices)
    queue = [(-len(part), sorted(part)) for part in sharing.values()]
    heapq.heapify(queue)
    groups: list[ConflictGroup] = []
    grouped: set[int] = set()
    while queue:
        _, part = heapq.heappop(queue)
        left = [index for index in part if index not in grouped]
        if len(left) == len(part):
            grouped.update(part)
            groups.append(_group(table, [cases[index] for index in part]))
        elif left:
            heapq.heappush(queue, (-len(left), left))
    return groups


def _traits(cases: Sequence[ClassifiedConflict]) -> Iterator[object]:
    """What the conflicts of the same rules may have in common with those of other rules."""
    shape, rules = cases[0].shape, cases[0].reducing
    left_sides = frozenset(rule.lhs for rule in rules)
    if shape == "operators":
        yield left_sides
    elif shape == "reduce/reduce":
        yield from (("rule", rule.number) for rule in rules)
        if len(left_sides) > 1:
            yield left_sides
    else:
        yield from {("token", left_sides, case.terminal): None for case in cases}
        if shape == "shift/reduce":
            shifts = (tuple((rule.number, dot) for rule, dot in case.shifting) for case in cases)
            yield "shifts", frozenset(shifts)


def _group(table: Table, cases: list[ClassifiedConflict]) -> ConflictGroup:
    def clarity(case: ClassifiedConflict) -> tuple[int, int]:
        parses = case.conflict.example.parses
        return -len(parses), sum(len(parse.sentence) for parse in parses)

    best = min(cases, key=clarity)
    cases = [best, *(case for case in cases if case is not best)]
    title, explanation = describe_group(table, cases)
    reasons = follow_reasons(table, best.conflict.cell.state, best.terminal)
    explanation += "".join(f" {reason}." for reason in reasons)
    conflicts = tuple(case.conflict for case in cases)
    return ConflictGroup(best.conflict.cause, title, explanation, conflicts, ())
