"""The interpreter of GrammE's constraints and actions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

from lrgen.grammar.features.gramme import (
    Action,
    AllOf,
    Atoms,
    Common,
    Compare,
    Constraint,
    CopyHead,
    Gramme,
    Holds,
    Nested,
    Not,
    Operand,
    Path,
    SetBit,
)
from lrgen.nlp.features.structures import Daughter, Structure, Value, is_member, meet

Elements: TypeAlias = Sequence[Daughter | None]
"""The daughters, and after them, if a constraint needs them, the right and the left context."""
Make: TypeAlias = Callable[[int, int, tuple[Value | None, ...]], Structure]


class Interpreter:
    def __init__(self, gramme: Gramme, make: Make = Structure) -> None:
        self._make, self._heritable = make, ~gramme.nonhead
        self._blank: tuple[Value | None, ...] = (None,) * len(gramme.valued)

    def holds(self, constraint: Constraint, elements: Elements) -> bool:
        if isinstance(constraint, Compare):
            test = meet if constraint.operator == "=~" else is_member
            return test(
                self.value(constraint.left, elements), self.value(constraint.right, elements)
            )
        if isinstance(constraint, Holds):
            value = follow(constraint.path, elements)
            if constraint.bit is None:
                return value is not None
            structure = structure_of(value)
            return structure is not None and bool(structure.plus >> constraint.bit & 1)
        if isinstance(constraint, Not):
            return not self.holds(constraint.constraint, elements)
        is_conjunction = isinstance(constraint, AllOf)
        for part in constraint.constraints:  # `all` would take a second frame for each level
            if self.holds(part, elements) != is_conjunction:
                return not is_conjunction
        return is_conjunction

    def value(self, operand: Operand, elements: Elements) -> Value | None:
        if isinstance(operand, Atoms):
            return operand.members or None
        if isinstance(operand, Path):
            return follow(operand, elements)
        if isinstance(operand, Nested):
            return self.apply(operand.actions, elements)
        return self._common(operand, elements)

    def apply(self, actions: Sequence[Action], elements: Elements) -> Structure:
        plus, minus, values = 0, 0, self._blank
        for action in actions:
            if isinstance(action, CopyHead):
                head = structure_of(elements[action.element])
                assert head is not None
                copied = (head.plus | head.minus) & self._heritable
                plus = plus & ~copied | head.plus & copied
                minus = minus & ~copied | head.minus & copied
                values = head.values if values is self._blank else overlay(values, head.values)
            elif isinstance(action, SetBit):
                bit, on = 1 << action.bit, action.on
                if on if isinstance(on, bool) else self.holds(on, elements):
                    plus, minus = plus | bit, minus & ~bit
                else:
                    plus, minus = plus & ~bit, minus | bit
            else:
                value = None if action.operand is None else self.value(action.operand, elements)
                values = (*values[: action.feature], value, *values[action.feature + 1 :])
        return self._make(plus, minus, values)

    def _common(self, operand: Common, elements: Elements) -> Value | None:
        values = (self.value(part, elements) for part in operand.operands)
        sets = [value for value in values if isinstance(value, tuple)]
        return tuple(a for a in sets[0] if all(a in s for s in sets)) or None if sets else None


def follow(path: Path, elements: Elements) -> Value | None:
    value: Value | None = elements[path.element]
    for feature in path.features:
        structure = structure_of(value)
        value = None if structure is None else structure.values[feature]
    return value


def structure_of(value: Value | None) -> Structure | None:
    if isinstance(value, Daughter):
        return value.structure
    return value if isinstance(value, Structure) else None


def overlay(
    under: tuple[Value | None, ...], over: tuple[Value | None, ...]
) -> tuple[Value | None, ...]:
    return tuple(old if new is None else new for old, new in zip(under, over, strict=True))
