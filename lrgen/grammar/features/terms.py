"""The categories of NLTK's feature grammars, as graphs to unify and as tuples to compare.

A *term* is an atom, a `Variable`, a `Struct` or a `Join`. The last three are compared by
identity, so a struct that is reached twice is re-entrant. None is changed once it is made:
unification records what it learns in `Bindings`.

`freeze` numbers the nodes of some terms in the order in which it meets them. So two graphs that
differ only in the names of their variables give the same `Frozen` tuple.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

TYPE, SLASH, KIND = "*type*", "*slash*", "*kind*"
"""A struct's category, what follows its slash, and the bracket and length of a sequence."""

Term: TypeAlias = Any
Bindings: TypeAlias = dict[Any, Term]
"""What each variable stands for, and the struct that another was merged into."""
Frozen: TypeAlias = tuple[tuple[Any, ...], ...]
"""A row of the roots, then a row for each node. In a row, a term is an atom, `(n,)` for node n
(from 1), or `(-n,)` for variable n. A struct's row is `None`, then name, value, name, value... in
order of name. A join's row is its bracket, then its parts."""


class Variable:
    __slots__ = ()


class Struct(dict[str, Term]):
    __slots__ = ()
    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__


@dataclass(slots=True, eq=False)
class Join:
    """`(?a + b)` or `{?a + b}`: a tuple or a set that is put together once its parts are known."""

    bracket: str
    parts: list[Term]


@dataclass(frozen=True)
class Unification:
    """The `features` of an `.fcfg` grammar."""

    start: Frozen
    """The category that a sentence must unify with."""


NODES = (Variable, Struct, Join)


def sequence(bracket: str, items: list[Term]) -> Struct:
    named = ((f"#{at:06}", item) for at, item in enumerate(items))
    return Struct(named, **{KIND: f"{bracket}{len(items)}"})


def items_of(struct: Struct) -> list[Term]:
    return [struct[name] for name in sorted(struct) if name != KIND]


def resolved(term: Term, bindings: Bindings) -> Term:
    while type(term) in NODES and term in bindings:
        term = bindings[term]
    if type(term) is Join and (whole := _joined(term, bindings)) is not None:
        bindings[term] = whole
        return whole
    return term


def _joined(join: Join, bindings: Bindings) -> Term | None:
    items: list[Term] = []
    for part in join.parts:
        while type(part) in NODES and part in bindings:
            part = bindings[part]
        if type(part) in (Variable, Join):
            return None
        if join.bracket == "{":
            items += part if type(part) is frozenset else [part]
        else:
            is_tuple = type(part) is Struct and part.get(KIND, "").startswith("(")
            items += items_of(part) if is_tuple else [part]
    if join.bracket == "(":
        return sequence("(", items)
    return None if any(type(item) in NODES for item in items) else frozenset(items)


def freeze(roots: Iterable[Term], bindings: Bindings) -> Frozen:
    codes: dict[Term, tuple[int]] = {}
    nodes: list[Term] = []

    def code(term: Term) -> Any:
        term = resolved(term, bindings)
        if type(term) not in NODES:
            return term
        if term not in codes:
            if type(term) is Variable:
                codes[term] = (len(nodes) - len(codes) - 1,)
            else:
                nodes.append(term)
                codes[term] = (len(nodes),)
        return codes[term]

    frozen = [tuple([code(root) if type(root) in NODES else root for root in roots])]
    for node in nodes:  # grows during the loop
        if type(node) is Join:
            frozen.append((node.bracket, *map(code, node.parts)))
            continue
        row: list[Any] = [None]
        for name, value in sorted(node.items()):
            row += name, code(value) if type(value) in NODES else value
        frozen.append(tuple(row))
    return tuple(frozen)


def thaw(frozen: Frozen) -> tuple[list[Term], list[Variable]]:
    """New terms for the roots, and the variables in them."""
    nodes: list[Any] = [Struct() if row[0] is None else Join(row[0], []) for row in frozen[1:]]
    variables: dict[int, Variable] = {}

    def terms(codes: tuple[Any, ...]) -> list[Term]:
        return [
            code
            if type(code) is not tuple
            else nodes[code[0] - 1]
            if code[0] > 0
            else variables.setdefault(code[0], Variable())
            for code in codes
        ]

    roots = terms(frozen[0])
    for node, row in zip(nodes, frozen[1:], strict=True):
        if row[0] is None:
            node.update(zip(row[1::2], terms(row[2::2]), strict=True))
        else:
            node.parts += terms(row[1:])
    return roots, list(variables.values())
