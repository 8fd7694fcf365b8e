"""The fields of a grammar's nodes: the children that each can show, grouped by their names.

This is `trees/shaping.py` run on all derivations at once: the least fixed point of the rows of
children that a symbol can put into its parent, through helpers, inlined and collapsing rules.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Literal, TypeAlias

from lrgen.base import parts
from lrgen.grammar.model import Grammar, Rule, RuleId, SymbolId
from lrgen.grammar.naming import child_name, node_name

Held: TypeAlias = str | SymbolId | None
"""A node by its name, a token by its terminal, or the None of Lark's `[...]`."""
Cardinality: TypeAlias = Literal["one", "optional", "many"]

UNNAMED = ""
"""The name of the field that holds the children without a name."""


@dataclass(frozen=True, slots=True)
class Field:
    """The children of a node that have one name."""

    name: str
    cardinality: Cardinality
    holds: frozenset[Held]


@dataclass(frozen=True, slots=True)
class NodeType:
    """The nodes of one label, or of the alternatives of one rule that have no label."""

    name: str
    rules: tuple[RuleId, ...]
    fields: tuple[Field, ...]
    """In the order in which the rules first show them. `UNNAMED` is among them if it can occur."""


_Counts: TypeAlias = frozenset[int]
"""The numbers that are possible, out of 0, 1, and 2 for more than one."""
_ZERO, _ONE = frozenset({0}), frozenset({1})


@dataclass(frozen=True, slots=True)
class _ChildRows:
    """What is known of a set of rows of children. By default the set is empty."""

    lengths: _Counts = frozenset()
    only: frozenset[tuple[str, Held]] = frozenset()
    """The name and the child of each row of length 1."""
    named: dict[str, tuple[_Counts, frozenset[Held]]] = field(default_factory=dict)


_EMPTY_ROW = _ChildRows(_ZERO)
_ABSENT: tuple[_Counts, frozenset[Held]] = _ZERO, frozenset()


def _one_child(role: str, child: Held) -> _ChildRows:
    return _ChildRows(_ONE, frozenset({(role, child)}), {role: (_ONE, frozenset({child}))})


def _any_of_rows(choices: Iterable[_ChildRows]) -> _ChildRows:
    possible = [rows for rows in choices if rows.lengths]
    named = {}
    for role in dict.fromkeys(role for rows in possible for role in rows.named):
        counts, holds = zip(*(rows.named.get(role, _ABSENT) for rows in possible), strict=True)
        named[role] = frozenset().union(*counts), frozenset().union(*holds)
    lengths = frozenset(length for rows in possible for length in rows.lengths)
    return _ChildRows(lengths, frozenset(only for rows in possible for only in rows.only), named)


def _joined_rows(left: _ChildRows, right: _ChildRows) -> _ChildRows:
    def added(first: _Counts, second: _Counts) -> _Counts:
        return frozenset(min(a + b, 2) for a in first for b in second)

    if not (left.lengths and right.lengths):
        return _ChildRows()
    named = {}
    for role in left.named | right.named:
        first, second = left.named.get(role, _ABSENT), right.named.get(role, _ABSENT)
        named[role] = added(first[0], second[0]), first[1] | second[1]
    only = [one.only for one, other in ((left, right), (right, left)) if 0 in other.lengths]
    return _ChildRows(added(left.lengths, right.lengths), frozenset().union(*only), named)


_Use: TypeAlias = tuple[SymbolId, str]
"""A nonterminal, and the name that its parent gives it."""


