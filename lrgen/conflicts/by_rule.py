"""The conflicts of a grammar with ordered alternatives, in terms of the rules that the user wrote.

Such a grammar is not written for LR, and may have a million conflicting cells. So the work is done
on each state's masks of terminals, and cells are gathered by the two rules that compete in them.
A left-recursive rule's precedence levels conflict on purpose, and those conflicts are left out.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

from lrgen.conflicts.sites import CellId
from lrgen.conflicts.written import WrittenRules
from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.items import COMPLETE, Item
from lrgen.lr.table import Table


class _Claim(NamedTuple):
    """What one alternative would do in a state."""

    rule: RuleId
    """The first plain rule of the alternative."""
    role: str
    """`operand` if it ends with its own rule, `operator` if it goes on after its own rule, `empty`
    if it ends with no symbol, or else ""."""
    symbol: SymbolId
    """The left side that it reduces to, or `COMPLETE` if it goes on."""


@dataclass(slots=True)
class RuleConflict:
    """The cells in which one rule can end, while another can end too, or go on."""

    ending: str
    other: str
    cells: int = 0
    terminals: int = 0
    """A mask."""
    pairs: Counter[tuple[RuleId, RuleId]] = field(default_factory=Counter)
    """The cells of each two alternatives, which go by their first plain rules."""
    examples: dict[tuple[RuleId, RuleId], CellId] = field(default_factory=dict)


class RuleConflicts(NamedTuple):
    conflicts: list[RuleConflict]
    """The largest first."""
    cells: int
    rules: int
    """How many of the user's rules take part."""


_FOUND: WeakKeyDictionary[Table, RuleConflicts] = WeakKeyDictionary()


def conflicts_by_rule(table: Table) -> RuleConflicts:
    if table not in _FOUND:
        _FOUND[table] = _RuleConflictFinder(table).find()
    return _FOUND[table]


class _RuleConflictFinder:
    def __init__(self, table: Table) -> None:
        self._table, self._items = table, table.automaton.items
        self._written = WrittenRules(table.grammar)
        self._claim = cache(self._claim_of)
        self._first = cache(self._first_of)

    def find(self) -> RuleConflicts:
        found: dict[tuple[str, str], RuleConflict] = {}
        name, total = cache(self._written.party_name), 0
        for state in self._table.states:
            masks: dict[tuple[str, str], int] = {}
            union = 0
            for pair, mask in self._competing(state):
                key = name(pair[0]), name(pair[1])
                conflict = found.get(key) or found.setdefault(key, RuleConflict(*key))
                conflict.pairs[pair] += mask.bit_count()
                conflict.examples.setdefault(pair, (state, (mask & -mask).bit_length() - 1))
                masks[key] = masks.get(key, 0) | mask
            for key, mask in masks.items():
                found[key].cells += mask.bit_count()
                found[key].terminals |= mask
                union |= mask
            total += union.bit_count()
        ranked = sorted(found.values(), key=lambda conflict: -conflict.cells)
        rules = {
            self._written.name(rule) for each in ranked for pair in each.pairs for rule in pair
        }
        return RuleConflicts(ranked, total, len(rules))

    def _competing(self, state: StateId) -> Iterator[tuple[tuple[RuleId, RuleId], int]]:
        """A shift belongs to the kernel items that predict it, since those are under way.

        They predict an empty rule too, so they are not its rivals.
        """
        if not (twice := self._table.conflict_mask(state)):
            return
        items, shifts = self._items, self._table.automaton.shifts(state)
        claims = [
            (self._claim(items.last(r)), mask & twice) for r, mask in self._table.reductions(state)
        ]
        going_on: dict[_Claim, int] = {}
        for item in self._table.automaton.kernels[state]:
            if mask := self._first(item) & twice & shifts:
                claim = self._claim(item)
                going_on[claim] = going_on.get(claim, 0) | mask
        for index, (claim, mask) in enumerate(claims):
            for other, others in (*claims[index + 1 :], *going_on.items()) if mask else ():
                if (both := mask & others) and not self._is_of_levels(claim, other):
                    is_alone = claim.role == "empty" and other.symbol == COMPLETE
                    yield (claim.rule, claim.rule if is_alone else other.rule), both

    def _is_of_levels(self, one: _Claim, other: _Claim) -> bool:
        written = self._written
        if one.role == "operand" and other.role == "operator":
            return written.name(one.rule) == written.name(other.rule)
        is_same = one.rule == other.rule and other.symbol not in (COMPLETE, one.symbol)
        return is_same and written.is_own(one.symbol) and written.is_own(other.symbol)

    def _claim_of(self, item: Item) -> _Claim:
        items, written = self._items, self._written
        rule = self._table.grammar.rules[items.rule[item] or written.first_of_start]
        if items.after[item] == COMPLETE:
            role = "operand" * written.ends_with_operand(rule) if rule.rhs else "empty"
            return _Claim(written.party(rule), role, rule.lhs)
        role = "operator" * (items.dot(item) == 1 and written.is_operator(rule))
        return _Claim(written.party(rule), role, COMPLETE)

    def _first_of(self, item: Item) -> int:
        """The terminals that can come next within the item's rule."""
        mask, analysis = 0, self._items.analysis
        while (symbol := self._items.after[item]) != COMPLETE:
            mask, item = mask | analysis.first[symbol], item + 1
            if symbol not in analysis.nullable:
                break
        return mask
