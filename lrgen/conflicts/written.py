"""From plain rules back to the rules and alternatives that the user wrote."""

from __future__ import annotations

from functools import cached_property

from lrgen.grammar.digraph import digraph
from lrgen.grammar.model import Grammar, Rule, RuleId, SymbolId


def written_name(grammar: Grammar, number: RuleId) -> str:
    """The name of the user's rule that a plain rule comes from."""
    rule = grammar.rules[number]
    return rule.origin.rule if rule.origin else grammar.names[rule.lhs]


class WrittenRules:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._firsts: dict[object, RuleId] = {}
        self._names: dict[SymbolId, str] = {}
        """Of the symbols that stand for a user's rule, or for a precedence level of one."""
        for rule in grammar.rules[1:]:
            self._firsts.setdefault(self._key(rule), rule.number)
            if not (grammar.symbols[rule.lhs].helper and rule.shape.inline):
                self._names[rule.lhs] = self.name(rule.number)

    def __len__(self) -> int:
        return len(set(self._names.values()))

    def name(self, rule: RuleId) -> str:
        return written_name(self._grammar, rule)

    def symbol_name(self, symbol: SymbolId) -> str:
        return self._names.get(symbol) or self._grammar.names[symbol]

    def is_own(self, symbol: SymbolId) -> bool:
        """Whether it is a user's rule, and not a token or a piece of EBNF."""
        return symbol in self._names

    def first_of(self, rule: Rule) -> RuleId:
        """The first of the plain rules that the same alternative became."""
        return self._firsts[self._key(rule)]

    def party(self, rule: Rule) -> RuleId:
        """As `first_of`, but a piece of EBNF that several alternatives share stands for itself."""
        return self._shared.get(rule.lhs) or self.first_of(rule)

    def party_name(self, number: RuleId) -> str:
        rule = self._grammar.rules[number]
        return self._grammar.names[rule.lhs] if rule.lhs in self._shared else self.name(number)

    @cached_property
    def _shared(self) -> dict[SymbolId, RuleId]:
        """Those pieces, each with one of its rules."""
        grammar = self._grammar
        around: list[set[SymbolId]] = [set() for _ in grammar.symbols]
        users = [0] * len(around)
        pieces = {r.lhs: r.number for r in grammar.rules[1:] if not self.is_own(r.lhs)}
        for rule in grammar.rules[1:]:
            for piece in filter(pieces.__contains__, rule.rhs):
                if rule.lhs in pieces:
                    around[piece].add(rule.lhs)
                else:
                    users[piece] |= 1 << self.first_of(rule)
        users = digraph(around, users)
        return {piece: rule for piece, rule in pieces.items() if users[piece].bit_count() > 1}

    @cached_property
    def first_of_start(self) -> RuleId:
        return next(rule.number for rule in self._grammar.rules if rule.lhs == self._grammar.start)

    def is_operator(self, rule: Rule) -> bool:
        """Whether it is a left-recursive alternative, where those have a precedence."""
        return bool(rule.origin) and rule.rhs[:1] == (rule.lhs,) and self.is_own(rule.lhs)

    def ends_with_operand(self, rule: Rule) -> bool:
        last = rule.rhs[-1] if rule.rhs else None
        return self.is_own(rule.lhs) and self._names.get(last or 0) == self._names[rule.lhs]

    def _key(self, rule: Rule) -> object:
        if rule.origin:
            return rule.origin.rule, rule.origin.alternative
        return (rule.lhs, rule.span.start) if rule.span else rule.number
