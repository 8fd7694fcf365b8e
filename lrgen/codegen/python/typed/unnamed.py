"""Names for the children that a grammar leaves unnamed, so that a typed tree loses none.

A literal is dropped only if the rest of its node tells that it was there. The other children are
named after their symbols, if all the alternatives of the node fit the longest. What is left
without a name stays in order, in one field. Only shapes change, so the table is still valid.
"""

from __future__ import annotations

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from lrgen.codegen.python.typed.names import RESERVED_FIELDS, Namespace, snake_case
from lrgen.codegen.python.typed.separators import (
    DROP,
    is_unnamed,
    shown_indices,
    with_names,
    without_separators,
)
from lrgen.grammar.analysis import Analysis
from lrgen.grammar.fields import UNNAMED, FieldAnalysis, NodeType
from lrgen.grammar.model import Grammar, Rule, SymbolId
from lrgen.grammar.naming import child_name, node_name


def with_implicit_names(grammar: Grammar, tagged: bool = False) -> Grammar:
    """In tagged input any terminal can be any word, so no literal is dropped."""
    constants = set() if tagged else _constants(grammar)
    analysis = FieldAnalysis(grammar := _with_rules(grammar, _relabelled(grammar)))
    grammar = _with_rules(grammar, (_with_collapse_settled(analysis, r) for r in grammar.rules))
    plainer = list(without_separators(analysis, grammar, constants))
    while True:
        namer = _Namer(_with_rules(grammar, plainer), constants)
        named = [rule for node in namer.analysis.nodes.values() for rule in namer.rules_of(node)]
        # Where children of several symbols share a field, separators tell where each one ends.
        fewer = [rule for rule in plainer if rule.lhs not in namer.mingled]
        if len(fewer) == len(plainer):
            return _with_rules(grammar, plainer + named)
        plainer = fewer


def _relabelled(grammar: Grammar) -> Iterable[Rule]:
    """Actions are found by name, so a node named like a token or `on_missing` gets a new label."""
    others = {*grammar.names[: grammar.terminal_count], *grammar.lexer.names_of_skips, "on_missing"}
    names = {node_name(grammar, rule) for rule in grammar.rules}
    for rule in grammar.rules:
        if (label := node_name(grammar, rule)) in others:
            while label in others or label in names:
                label += "_"
            yield replace(rule, shape=replace(rule.shape, label=label))


def _with_collapse_settled(analysis: FieldAnalysis, rule: Rule) -> Rule:
    """A rule that never has one child must not begin to collapse when its literals go.

    An inlined start symbol that always has one child needs no class of its own.
    """
    collapses = rule.shape.collapse and 1 in analysis.sizes_of(rule)
    if rule.shape.inline and rule.lhs == analysis.grammar.start:
        collapses |= analysis.sizes_of(rule) == {1}
    return replace(rule, shape=replace(rule.shape, collapse=collapses))


def _constants(grammar: Grammar) -> set[SymbolId]:
    """Literals, the end of input, and rules that are always empty, as Yacc's mid-rule actions."""
    literals = {t for t in grammar.terminals if _is_literal(grammar, t)}
    sizes = Counter(rule.lhs for rule in grammar.rules)
    empty = {r.lhs for r in grammar.rules if sizes[r.lhs] == 1 and not (r.rhs or r.shape.label)}
    return literals | empty | {t for t in [grammar.lexer.end_token] if t is not None}


def _is_literal(grammar: Grammar, terminal: SymbolId) -> bool:
    symbol = grammar.symbols[terminal]
    return symbol.anonymous and not symbol.patterns


def _with_rules(grammar: Grammar, changed: Iterable[Rule]) -> Grammar:
    new = {rule.number: rule for rule in changed}
    return replace(grammar, rules=tuple(new.get(rule.number, rule) for rule in grammar.rules))


