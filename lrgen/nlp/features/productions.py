"""The rules of an `.fcfg` grammar, ready to unify, with bit masks that reject most daughters."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, cast

from lrgen.grammar.features.logic import Expression
from lrgen.grammar.features.terms import (
    NODES,
    TYPE,
    Frozen,
    Struct,
    Term,
    Unification,
    Variable,
    thaw,
)
from lrgen.grammar.model import Grammar, RuleId

ABSENT = Variable()
"""Stands for a value that is not there."""


def start_of(grammar: Grammar) -> Term:
    """What a sentence must unify with. An overridden start symbol has no features."""
    (start,), _ = thaw(cast(Unification, grammar.features).start)
    name = grammar.names[grammar.start]
    return start if start[TYPE] == name else Struct({TYPE: name})


def _atoms(struct: Struct) -> Iterator[tuple[tuple[str, ...], Term]]:
    """The atoms in the top two levels of a struct, with their paths."""
    for name, value in struct.items():
        if type(value) is Struct:
            yield from (((name, n), v) for n, v in value.items() if type(v) not in NODES)
        elif type(value) not in NODES:
            yield (name,), value


def logic_size(frozen: Frozen) -> int:
    """Two parts of an expression count as one of a structure."""
    values = (v for row in frozen for x in row for v in (x if type(x) is frozenset else (x,)))
    return sum(len(value.parts) for value in values if type(value) is Expression) // 2


class Production(NamedTuple):
    categories: list[Struct]
    """The left side, then the right, where a terminal is None."""
    variables: list[Variable]
    bans: list[int]
    """For each daughter, the bits of the atoms that it must not have."""


class Productions:
    """What all the charts of a grammar share. A rule is thawed when it is first tried."""

    def __init__(self, grammar: Grammar) -> None:
        self._frozen = [cast(Frozen, rule.features or ()) for rule in grammar.rules]
        self.spans = [rule.span for rule in grammar.rules]
        self.has_logic = cast(Unification, grammar.features).has_logic
        self.largest = max(map(self.size, self._frozen))
        self.start = start_of(grammar)
        self._bits: dict[tuple[tuple[str, ...], Term], int] = {}
        self._of_path: dict[tuple[str, ...], int] = {}
        for rule in grammar.rules[1:]:
            if any(symbol >= grammar.terminal_count for symbol in rule.rhs):
                self._number_atoms(thaw(self._frozen[rule.number])[0][1:])
        self._thawed: dict[RuleId, Production] = {}

    def __getitem__(self, rule: RuleId) -> Production:
        if rule not in self._thawed:
            categories, variables = thaw(self._frozen[rule])
            bans = [self._bans(category) if category else 0 for category in categories[1:]]
            self._thawed[rule] = Production(categories, variables, bans)
        return self._thawed[rule]

    def size(self, frozen: Frozen) -> int:
        return sum(map(len, frozen)) + (logic_size(frozen) if self.has_logic else 0)

    def mask(self, struct: Struct) -> int:
        """Each path has a bit for each atom that some rule asks for, and one for all others."""
        bits = self._bits
        return sum(bits.get(pair) or bits.get((pair[0], ABSENT), 0) for pair in _atoms(struct))

    def _number_atoms(self, categories: list[Term]) -> None:
        for path, atom in (pair for c in categories if c for pair in _atoms(c)):
            for pair in (path, atom), (path, ABSENT):
                bit = self._bits.setdefault(pair, 1 << len(self._bits))
                self._of_path[path] = self._of_path.get(path, 0) | bit

    def _bans(self, struct: Struct) -> int:
        return sum(self._of_path[pair[0]] & ~self._bits[pair] for pair in _atoms(struct))
