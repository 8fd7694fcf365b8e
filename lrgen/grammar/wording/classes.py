"""The sets of tokens that a syntax error sums up in a word, such as "an expression"."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

from lrgen.grammar.digraph import mask_of, members_of
from lrgen.grammar.model import SymbolId
from lrgen.grammar.wording.facts import RuleFacts
from lrgen.grammar.wording.spellings import noun_for

_FEWEST = 3
"""Fewer tokens are listed, unless the grammar gives their rule a display name."""
_EXPRESSION = "an expression"
_GIVEN, _FAMILIAR, _OPERATORS, _OTHER = range(4)


class TokenClass(NamedTuple):
    name: str
    members: int
    after: int
    """The terminals that it can follow, with the end of input for the start."""
    least: int
    """How many of the members must be expected."""
    fresh: int
    """How many of those must be in no class that is already named."""


def token_classes(facts: RuleFacts) -> list[TokenClass]:
    """A rule's class is its FIRST set. Display names go first, and within a rank the largest."""
    grammar, first, before = facts.grammar, facts.forwards.first, facts.backwards.follow
    writable = ~(1 << grammar.error_token) if grammar.error_token else -1
    expressions = _expressions(facts)
    users = Counter(
        s for _, s in {(r.lhs, s) for r in facts.rules[1:] for s in r.rhs if s != r.lhs}
    )
    ranked: list[tuple[tuple[int, ...], TokenClass]] = []
    for lhs, rules in facts.rules_of.items():
        symbol, members = grammar.symbols[lhs], first[lhs] & writable
        name = symbol.display or expressions.get(lhs) or noun_for(symbol.name)
        is_apt = not (symbol.helper or lhs in facts.forwards.nullable) and name
        size, fresh = members.bit_count(), 1 if symbol.display else _FEWEST
        if size >= fresh and (symbol.display or is_apt):
            is_familiar = lhs in expressions or name == "a statement"
            rank = _GIVEN if symbol.display else _FAMILIAR if is_familiar else _OTHER
            is_list = name.endswith(("list", "s")) and any(lhs in rule.rhs for rule in rules)
            key = rank, -size, is_list, -users[lhs], len(name)
            ranked.append((key, TokenClass(name, members, before[lhs], size, fresh)))
    operators = after = 0
    for left, operator in _infix_operators(facts, expressions):
        operators, after = operators | first[operator], after | facts.backwards.first[left]
    operators &= writable & ~facts.separators
    if (size := operators.bit_count()) >= _FEWEST:
        # Where only some are expected, one such as `in` may be wanted for its other part.
        plain = operators & ~mask_of(facts.part_enders())
        for members, least in (operators, size), (plain, max(_FEWEST, size // 3)):
            found = TokenClass("an operator", members, after, least, _FEWEST)
            ranked.append(((_OPERATORS, -least), found))
    classes, covered = [], defaultdict[tuple[int, int], int](int)
    for _, found in sorted(ranked):
        if found.after & ~covered[found.members, found.least]:
            covered[found.members, found.least] |= found.after
            classes.append(found)
    return classes


def _expressions(facts: RuleFacts) -> dict[SymbolId, str]:
    """The levels of a grammar's expressions, such as `term` and `factor`, go by one name."""
    grammar, units, first = facts.grammar, facts.units, facts.forwards.first
    nouns = {lhs: noun_for(grammar.names[lhs]) for lhs in facts.rules_of}
    named = mask_of(lhs for lhs, noun in nouns.items() if noun in (_EXPRESSION, "an E"))
    roots = set(members_of(named))
    for rule in facts.rules:
        if len(rule.rhs) == 3 and grammar.is_terminal(rule.rhs[0]):
            inner = rule.rhs[1]
            if units[inner] >> rule.lhs & 1 and units[inner] & named:
                roots.add(inner)
    return {
        level: grammar.symbols[root].display or _EXPRESSION
        for root in sorted(roots)
        for level in members_of(units[root])
        if 2 * first[level].bit_count() > first[root].bit_count()
    }


def _infix_operators(
    facts: RuleFacts, levels: Collection[SymbolId]
) -> Iterator[tuple[SymbolId, SymbolId]]:
    """Each left operand with its operator, from `e: e "+" t` and from `e: t ("+" t)*`."""
    grammar, units, first = facts.grammar, facts.units, facts.forwards.first
    adjacent = {pair for rule in facts.rules for pair in pairwise(rule.rhs)}

    def is_operand(symbol: SymbolId, lhs: SymbolId) -> bool:
        is_related = units[lhs] >> symbol & 1 or units[symbol] >> lhs & 1
        return bool(is_related) and not grammar.is_terminal(symbol)

    def is_operator(symbol: SymbolId) -> bool:
        """Under a rule such as `and: "&&" | and NEWLINE`, nothing else is recursive."""
        return not facts.recursive_below[symbol] & ~(1 << symbol)

    for rule in facts.rules:
        lhs, solid = rule.lhs, facts.solid(rule)
        if len(solid) == 3 and is_operand(solid[0], lhs) and is_operand(solid[2], lhs):
            repeats = (units[solid[0]] | units[solid[2]]) >> lhs & 1
            if (repeats or lhs in levels) and is_operator(solid[1]):
                yield solid[0], solid[1]
        elif lhs in rule.rhs and len(rest := [symbol for symbol in solid if symbol != lhs]) == 2:
            operator, operand = rest
            nests = facts.recursive_below[operand] >> lhs & 1 and first[operand].bit_count() > 1
            is_level = operand in levels or not levels
            if nests and is_level and (operand, lhs) in adjacent and is_operator(operator):
                yield operand, operator
