"""GrammE's feature structures, as in figures 3 and 4 of Shim and Yang.

Binary features are bits, and are copied. The others are shared with the head daughter until an
action sets one. Nothing is changed in place, so any number of analyses can hold one structure.
"""

from __future__ import annotations

from dataclasses import dataclass
from sys import getsizeof
from typing import TypeAlias

from lrgen.grammar.features.gramme import Atom


@dataclass(frozen=True, slots=True, eq=False)
class Structure:
    """Compared by identity. A `StructurePool` gives equal structures the same object."""

    plus: int
    minus: int
    """A binary feature in neither mask is not set, which counts as minus but is not printed."""
    values: tuple[Value | None, ...]
    """By the number of the feature."""


@dataclass(frozen=True, slots=True)
class Daughter:
    """A word or a phrase as a value. In a chart only its structure matters."""

    structure: Structure
    node: int | None = None


Value: TypeAlias = tuple[Atom, ...] | Structure | Daughter
"""A set of atoms is `in_order`, and never empty."""


class StructurePool:
    """Interns structures."""

    def __init__(self) -> None:
        self._made: dict[tuple[object, ...], Structure] = {}

    def make(self, plus: int, minus: int, values: tuple[Value | None, ...]) -> Structure:
        key = plus, minus, values
        if key not in self._made:
            self._made[key] = Structure(plus, minus, values)
        return self._made[key]

    def memory(self) -> int:
        return sum(getsizeof(made) + getsizeof(made.values) for made in self._made.values())


def meet(one: Value | None, other: Value | None) -> bool:
    """GrammE's `=~`: whether two values are compatible."""
    if isinstance(one, tuple) and isinstance(other, tuple):
        return any(atom in other for atom in one)
    if not (isinstance(one, Structure) and isinstance(other, Structure)):
        return False
    todo, seen = [(one, other)], {(one, other)}
    for left, right in todo:  # grows during the loop
        if left.plus & right.minus or left.minus & right.plus:
            return False
        for a, b in zip(left.values, right.values, strict=True):
            if isinstance(a, Structure) and isinstance(b, Structure):
                if (a, b) not in seen:
                    seen.add((a, b))
                    todo.append((a, b))
            elif a is not None and b is not None and not meet(a, b):
                return False
    return True


def is_member(one: Value | None, other: Value | None) -> bool:
    """GrammE's `in`: whether one set of atoms is a subset of the other."""
    return isinstance(one, tuple) and isinstance(other, tuple) and all(a in other for a in one)
