"""Dropping the literals of inlined rules that tell nothing, such as the commas of a list."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from lrgen.grammar.fields import UNNAMED, FieldAnalysis
from lrgen.grammar.model import NAMELESS, Grammar, Rule, SymbolId
from lrgen.grammar.naming import node_name

DROP = None
"""In place of a child's new name."""


def with_names(rule: Rule, names: dict[int, str | None]) -> Rule:
    old = rule.shape.roles or (UNNAMED,) * len(rule.rhs)
    roles = tuple(names.get(index) or role for index, role in enumerate(old))
    dropped = sorted({*rule.shape.dropped, *(i for i, name in names.items() if name is DROP)})
    shape = replace(rule.shape, roles=roles if any(roles) else (), dropped=tuple(dropped))
    return replace(rule, shape=shape)


def shown_indices(rule: Rule) -> list[int]:
    return [index for index in range(len(rule.rhs)) if index not in rule.shape.dropped]


def is_unnamed(rule: Rule, index: int) -> bool:
    return not rule.shape.roles or rule.shape.roles[index] in (UNNAMED, NAMELESS)


def without_separators(
    analysis: FieldAnalysis, grammar: Grammar, constants: set[SymbolId]
) -> Iterable[Rule]:
    """The inlined rules whose literals are the same in every round, without those literals."""

    def literals(rule: Rule) -> list[int]:
        return [i for i in shown_indices(rule) if is_unnamed(rule, i) and rule.rhs[i] in constants]

    def others(rule: Rule) -> list[int]:
        return [
            i for i in shown_indices(rule) if i not in literals(rule) and rule.rhs[i] != rule.lhs
        ]

    def are_redundant(rules: Sequence[Rule]) -> bool:
        repeats = any(rule.lhs in rule.rhs for rule in rules)
        patterns = set()
        for rule in rules:
            unnamed = [i for i in others(rule) if is_unnamed(rule, i)]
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
    return [with_names(rule, dict.fromkeys(literals(rule), DROP)) for rule in rules]
