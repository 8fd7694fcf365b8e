"""Names for the children that a grammar leaves unnamed, so that a typed tree loses none.

A literal is dropped only if the rest of its node tells that it was there. The other children are
named after their symbols, if all the alternatives of the node fit the longest. What is left
without a name stays in order, in one field. Only shapes change, so the table is still valid.
"""

from __future__ import annotations

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from lrgen.codegen.python.typed.names import Namespace, snake_case
from lrgen.grammar.analysis import Analysis
from lrgen.grammar.fields import UNNAMED, FieldAnalysis, NodeType, child_name, node_name
from lrgen.grammar.model import NAMELESS, Grammar, Rule, SymbolId

DROP = None
"""In place of a child's new name."""


def with_implicit_names(grammar: Grammar, tagged: bool = False) -> Grammar:
    """In tagged input any terminal can be any word, so no literal is dropped."""
    constants = set() if tagged else _constants(grammar)
    analysis = FieldAnalysis(grammar)
    grammar = _with_rules(grammar, (_with_collapse_settled(analysis, r) for r in grammar.rules))
    grammar = _with_rules(grammar, _without_separators(analysis, grammar, constants))
    namer = _Namer(grammar, constants)
    nodes = namer.analysis.nodes.values()
    return _with_rules(grammar, (rule for node in nodes for rule in namer.rules_of(node)))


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


def _renamed(rule: Rule, names: dict[int, str | None]) -> Rule:
    old = rule.shape.roles or (UNNAMED,) * len(rule.rhs)
    roles = tuple(names.get(index) or role for index, role in enumerate(old))
    dropped = sorted({*rule.shape.dropped, *(i for i, name in names.items() if name is DROP)})
    shape = replace(rule.shape, roles=roles if any(roles) else (), dropped=tuple(dropped))
    return replace(rule, shape=shape)


def _shown(rule: Rule) -> list[int]:
    return [index for index in range(len(rule.rhs)) if index not in rule.shape.dropped]


def _is_unnamed(rule: Rule, index: int) -> bool:
    return not rule.shape.roles or rule.shape.roles[index] in (UNNAMED, NAMELESS)


def _without_separators(
    analysis: FieldAnalysis, grammar: Grammar, constants: set[SymbolId]
) -> Iterable[Rule]:
    """The inlined rules whose literals are the same in every round, without those literals."""

    def literals(rule: Rule) -> list[int]:
        return [i for i in _shown(rule) if _is_unnamed(rule, i) and rule.rhs[i] in constants]

    def others(rule: Rule) -> list[int]:
        return [i for i in _shown(rule) if i not in literals(rule) and rule.rhs[i] != rule.lhs]

    def are_redundant(rules: Sequence[Rule]) -> bool:
        repeats = any(rule.lhs in rule.rhs for rule in rules)
        patterns = set()
        for rule in rules:
            unnamed = [i for i in others(rule) if _is_unnamed(rule, i)]
            if not all(analysis.is_one_child(rule.rhs[i]) for i in unnamed):
                return False
            marks = (rule.rhs[i] * (i not in unnamed) for i in sorted(literals(rule) + unnamed))
            patterns.add((rule.lhs in rule.rhs, tuple(marks)))
        return len(patterns) == len(dict(patterns)) and (all if repeats else any)(
            map(others, rules)
        )

    inlined: defaultdict[SymbolId, list[Rule]] = defaultdict(list)
    for rule in grammar.rules:
        if rule.shape.inline and rule.lhs != grammar.start:
            inlined[rule.lhs].append(rule)
    contents = {
        symbol: frozenset(rule.rhs[i] for rule in rules for i in others(rule))
        for symbol, rules in inlined.items()
        if are_redundant(rules)
    }
    # In `x ("+" x)+ | x ("-" x)+`, only the separators tell the alternatives apart.
    first_of: dict[object, Rule] = {}
    needed: set[SymbolId] = set()
    for rule in grammar.rules:
        key = node_name(grammar, rule), rule.shape, tuple(contents.get(s, s) for s in rule.rhs)
        twins = zip(first_of.setdefault(key, rule).rhs, rule.rhs, strict=True)
        needed.update(symbol for pair in twins if pair[0] != pair[1] for symbol in pair)
    rules = (rule for symbol in contents.keys() - needed for rule in inlined[symbol])
    return [_renamed(rule, dict.fromkeys(literals(rule), DROP)) for rule in rules]