class FieldAnalysis:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._rules_of: defaultdict[SymbolId, list[Rule]] = defaultdict(list)
        for rule in grammar.rules[1:]:
            self._rules_of[rule.lhs].append(rule)
        self._known: dict[_Use, _ChildRows] = {}
        self._readers: defaultdict[_Use, dict[_Use, None]] = defaultdict(dict)
        self._todo: deque[_Use] = deque()
        self._current: _Use | None = None

    @cached_property
    def nodes(self) -> dict[str, NodeType]:
        """By name, in the order of the rules. An inlined start symbol has a node too."""
        grammar, found = self.grammar, defaultdict(list)
        for rule in grammar.rules[1:]:
            if not rule.shape.inline or rule.lhs == grammar.start:
                rows = self._rows_of(rule)
                if rows.lengths and not (rule.shape.collapse and rows.lengths == _ONE):
                    found[node_name(grammar, rule)].append((rule.number, rows))
        return {
            name: NodeType(
                name, tuple(n for n, _ in made), _fields_in(_any_of_rows(r for _, r in made))
            )
            for name, made in found.items()
        }

    @cached_property
    def root(self) -> frozenset[Held]:
        """What the value of a whole input can be."""
        rules = self._rules_of[self.grammar.start]
        made = _any_of_rows(self._node(rule, UNNAMED, self._rows_of(rule)) for rule in rules)
        return frozenset(child for _, child in made.only)

    def fields_under(self, symbol: SymbolId, name: str = UNNAMED) -> tuple[Field, ...]:
        """What a symbol adds to the fields of a parent that gives it this name."""
        self._read(symbol, name)
        self._solve()
        return _fields_in(self._read(symbol, name))

    def is_one_child(self, symbol: SymbolId) -> bool:
        self.fields_under(symbol)
        return self._read(symbol, UNNAMED).lengths == _ONE

    def sizes_of(self, rule: Rule) -> frozenset[int]:
        """The numbers of children that an alternative can show. 2 stands for any above 1."""
        return self._rows_of(rule).lengths

    def _rows_of(self, rule: Rule) -> _ChildRows:
        rows = self._children(rule, UNNAMED)
        return self._children(rule, UNNAMED) if self._solve() else rows

    def _solve(self) -> bool:
        """Whether there was anything to do."""
        had_work = bool(self._todo)
        while self._todo:
            symbol, role = use = self._current = self._todo.popleft()
            rows = _any_of_rows(self._in_parent(rule, role) for rule in self._rules_of[symbol])
            changed, self._known[use] = rows != self._known[use], rows
            if changed:
                self._todo += [reader for reader in self._readers[use] if reader not in self._todo]
        self._current = None
        return had_work

    def _read(self, symbol: SymbolId, role: str) -> _ChildRows:
        if self.grammar.is_terminal(symbol):
            return _one_child(role, symbol)
        if parts.ORDER and (rule := next(iter(self._rules_of[symbol]), None)) and rule.origin:
            whole = self.grammar.ids.get(rule.origin.rule, symbol)
            symbol = symbol if rule.shape.inline else whole  # a precedence level counts as its rule
        if (use := (symbol, role)) not in self._known:
            self._known[use] = _ChildRows()
            self._todo.append(use)
        if self._current:
            self._readers[use][self._current] = None
        return self._known[use]

    def _in_parent(self, rule: Rule, role: str) -> _ChildRows:
        if rule.shape.inline:
            return self._children(rule, role)
        if rule.shape.collapse:
            return self._node(rule, role, self._children(rule, UNNAMED))
        return _one_child(role, node_name(self.grammar, rule))

    def _node(self, rule: Rule, role: str, children: _ChildRows) -> _ChildRows:
        """The rule's node, or the only child that takes its place."""
        node = _one_child(role, node_name(self.grammar, rule))
        if not rule.shape.collapse:
            return node
        only = [_one_child(role or own, child) for own, child in sorted(children.only, key=repr)]
        return _any_of_rows([*only, node] if children.lengths - _ONE else only)

    def _children(self, rule: Rule, outer: str) -> _ChildRows:
        row = []
        for index in range(len(rule.rhs) + 1):
            row += [_one_child(UNNAMED, None)] * rule.shape.blanks.count(index)
            if index < len(rule.rhs) and index not in rule.shape.dropped:
                row.append(
                    self._read(rule.rhs[index], child_name(self.grammar, rule, index, outer))
                )
        return reduce(_joined_rows, row, _EMPTY_ROW)


def _fields_in(rows: _ChildRows) -> tuple[Field, ...]:
    return tuple(
        Field(role, "many" if 2 in counts else "optional" if 0 in counts else "one", holds)
        for role, (counts, holds) in rows.named.items()
    )
