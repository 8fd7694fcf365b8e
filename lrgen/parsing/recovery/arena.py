"""The arena of a recovered tree.

Its grammar has a further rule for each new kind of record. So all that works on trees works on it.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from lrgen.base import parts
from lrgen.grammar.model import Grammar, Rule, RuleId, Symbol, SymbolId
from lrgen.trees.arena import RULE, Node, Records
from lrgen.trees.tokens import TokenList
from lrgen.trees.tree import Arena, Tree

ADDED_SYMBOLS = ("error", "missing", "unknown")


class AddedRule(NamedTuple):
    number: RuleId
    """Of the user's rule that it widens, or 0."""
    lhs: SymbolId
    rhs: tuple[SymbolId, ...]
    moved: tuple[int, ...] = ()
    """For each symbol of the user's rule, its index in this one."""


class Grafted(NamedTuple):
    words: TokenList
    records: Records
    root: Node
    rules: list[AddedRule]


@dataclass(frozen=True, slots=True, eq=False)
class RepairedArena(Arena):
    """A phrase with errors among its children has the number of the user's rule."""

    added: list[AddedRule] = field(default_factory=list)
    if parts.VALUES:
        samples: dict[str, str] = field(default_factory=dict)
        """By name, the text that actions get for a missing token."""

    def tree(self, node: Node, *arguments: Any, **options: Any) -> Tree:
        tree = Arena.tree(self, node, *arguments, **options)
        tree.rule = self.grammar.rules[self.records[node + RULE]].number or None
        return tree


def repaired_arena(grammar: Grammar, grafted: Grafted, keep_skipped: bool) -> RepairedArena:
    words, records, _, added = grafted
    symbols = (*grammar.symbols, *map(Symbol, ADDED_SYMBOLS))
    rules = (*grammar.rules, *(_widened(grammar, *rule) for rule in added))
    grammar = replace(grammar, symbols=symbols, rules=rules)
    return RepairedArena(grammar, words, records, keep_skipped, added=added)


def _widened(
    grammar: Grammar, number: RuleId, lhs: int, rhs: tuple[int, ...], moved: tuple[int, ...]
) -> Rule:
    """The rule with errors among its symbols. Neither they nor a missing token are dropped."""
    if not number:
        return Rule(0, lhs, rhs)
    rule = grammar.rules[number]
    shape, ends = rule.shape, [*moved, len(rhs)]
    roles = dict(zip(moved, shape.roles, strict=False))
    shape = replace(
        shape,
        dropped=tuple(moved[i] for i in shape.dropped if rhs[moved[i]] == rule.rhs[i]),
        blanks=tuple(ends[i] for i in shape.blanks),
        roles=tuple(roles.get(i, "") for i in range(len(rhs))) if roles else (),
    )
    return replace(rule, rhs=rhs, head=moved[rule.head] if moved else 0, shape=shape)
