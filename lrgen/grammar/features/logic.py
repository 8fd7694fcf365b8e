"""Expressions of the lambda calculus with first-order connectives, and their beta reduction.

An expression is a flat tuple in prefix order, so that comparing, hashing and pickling it do not
recurse. A bound variable is its de Bruijn index, so substitution cannot capture one, and
expressions that differ only in the names of their bound variables are equal. A free variable is a
numbered *hole*, which a feature's value may fill.

`normal_form` is a Krivine machine that also reduces under binders, as in Crégut, "Strongly Reducing
Variants of the Krivine Abstract Machine". It reduces in normal order, so it finds the normal form
if there is one.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from lrgen.base.errors import LimitError
from lrgen.base.limits import how_to_raise, scaled

APPLY, LAMBDA, NOT, EQUALS = "(", "\\", "-", "="
QUANTIFIERS = ("exists", "all", "iota")
BINDERS = frozenset((LAMBDA, *QUANTIFIERS))
ARITY: dict[object, int] = {
    **dict.fromkeys((NOT, *BINDERS), 1),
    **dict.fromkeys((APPLY, EQUALS, "&", "|", "->", "<->"), 2),
}

MOST_STEPS, MOST_PARTS = 1_000_000, 100_000
"""The limits on one reduction, and on the size of its result."""

Part: TypeAlias = str | int
"""An operator of `ARITY`, a constant's name, a de Bruijn index, or `~n` for hole n."""


@dataclass(frozen=True)
class Expression:
    parts: tuple[Part, ...]
    names: tuple[str, ...] = field(compare=False)
    """For each part that is a binder or a hole, its variable's name in the grammar."""

    @cached_property
    def ends(self) -> list[int]:
        """For each part, where the subexpression that it begins ends."""
        ends = list(range(1, len(self.parts) + 1))
        for at in reversed(range(len(ends))):
            if arity := ARITY.get(self.parts[at]):
                ends[at] = ends[at + 1] if arity == 1 else ends[ends[at + 1]]
        return ends

    def hole_name(self, hole: int) -> str:
        return self.names[self.parts.index(~hole)]


class Filled(NamedTuple):
    """An expression, and for each hole another `Filled`, or else a key for its free variable."""

    expression: Expression
    holes: Sequence[Any]


_Environment: TypeAlias = "tuple[_Closure | int, _Environment] | None"
"""A linked list, innermost first. An int is the depth of a binder that stays in the result."""
_Closure: TypeAlias = tuple[Filled, int, _Environment]


def normal_form(whole: Filled) -> tuple[Expression, list[Hashable]]:
    """The reduced expression, and the keys of its holes, which are numbered from the left."""
    parts: list[Part] = []
    names: list[str] = []
    free: dict[Hashable, int] = {}
    steps, most_steps, most_parts = 0, scaled(MOST_STEPS), scaled(MOST_PARTS)
    todo: list[tuple[_Closure, int]] = [((whole, 0, None), 0)]
    while todo:
        (filled, at, environment), depth = todo.pop()
        arguments: list[_Closure] = []
        while True:  # until the head cannot be reduced
            expression = filled.expression
            part = expression.parts[at]
            if (steps := steps + 1) > most_steps:
                raise _passed(f"{most_steps:,} steps of reduction", "it may have no normal form")
            if part == APPLY:
                at += 1
                arguments.append((filled, expression.ends[at], environment))
            elif part == LAMBDA and arguments:
                at, environment = at + 1, (arguments.pop(), environment)
            elif isinstance(part, str):
                break
            elif part >= 0:
                steps += part
                value = _looked_up(environment, part)
                if isinstance(value, int):
                    part = depth - value - 1
                    break
                filled, at, environment = value
            elif type(hole := filled.holes[~part]) is Filled:
                filled, at, environment = hole, 0, None
            else:
                part = ~free.setdefault(hole, len(free))
                break
        if arguments:
            parts += [APPLY] * len(arguments)
            names += [""] * len(arguments)
            todo += [(argument, depth) for argument in arguments]
        parts.append(part)
        names.append(expression.names[at])
        if len(parts) > most_parts:
            raise _passed(
                f"{most_parts:,} parts", "reduction may be copying an argument many times"
            )
        if arity := ARITY.get(part):
            if arity == 2:
                todo.append(((filled, expression.ends[at + 1], environment), depth))
            elif part != NOT:
                environment, depth = (depth, environment), depth + 1
            todo.append(((filled, at + 1, environment), depth))
    return Expression(tuple(parts), tuple(names)), list(free)


def _looked_up(environment: Any, index: int) -> _Closure | int:
    for _ in range(index):
        environment = environment[1]
    value: _Closure | int = environment[0]
    return value


def _passed(limit: str, cause: str) -> LimitError:
    message = f"a logic expression passes the limit of {limit}"
    hint = f"{cause}; if not, {how_to_raise('forest_nodes')}"
    return LimitError.of("logic-limit", message, hint=hint)
