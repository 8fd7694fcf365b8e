"""The categories of NLTK's feature grammars, as graphs to unify and as tuples to compare.

A *term* is an atom, a `Variable`, a `Struct` or a `Join`. The last three are compared by
identity, so a struct that is reached twice is re-entrant. None is changed once it is made:
unification records what it learns in `Bindings`. A logic `Expression` is an atom, unless it has
free variables: then it is the first part of a `Join`, and they are the others.

`freeze` numbers the nodes of some terms in the order in which it meets them. So two graphs that
differ only in the names of their variables give the same `Frozen` tuple.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias, TypeVar

from lrgen.base.diagnostics import Span
from lrgen.base.errors import Error, GrammarError
from lrgen.grammar.features.logic import Expression, Filled, normal_form

TYPE, SLASH, KIND = "*type*", "*slash*", "*kind*"
"""A struct's category, what follows its slash, and the bracket and length of a sequence."""
LOGIC = "<"
"""The bracket of a join that is a logic expression."""

_Error = TypeVar("_Error", bound=Error)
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
    """`(?a + b)`, `{?a + b}` or `<?a(b)>`: a value that is put together as its parts are known."""

    bracket: str
    parts: list[Term]


@dataclass(frozen=True)
class Unification:
    """The `features` of an `.fcfg` grammar."""

    start: Frozen
    """The category that a sentence must unify with."""
    has_logic: bool = False


NODES = (Variable, Struct, Join)


def sequence(bracket: str, items: list[Term]) -> Struct:
    named = ((f"#{at:06}", item) for at, item in enumerate(items))
    return Struct(named, **{KIND: f"{bracket}{len(items)}"})


def items_of(struct: Struct) -> list[Term]:
    return [struct[name] for name in sorted(struct) if name != KIND]


def formula(filled: Filled) -> Term:
    """The term for the normal form of an expression whose free variables are `Variable`s."""
    expression, variables = normal_form(filled)
    return Join(LOGIC, [expression, *variables]) if variables else expression


def is_logic(term: Term) -> bool:
    return type(term) is Expression or (type(term) is Join and term.bracket == LOGIC)


def blamed(error: _Error, span: Span | None) -> _Error:
    """An error of `formula` or `resolved`, with the place in the grammar that caused it."""
    return type(error)(*(replace(each, span=each.span or span) for each in error.diagnostics))


def resolved(term: Term, bindings: Bindings) -> Term:
    while type(term) in NODES and term in bindings:
        term = bindings[term]
    return _settled(term, bindings) if type(term) is Join else term


def _followed(term: Term, bindings: Bindings) -> Term:
    while type(term) in NODES and term in bindings:
        term = bindings[term]
    return term


def _settled(root: Join, bindings: Bindings) -> Term:
    """Put a join together as far as its parts allow, the joins among them first."""
    todo, entered, unfinished = [(root, False)], set[Join](), set[Join]()
    while todo:
        join, is_ready = todo.pop()
        parts = [_followed(part, bindings) for part in join.parts]
        if is_ready:
            if join.bracket == LOGIC:
                whole = _applied(join, parts, unfinished)
            else:
                whole = _joined(join, parts, unfinished)
            unfinished.remove(join)
            if whole is not None:
                bindings[join] = whole
        elif join not in entered:
            entered.add(join)
            unfinished.add(join)
            todo += [(join, True), *((part, False) for part in parts if type(part) is Join)]
    return _followed(root, bindings)


def _applied(join: Join, parts: list[Term], unfinished: set[Join]) -> Term | None:
    """An expression with the values of its variables put in. None if that changes nothing."""
    expression, *values = parts
    if parts == join.parts and all(type(value) is Variable for value in values):
        return None
    for hole, value in enumerate(values):
        if type(value) is Variable:
            continue
        if not is_logic(value):
            message = f"{expression.hole_name(hole)} is used in <...>, but its value is not logic"
            hint = "write the value in angle brackets too, as in SEM=<kim>"
            raise GrammarError.of("bad-logic", message, hint=hint)
        if type(value) is Join and value in unfinished:
            message = f"the value of {expression.hole_name(hole)} would contain itself"
            raise GrammarError.of("bad-logic", message)
        inner, *variables = value.parts if type(value) is Join else [value]
        values[hole] = Filled(inner, variables)
    return formula(Filled(expression, values))


def _joined(join: Join, parts: list[Term], unfinished: set[Join]) -> Term | None:
    """A set stays a join while a member has variables, but takes in the sets among its parts."""
    bracket = join.bracket
    items: list[Term] = []
    for part in parts:
        is_join = type(part) is Join and part.bracket != LOGIC
        if is_join and bracket == "{" and part not in unfinished and is_logic_set(part):
            items += part.parts
        elif is_join or type(part) is Variable:
            return None
        elif bracket == "{":
            items += part if type(part) is frozenset else [part]
        else:
            is_tuple = type(part) is Struct and part.get(KIND, "").startswith("(")
            items += items_of(part) if is_tuple else [part]
    if bracket == "(":
        return sequence("(", items)
    if not any(type(item) in NODES for item in items):
        return frozenset(items)
    members = Join("{", list({identity_of(item): item for item in items}.values()))
    return members if is_logic_set(members) and members.parts != join.parts else None


def is_logic_set(join: Join) -> bool:
    """Whether it is a complete set, which is a join only for the free variables of its members."""
    return join.bracket == "{" and all(type(p) not in NODES or is_logic(p) for p in join.parts)


def identity_of(term: Term) -> object:
    """What resolved terms are compared by. It is the term itself, unless that is open logic."""
    if type(term) is Join and term.bracket == LOGIC:
        return tuple(term.parts)
    if type(term) is Join and is_logic_set(term):
        return frozenset(map(identity_of, term.parts))
    return term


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
