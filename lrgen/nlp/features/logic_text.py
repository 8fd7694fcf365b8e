"""A logic expression in NLTK's syntax: `all x.(dog(x) -> bark(x))`."""

from __future__ import annotations

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count

from lrgen.base.recursion import Call, run
from lrgen.grammar.features.logic import (
    APPLY,
    ARITY,
    BINDERS,
    EQUALS,
    LAMBDA,
    NOT,
    QUANTIFIERS,
    Expression,
)


def logic_text(expression: Expression, free: Sequence[str] = ()) -> str:
    """`free` names the holes. A bound variable is renamed only if it would capture another."""
    writer = _Writer(expression, _spellings(expression, free))
    run(writer.write(0))
    return "".join(writer.pieces)


def _spellings(expression: Expression, free: Sequence[str]) -> list[str]:
    """For each part, the name of its variable, or else the part itself."""
    ends, owners = expression.ends, dict(_owners(expression))
    uses = defaultdict(list)
    for at, owner in owners.items():
        uses[owner].append(at)
    name_of = {~hole: name for hole, name in enumerate(free)}
    holders = defaultdict(list, {name: [hole] for hole, name in name_of.items()})
    taken, numbers = {*free, *expression.names}, count(1)
    for at in (at for at, part in enumerate(expression.parts) if part in BINDERS):
        outer = holders[name := expression.names[at]]
        while outer and outer[-1] >= 0 and ends[outer[-1]] <= at:
            outer.pop()
        if outer and bisect(uses[outer[-1]], at) < bisect(uses[outer[-1]], ends[at] - 1):
            stem = "F" if name[0].isupper() else "e0" if name[0] == "e" else "z"
            while name in taken:
                name = f"{stem}{next(numbers)}"
        holders[name].append(at)
        name_of[at] = name
    return [name_of.get(owners.get(at, at), str(p)) for at, p in enumerate(expression.parts)]


def _owners(expression: Expression) -> Iterator[tuple[int, int]]:
    """The position of each variable, with that of its binder, or with `~n` for hole n."""
    binders: list[int] = []
    for at, part in enumerate(expression.parts):
        while binders and expression.ends[binders[-1]] <= at:
            binders.pop()
        if part in BINDERS:
            binders.append(at)
        elif isinstance(part, int):
            yield at, binders[~part] if part >= 0 else part


class _Writer:
    def __init__(self, expression: Expression, spellings: list[str]) -> None:
        self._parts, self._ends, self._spellings = expression.parts, expression.ends, spellings
        self.pieces: list[str] = []

    def write(self, at: int, bracketed: bool = False) -> Call[None]:
        part, pieces = self._parts[at], self.pieces
        if part == APPLY:
            yield from self._application(at)
        elif ARITY.get(part) == 2:
            pieces.append("(")
            yield from self._operands(at)
            pieces.append(")")
        elif part in ARITY:
            body = at + 1
            while part != NOT and self._parts[body] == part:
                body += 1
            variables = " " * (part != LAMBDA) + " ".join(self._spellings[at:body])
            pieces.append("(" * bracketed + (NOT if part == NOT else f"{part}{variables}."))
            yield self.write(body)
            pieces.append(")" * bracketed)
        else:
            pieces.append(self._spellings[at])

    def _application(self, at: int) -> Call[None]:
        head = at
        while self._parts[head] == APPLY:
            head += 1
        yield self.write(head, bracketed=True)
        for function in range(head, at, -1):
            self.pieces.append("(" if function == head else ",")
            yield self.write(self._ends[function])
        self.pieces.append(")")

    def _operands(self, at: int) -> Call[None]:
        """A chain of `&`, or of `|`, shares one pair of brackets."""
        operator = self._parts[at]
        for operand, after in (at + 1, f" {operator} "), (self._ends[at + 1], ""):
            if operator in ("&", "|") and self._parts[operand] == operator:
                yield self._operands(operand)
            else:
                is_left_side = operator == EQUALS and bool(after)
                yield self.write(operand, is_left_side and self._is_quantified(operand))
            self.pieces.append(after)

    def _is_quantified(self, at: int) -> bool:
        """Whether it ends in a quantifier's scope, which a following `=` would join."""
        while self._parts[at] in (NOT, LAMBDA):
            at += 1
        return self._parts[at] in QUANTIFIERS