class _Namer:
    def __init__(self, grammar: Grammar, constants: set[SymbolId]) -> None:
        self._grammar, self._constants = grammar, constants
        self.analysis, self._nullable = FieldAnalysis(grammar), Analysis(grammar).nullable
        self._parts: defaultdict[SymbolId, set[SymbolId]] = defaultdict(set)
        for rule in grammar.rules:
            self._parts[rule.lhs].update(rule.rhs[i] for i in _shown(rule) if _is_unnamed(rule, i))

    def rules_of(self, node: NodeType) -> list[Rule]:
        rules = [self._grammar.rules[number] for number in node.rules]
        if any(rule.shape.inline or rule.shape.collapse for rule in rules):
            return rules  # their children can end up in another node
        rows = [[i for i in _shown(rule) if self._adds_unnamed(rule, i)] for rule in rules]
        spelt = [[rule.rhs[i] for i in row] for rule, row in zip(rules, rows, strict=True)]
        longest = max(spelt, key=len)
        places = [_embedding(symbols, longest) for symbols in spelt]
        fits = all(len(found) == len(row) for found, row in zip(places, rows, strict=True))
        if not fits or any(self._leaks(rule, i) for rule in rules for i in _shown(rule)):
            return self._trimmed(rules, rows, spelt)
        names = self._slot_names(node, rules, longest, places)
        return [
            _renamed(
                replace(rule, shape=replace(rule.shape, blanks=())),
                {index: names[slot] for index, slot in zip(row, slots, strict=True)},
            )
            for rule, row, slots in zip(rules, rows, places, strict=True)
        ]

    def _has_unnamed(self, symbol: SymbolId, name: str) -> bool:
        return any(field.name == UNNAMED for field in self.analysis.fields_under(symbol, name))

    def _adds_unnamed(self, rule: Rule, index: int) -> bool:
        return _is_unnamed(rule, index) and self._has_unnamed(rule.rhs[index], UNNAMED)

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
        return [_renamed(r, dict.fromkeys(d, DROP)) for r, d in zip(rules, dropped, strict=True)]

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
        joined = {  # `x ("," x)*` is one list
            right: left
            for left, right in pairwise(stems)
            if right == left + 1 and stems[left] == stems[right] and len({left, right} & lists) == 1
        }
        joined = {right: left for right, left in joined.items() if left not in joined}
        lists |= set(joined.values())
        wanted = {s: _plural(n) if s in lists else n for s, n in stems.items() if s not in joined}
        taken, totals, seen = Namespace(f.name for f in node.fields), Counter(wanted.values()), []
        names = {}
        for slot, name in wanted.items():
            seen.append(name)
            names[slot] = taken.add(f"{name}{seen.count(name)}" if totals[name] > 1 else name)
        return [names.get(joined.get(slot, slot), DROP) for slot in range(len(longest))]

    def _users_of_names(self, rules: list[Rule]) -> Iterable[frozenset[int]]:
        """For each name that is sure to show when a rule has it, the rules that have it."""
        users: defaultdict[str, set[int]] = defaultdict(set)
        unsure = {UNNAMED}
        for number, rule in enumerate(rules):
            for index in _shown(rule):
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
        symbols, found, todo = self._grammar.symbols, {symbol}, [symbol]
        while todo:
            if symbols[inner := todo.pop()].helper:
                todo += self._parts[inner] - found
                found |= self._parts[inner]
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
