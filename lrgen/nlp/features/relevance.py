"""Which of a GrammE rule's actions a chart must run.

`MOD = PP` makes a different structure for each way of attaching the phrases inside, so nothing
would be packed. But a value that no constraint can ever read cannot change which trees there are.
So a chart leaves such features out, and keeps only a mark for one whose presence alone is tested.
A tree runs all its actions when it is made.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from lrgen.grammar.features.gramme import (
    Action,
    AllOf,
    AnyOf,
    Atoms,
    Common,
    Compare,
    Constraint,
    CopyHead,
    GrammeRule,
    Holds,
    Nested,
    Not,
    Operand,
    Path,
    SetBit,
    SetValue,
)
from lrgen.grammar.model import Grammar

MARK = Atoms((1,))

Part = Action | Constraint | Operand | bool | None


class Plan(NamedTuple):
    """A rule as a chart runs it."""

    rule: GrammeRule
    """With the actions that matter."""
    kept_until: tuple[int, ...]
    """For each daughter, the last step that reads it, or -1. The actions come last."""


def plans_of(grammar: Grammar) -> dict[int, Plan]:
    """By the number of the rule."""
    rules = {r.number: r.features for r in grammar.rules if isinstance(r.features, GrammeRule)}
    read: set[int] = set()
    tested: set[int] = set()
    sources: dict[int, list[Part]] = {}
    todo: list[Part] = [check.constraint for rule in rules.values() for check in rule.checks]
    for action in (action for rule in rules.values() for action in rule.actions):
        if isinstance(action, SetValue):
            sources.setdefault(action.feature, []).append(action.operand)
        else:
            todo.append(action)
    while todo:
        for use in uses_in(todo.pop()):
            path = use.path if isinstance(use, Holds) else use
            presence = isinstance(use, Holds) and use.bit is None
            read.update(path.features[:-1] if presence else path.features)
            tested.update(path.features)
            for feature in path.features:
                todo += sources.pop(feature, ())
    if any(_copies_within(part) for rule in rules.values() for part in _parts_of(rule)):
        read.update(sources, tested)
    plans = {}
    for number, rule in rules.items():
        actions = tuple(kept for action in rule.actions for kept in _needed(action, read, tested))
        actions = (CopyHead(0),) if rule.is_word else actions
        size = len(grammar.rules[number].rhs)
        plans[number] = Plan(replace(rule, actions=actions), _kept_until(rule, actions, size))
    return plans


def uses_in(part: Part) -> Iterator[Path | Holds]:
    """All that a part of a rule reads, from left to right."""
    for inner in _walk(part):
        if isinstance(inner, Path | Holds | CopyHead):
            yield Path(inner.element) if isinstance(inner, CopyHead) else inner


def _walk(part: Part) -> Iterator[Part]:
    todo = [part]
    while todo:
        yield (part := todo.pop())
        todo += reversed(_inside(part))


def _inside(part: Part) -> tuple[Part, ...]:
    match part:
        case Compare(_, left, right):
            return left, right
        case AllOf(constraints) | AnyOf(constraints):
            return constraints
        case Nested(actions):
            return actions
        case Common(operands):
            return operands
        case Not(constraint):
            return (constraint,)
        case SetBit(_, on):
            return (on,)
        case SetValue(_, operand):
            return (operand,)
    return ()


def _parts_of(rule: GrammeRule) -> tuple[Part, ...]:
    return (*(check.constraint for check in rule.checks), *rule.actions)


def _copies_within(part: Part) -> bool:
    """`[*NP]` can be compared, and that reads every feature."""
    return any(isinstance(inner, CopyHead) and inner is not part for inner in _walk(part))


def _needed(action: Action, read: set[int], tested: set[int]) -> Iterator[Action]:
    if not isinstance(action, SetValue) or action.feature in read:
        yield action
    elif action.feature in tested:
        operand = action.operand
        is_sure = isinstance(operand, Nested) or (
            isinstance(operand, Path) and not operand.features
        )
        yield SetValue(action.feature, MARK) if is_sure else action


def _kept_until(rule: GrammeRule, actions: tuple[Action, ...], size: int) -> tuple[int, ...]:
    until = [-1] * size
    steps: list[tuple[int, Part]] = [(check.step, check.constraint) for check in rule.checks]
    for step, part in (*steps, *((size, action) for action in actions)):
        for use in uses_in(part):
            if (element := (use.path if isinstance(use, Holds) else use).element) >= 0:
                until[element] = max(until[element], step)
    return tuple(until)
