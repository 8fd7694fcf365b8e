"""What a GrammE grammar adds to its context-free backbone: constraints, actions and lexicons.

The notation is from Shim and Yang, "A Grammar Development Environment for Feature-based APSG". This
module is only data, with names resolved: `lrgen.nlp.features` runs it, `lrgen.codegen` compiles it.
A binary feature is the number of its bit, and any other feature an index in `Gramme.valued`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from lrgen.base.diagnostics import Span

LEFT, RIGHT = -1, -2
"""The elements of a rule that are its `@` contexts. Its daughters count from 0."""


@dataclass(frozen=True, slots=True, order=True)
class Constant:
    """A name from `CONST`, numbered in the order of the declarations."""

    number: int
    name: str


Atom: TypeAlias = Constant | int | float | str


def in_order(atoms: Iterable[Atom]) -> tuple[Atom, ...]:
    """A set of atoms in canonical order: constants, then numbers, then strings."""
    return tuple(sorted(set(atoms), key=lambda a: (type(a) is str, type(a) is not Constant, a)))


class _Recursive:
    """A node that can nest deeply. It is compared, hashed and pickled as a flat list."""

    __slots__ = ()

    def _preorder(self) -> tuple[tuple[type | None, Any], ...]:
        """Each inner node's class with its number of children, and None with each leaf."""
        flat: list[tuple[type | None, Any]] = []
        todo: list[Any] = [self]
        while todo:
            if isinstance(node := todo.pop(), _Recursive | SetValue | tuple):
                parts = (
                    node if isinstance(node, tuple) else [getattr(node, n) for n in node.__slots__]
                )
                flat.append((type(node), len(parts)))
                todo += reversed(parts)
            else:
                flat.append((None, node))
        return tuple(flat)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Recursive) and self._preorder() == other._preorder()

    def __hash__(self) -> int:
        return hash(self._preorder())

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_preorder, (self._preorder(),)


def _from_preorder(flat: tuple[tuple[type | None, Any], ...]) -> Any:
    built: list[Any] = []
    for kind, content in reversed(flat):
        parts = [built.pop() for _ in range(content)] if kind else []
        built.append(tuple(parts) if kind is tuple else kind(*parts) if kind else content)
    return built[0]


@dataclass(frozen=True, slots=True)
class Atoms:
    """`NOM`, `"he"`, `3` or `{NOM, ACC}`. One atom is the set of that atom."""

    members: tuple[Atom, ...]


@dataclass(frozen=True, slots=True)
class Path:
    """`NP` is the phrase itself, and `AGR(SBJ(VP))` has the features SBJ and AGR, in that order."""

    element: int
    features: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class Nested(_Recursive):
    """`[NUM=SG, PER=PER(NP)]`: the structure that these actions make."""

    actions: tuple[Action, ...]


@dataclass(frozen=True, slots=True)
class Common:
    """`AGR(DET) & AGR(NOUN)`: the intersection of the operands that have a value."""

    operands: tuple[Operand, ...]


Operand: TypeAlias = Atoms | Path | Nested | Common


@dataclass(frozen=True, slots=True)
class Holds:
    """`+f`: the structure at the path has this bit on; with no bit, the path leads to a value."""

    path: Path
    bit: int | None = None


@dataclass(frozen=True, slots=True)
class Compare:
    """`left =~ right` or `left in right`. It fails if a side has no value, or is a phrase.

    Two sets are `=~` if they share an atom. Two structures are if no bit is on in one and off in
    the other, and the features that both have are `=~`. `in` tests for a subset.
    """

    operator: Literal["=~", "in"]
    left: Operand
    right: Operand


@dataclass(frozen=True, slots=True, eq=False)
class Not(_Recursive):
    """`!(...)`, and `-f`."""

    constraint: Constraint


@dataclass(frozen=True, slots=True, eq=False)
class AllOf(_Recursive):
    constraints: tuple[Constraint, ...]


@dataclass(frozen=True, slots=True, eq=False)
class AnyOf(_Recursive):
    constraints: tuple[Constraint, ...]


Constraint: TypeAlias = Holds | Compare | Not | AllOf | AnyOf


@dataclass(frozen=True, slots=True)
class CopyHead:
    """`*VP`: copy all the features of the daughter except those of `NONHEAD_BFEATURE`."""

    element: int


@dataclass(frozen=True, slots=True)
class SetBit:
    """`+f`, `-f`, or `f = g(NP)`, which turns it on if that holds, and off if not."""

    bit: int
    on: bool | Holds


@dataclass(frozen=True, slots=True)
class SetValue:
    """`F = operand`. With None, which is `-F`, or an operand that has no value, F is removed."""

    feature: int
    operand: Operand | None


Action: TypeAlias = CopyHead | SetBit | SetValue
"""Actions run from left to right, read only daughters, and never fail."""


@dataclass(frozen=True, slots=True)
class Check:
    """One of the comma-separated constraints in an element's brackets."""

    constraint: Constraint
    element: int
    """The element in whose brackets it is written."""
    step: int
    """The last daughter that it needs. If it needs a context, the number of daughters."""
    text: str = field(compare=False)
    span: Span | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class GrammeRule:
    """The `features` of a rule. The rules that a `PSEUDO` makes share a name and a span."""

    name: str = ""
    """The id between `<` and `>`, if there is one."""
    checks: tuple[Check, ...] = ()
    actions: tuple[Action, ...] = ()
    left: tuple[str, ...] = ()
    """If not empty, the word before the phrase must have one of these categories.

    The contexts hold if some pair of entries, one of each neighbour, passes their checks.
    """
    right: tuple[str, ...] = ()
    links: tuple[str, ...] = ()
    """For each daughter, the `DLINK` that the actions set to it, or ""."""
    is_word: bool = False
    """Whether this rule only passes on a word, with all its features, and shows in no tree.

    A `NODE` that is also a left side becomes a nonterminal, with one such rule for `NAME'`.
    """


@dataclass(frozen=True, slots=True)
class LexicalEntry:
    """One analysis of a word. Its actions read nothing."""

    category: str
    actions: tuple[Action, ...] = ()


@dataclass(frozen=True)
class Gramme:
    """The `features` of a grammar. Names are in the order of their declarations."""

    binary: tuple[str, ...]
    nonhead: int
    """The bits of `NONHEAD_BFEATURE`."""
    valued: tuple[str, ...]
    """The names of `VFEATURE` and `DLINK`."""
    links: frozenset[int]
    constants: tuple[Constant, ...]
    terminals: Mapping[str, int] = field(hash=False)
    """The terminal of each `NODE`."""
    morph: Mapping[str, tuple[LexicalEntry, ...]] = field(hash=False, repr=False)
    """By the word, in Unicode's composed form."""
    syntax: Mapping[str, tuple[LexicalEntry, ...]] = field(hash=False, repr=False)
    """By the string that a word has as its `search_key`."""
    search_key: int | None = None

    @property
    def text_key(self) -> int | None:
        """The feature that holds the text of a word with no entry: the search key, or else BASE."""
        names = [name.casefold() for name in self.valued]
        if self.search_key is None and "base" in names:
            return names.index("base")
        return self.search_key
