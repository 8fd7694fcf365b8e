"""What symbols and rules are called in reports for people. JSON keeps the grammar's own names.

A Yacc token goes by its alias, such as `"<="`, and a mid-rule action by its code, not by `$@1`.
"""

from __future__ import annotations

import json
from collections.abc import Iterable

from lrgen.base.diagnostics import printable, text_at
from lrgen.grammar.mid_rule import host_rule, is_mid_rule_action
from lrgen.grammar.model import END, Grammar, RuleId, SymbolId

_LONGEST_CODE = 28
_AND_SO_ON = " ... }"


def display_name(grammar: Grammar, name: str) -> str:
    """A symbol as it stands in a sentence, a rule or a tree. Any other name comes back as it is."""
    if (number := grammar.ids.get(name)) is None:
        return name
    symbol = grammar.symbols[number]
    if is_mid_rule_action(grammar, number):
        return _code(grammar, number)
    if grammar.lexer.names_first and not symbol.anonymous and len(symbol.literals) == 1:
        return printable(json.dumps(symbol.literals[0], ensure_ascii=False))
    return name


def display_sentence(grammar: Grammar, names: Iterable[str]) -> list[str]:
    return [display_name(grammar, name) for name in names]


def display_rule(grammar: Grammar, number: RuleId) -> str:
    """`A → b C`. For a mid-rule action, the rule that it stands in."""
    rule = grammar.rules[number]
    rule = host_rule(grammar, rule.lhs) or rule
    lhs, *rhs = display_sentence(grammar, (grammar.names[s] for s in (rule.lhs, *rule.rhs)))
    return f"{lhs} → {' '.join(rhs) or 'ε'}"


def describe_symbol(grammar: Grammar, symbol: SymbolId) -> str:
    """A symbol in running text: `the end of input`, `the action { f(); } in expr on line 3`."""
    if symbol == END:
        return "the end of input"
    name = display_name(grammar, grammar.names[symbol])
    if (host := host_rule(grammar, symbol)) is None:
        return name
    span = grammar.symbols[symbol].span
    line = f" on line {span.line}" if span else ""
    return f"the action {name} in {grammar.names[host.lhs]}{line}"


def _code(grammar: Grammar, symbol: SymbolId) -> str:
    """The start of the action's code. A saved table has none."""
    span = grammar.symbols[symbol].span
    code = " ".join(text_at(span).split()) if span else "{ ... }"
    if len(code) > _LONGEST_CODE:
        code = code[: _LONGEST_CODE - len(_AND_SO_ON) + 1].rsplit(" ", 1)[0] + _AND_SO_ON
    return printable(code)