class _Namer:
    def __init__(self, grammar: Grammar, constants: set[SymbolId]) -> None:
        self._grammar, self._constants = grammar, constants
        self.analysis, self._nullable = FieldAnalysis(grammar), Analysis(grammar).nullable
        self.mingled: set[SymbolId] = set()
        """The inlined symbols whose children are left unnamed beside those of others."""
        self._inlined = {rule.lhs for rule in grammar.rules if rule.shape.inline}
        self._parts: defaultdict[SymbolId, set[SymbolId]] = defaultdict(set)
        for rule in grammar.rules:
            self._parts[rule.lhs].update(
                rule.rhs[i] for i in shown_indices(rule) if is_unnamed(rule, i)
            )

    def rules_of(self, node: NodeType) -> list[Rule]:
        rules = [self._grammar.rules[number] for number in node.rules]
        rows = [[i for i in shown_indices(rule) if self._adds_unnamed(rule, i)] for rule in rules]
        spelt = [[rule.rhs[i] for i in row] for rule, row in zip(rules, rows, strict=True)]
        if any(rule.shape.inline or rule.shape.collapse for rule in rules):
            self._mingle(spelt)
            return rules  # their children can end up in another node
        longest = max(spelt, key=len)
        places = [_embedding(symbols, longest) for symbols in spelt]
        fits = all(len(found) == len(row) for found, row in zip(places, rows, strict=True))
        if not fits or any(self._leaks(rule, i) for rule in rules for i in shown_indices(rule)):
            self._mingle(spelt)
            return self._trimmed(rules, rows, spelt)
        names = self._slot_names(node, rules, longest, places)
        return [
            with_names(
                replace(rule, shape=replace(rule.shape, blanks=())),
                {index: names[slot] for index, slot in zip(row, slots, strict=True)},
            )
            for rule, row, slots in zip(rules, rows, places, strict=True)
        ]

    def _mingle(self, spelt: list[list[SymbolId]]) -> None:
        symbols = {symbol for row in spelt for symbol in row} - self._constants
        if len(symbols) > 1 or any(sum(s in symbols for s in row) > 1 for row in spelt):
            self.mingled |= self._within(symbols & self._inlined, self._inlined.__contains__)

    def _within(self, symbols: set[SymbolId], opens: Callable[[SymbolId], bool]) -> set[SymbolId]:
        """The symbols, and the unnamed parts of those that can be opened, at any depth."""
        found, todo = set(symbols), list(symbols)
        while todo:
            if opens(inner := todo.pop()):
                todo += self._parts[inner] - found
                found |= self._parts[inner]
        return found

    def _has_unnamed(self, symbol: SymbolId, name: str) -> bool:
        return any(field.name == UNNAMED for field in self.analysis.fields_under(symbol, name))

    def _adds_unnamed(self, rule: Rule, index: int) -> bool:
        return is_unnamed(rule, index) and self._has_unnamed(rule.rhs[index], UNNAMED)

    def _leaks(self, rule: Rule, index: int) -> bool:
        """Whether some children of this symbol would not take its name."""
        return self._has_unnamed(rule.rhs[index], "any")

    def _trimmed(
        self, rules: list[Rule], rows: list[list[int]], spelt: list[list[SymbolId]]
    ) -> list[Rule]:
        """Without the literals that all the alternatives begin or end with."""
        dropped: list[list[int]] = [[] for _ in rules]
        for end in 0, -1:
            while all(spelt) and {s[end] for s in spelt} == {spelt[0][end]} & self._constants:
                for symbols, row, indices in zip(spelt, rows, dropped, strict=True):
                    del symbols[end]
                    indices.append(row.pop(end))
        return [with_names(r, dict.fromkeys(d, DROP)) for r, d in zip(rules, dropped, strict=True)]

    def _slot_names(
        self, node: NodeType, rules: list[Rule], longest: list[SymbolId], places: list[list[int]]
    ) -> list[str | None]:
        """For each unnamed child of the longest alternative."""
        users = [frozenset(n for n, p in enumerate(places) if s in p) for s in range(len(longest))]
        telling = self._constants | self._nullable
        told = {users[slot] for slot, symbol in enumerate(longest) if symbol not in telling}
        told |= {frozenset(range(len(rules))), *self._users_of_names(rules)}
        stems: dict[int, str] = {}
        for slot, symbol in enumerate(longest):
            if symbol not in self._constants or users[slot] not in told:
                stems[slot] = self._stem(symbol)
                told |= {users[slot]} if symbol in self._constants else set()
        lists = {slot for slot in stems if self._is_list(longest[slot])}
        joined: dict[int, int] = {}
        for left, right in pairwise(stems):  # `x ("," x)*` is one list
            one, many = (right, left) if left in lists else (left, right)
            is_pair = right == left + 1 and stems[left] == stems[right] and left not in joined
            if is_pair and one not in lists and many in lists and users[many] <= users[one]:
                joined[right] = left
        lists |= set(joined.values())
        wanted = {s: _plural(n) if s in lists else n for s, n in stems.items() if s not in joined}
        taken = Namespace([*RESERVED_FIELDS, *(field.name for field in node.fields)])
        totals, seen, names = Counter(wanted.values()), [], {}
        for slot, name in wanted.items():
            seen.append(name)
            names[slot] = taken.add(f"{name}{seen.count(name)}" if totals[name] > 1 else name)
        return [names.get(joined.get(slot, slot), DROP) for slot in range(len(longest))]

    def _users_of_names(self, rules: list[Rule]) -> Iterable[frozenset[int]]:
        """For each name that is sure to show when a rule has it, the rules that have it."""
        users: defaultdict[str, set[int]] = defaultdict(set)
        unsure = {UNNAMED}
        for number, rule in enumerate(rules):
            for index in shown_indices(rule):
                name = child_name(self._grammar, rule, index, UNNAMED)
                users[name].add(number)
                if rule.rhs[index] in self._nullable:
                    unsure.add(name)
        return (frozenset(numbers) for name, numbers in users.items() if name not in unsure)

    def _is_list(self, symbol: SymbolId) -> bool:
        fields = self.analysis.fields_under(symbol) if self._grammar.symbols[symbol].helper else ()
        return any(field.name == UNNAMED and field.cardinality == "many" for field in fields)

    def _stem(self, symbol: SymbolId) -> str:
        """A helper is called after the one symbol in it."""
        symbols = self._grammar.symbols
        found = self._within({symbol}, lambda inner: symbols[inner].helper)
        named = [symbols[inner] for inner in found if not symbols[inner].helper]
        if len(named) != 1:
            return "item"
        if not named[0].anonymous:
            return snake_case(named[0].name) or "child"
        text = next(iter(named[0].literals), "")
        sign = unicodedata.name(text, "") if len(text) == 1 else ""
        return snake_case(text) or snake_case(sign.removesuffix(" SIGN")) or "token"


def _embedding(short: Sequence[SymbolId], long: Sequence[SymbolId]) -> list[int]:
    """The leftmost places of as many of the first symbols of `short` as `long` has in order."""
    places: list[int] = []
    for place, symbol in enumerate(long):
        if len(places) < len(short) and short[len(places)] == symbol:
            places.append(place)
    return places


def _plural(noun: str) -> str:
    if noun.endswith("y") and noun[-2:-1] not in "aeiou":
        return f"{noun[:-1]}ies"
    return noun + ("ren" if noun == "child" else "es" if noun.endswith(("s", "x", "h")) else "s")
