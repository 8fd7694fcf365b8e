"""Unification of NLTK's categories, and its rules as the `Semantics` of a chart.

All rules with one backbone are tried together: an arc's state is the set of those that are still
alive, each with the values of its variables. A sequence of daughters therefore leads to exactly one
arc, and two rules that give the same result are one reading, as in NLTK. Steps are memoised, and
most are rejected by a comparison of bit masks before any graph is walked.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from sys import getsizeof
from typing import NamedTuple

from lrgen.base.errors import GrammarError, LimitError
from lrgen.base.limits import scaled
from lrgen.grammar.features.terms import (
    KIND,
    SLASH,
    Bindings,
    Frozen,
    Join,
    Struct,
    Term,
    Variable,
    blamed,
    freeze,
    identity_of,
    resolved,
    thaw,
)
from lrgen.grammar.model import RuleId
from lrgen.nlp.features.chart import ENDLESS, RuleGroup
from lrgen.nlp.features.productions import ABSENT, Production, Productions, logic_size

MOST_SIZE, SIZE_PER_WORD = 5000, 50
"""How much larger than the grammar's largest rule a frozen structure may be."""
_MOST_LARGE = 500
"""How many structures may pass a fifth of `MOST_SIZE`. Reaching it takes quadratic time."""
_LOGIC_BYTES = 32
"""Two parts of an expression, each with a pointer to itself and one to its name."""


class FeatureClash(NamedTuple):
    path: tuple[str, ...]
    wanted: Term
    found: Term


def unify(wanted: Term, found: Term, bindings: Bindings, slack: int = 0) -> list[FeatureClash]:
    """Unify two terms, adding to `bindings`. It stops after more than `slack` clashes."""
    clashes: list[FeatureClash] = []
    todo: list[tuple[Term, Term, object]] = [(wanted, found, None)]
    while todo and len(clashes) <= slack:
        one, other, trail = todo.pop()
        one, other = resolved(one, bindings), resolved(other, bindings)
        if one is other:
            continue
        if type(one) is Variable:
            bindings[one] = other
        elif type(other) is Variable:
            bindings[other] = one
        elif type(one) is Struct and type(other) is Struct and one.get(KIND) == other.get(KIND):
            bindings[one] = bindings[other] = both = Struct(other)
            both.update(one)
            for name, value in one.items():
                theirs = other.get(name, ABSENT)
                if theirs is not ABSENT and theirs != value:
                    todo.append((value, theirs, (trail, name)))
            if (SLASH in one) != (SLASH in other):  # no slash is a value of its own
                todo.append((one.get(SLASH, False), other.get(SLASH, False), (trail, SLASH)))
        elif one != other and (type(one) is not Join or identity_of(one) != identity_of(other)):
            clashes.append(FeatureClash(_path(trail), one, other))
    return clashes


def _path(trail: object) -> tuple[str, ...]:
    names = []
    while isinstance(trail, tuple):
        trail, name = trail
        names.append(name)
    return tuple(reversed(names))


@dataclass(slots=True, eq=False)
class Category:
    """The structure of a phrase. A `Unifier` interns these."""

    term: Struct
    mask: int


@dataclass(slots=True, eq=False)
class _BoundRule:
    """A rule, and the values of its variables."""

    rule: RuleId
    production: Production
    values: list[Term]

    def bindings(self) -> Bindings:
        return dict(zip(self.production.variables, self.values, strict=False))


_State = tuple[_BoundRule, ...]


class Unifier:
    """The `Semantics` of an `.fcfg` grammar. Each chart needs its own."""

    def __init__(self, productions: Productions, words: int) -> None:
        self._productions = productions
        self._most_size = productions.largest + scaled(MOST_SIZE) + SIZE_PER_WORD * words
        self._large_size = self._most_size - scaled(MOST_SIZE) * 4 // 5
        self._large, self._most_large = 0, scaled(_MOST_LARGE)
        self._beginnings: dict[RuleGroup, _State] = {}
        self._items: dict[tuple[RuleId, Frozen], _BoundRule] = {}
        self._categories: dict[Frozen, Category] = {}
        self._moves: dict[tuple[_BoundRule, int, Category, int], tuple[_BoundRule, int] | None] = {}
        self._results: dict[_State, list[tuple[RuleId, Category, int]]] = {}

    def begin(self, group: RuleGroup) -> _State:
        if group not in self._beginnings:
            items = (_BoundRule(rule, self._productions[rule], []) for rule in group.rules)
            self._beginnings[group] = tuple(items)
        return self._beginnings[group]

    def advance(
        self, state: _State, dot: int, structure: Category | None, slack: int
    ) -> tuple[_State, int] | None:
        """If `slack` is not 0, the state must hold a single rule."""
        if structure is None:
            return state, 0
        alive, faults = [], 0
        for item in state:
            banned = item.production.bans[dot] & structure.mask
            if banned and banned.bit_count() > slack:
                continue
            key = item, dot, structure, slack
            if key not in self._moves:
                try:
                    self._moves[key] = self._move(*key)
                except (GrammarError, LimitError) as error:
                    raise blamed(error, self._productions.spans[item.rule]) from None
            if moved := self._moves[key]:
                alive.append(moved[0])
                faults = moved[1]
        return (tuple(alive), faults) if alive else None

    def finish(
        self, state: _State, start: int, end: int, slack: int
    ) -> Sequence[tuple[RuleId, Category, int]]:
        if state not in self._results:
            readings: dict[object, _BoundRule] = {}
            try:
                for item in state:
                    whole = len(state) > 1 and freeze(item.production.categories, item.bindings())
                    readings.setdefault(whole, item)
                results = []
                for item in readings.values():
                    results.append((item.rule, self._category(item), 0))
            except (GrammarError, LimitError) as error:
                raise blamed(error, self._productions.spans[item.rule]) from None
            self._results[state] = results
        return self._results[state]

    def root_faults(self, structure: Category) -> int:
        return len(unify(self._productions.start, structure.term, {}, slack=self._most_size))

    def memory(self) -> int:
        stored = [*self._categories, *(frozen for _, frozen in self._items)]
        logic = sum(map(logic_size, stored)) if self._productions.has_logic else 0
        return sum(map(getsizeof, chain(stored, *stored))) + logic * _LOGIC_BYTES

    def _move(
        self, item: _BoundRule, dot: int, found: Category, slack: int
    ) -> tuple[_BoundRule, int] | None:
        production, bindings = item.production, item.bindings()
        faults = len(unify(production.categories[dot + 1], found.term, bindings, slack))
        if faults > slack:
            return None
        key = item.rule, self._frozen(production.variables, bindings)
        if key not in self._items:
            self._items[key] = _BoundRule(item.rule, production, thaw(key[1])[0])
        return self._items[key], faults

    def _category(self, item: _BoundRule) -> Category:
        frozen = self._frozen(item.production.categories[:1], item.bindings())
        if frozen not in self._categories:
            (term,), _ = thaw(frozen)
            self._categories[frozen] = Category(term, self._productions.mask(term))
        return self._categories[frozen]

    def _frozen(self, roots: Sequence[Term], bindings: Bindings) -> Frozen:
        frozen = freeze(roots, bindings)
        size = self._productions.size(frozen)
        self._large += size > self._large_size
        if self._large > self._most_large:
            large = f"feature structures of over {self._large_size:,} parts"
            message = f"the chart passes the limit of {self._most_large:,} {large}"
            raise LimitError.of("structure-limit", message, hint=ENDLESS)
        if size > self._most_size:
            message = f"a feature structure passes the limit of {self._most_size:,} parts"
            raise LimitError.of("structure-limit", message, hint=ENDLESS)
        return frozen
