"""A grammar's shapes and the user's actions, resolved once into what the machines read."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from lrgen import native
from lrgen.base.diagnostics import Span, did_you_mean
from lrgen.base.errors import UsageError
from lrgen.grammar.model import Grammar, Rule
from lrgen.lr.rows import Rows, int_array
from lrgen.parsing.actions.lookup import SemanticAction, action_for, is_located
from lrgen.parsing.actions.visitors import Transformer, actions_of
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

KEEP, DROP, BLANK = range(3)
"""The steps that make a rule's shown children: one for each symbol, and one for each None."""

INLINE, COLLAPSE, LOCATED, DEFERRED = 1, 2, 4, 8
"""A token is deferred if some rule drops it: only its parent's rule tells whether it shows."""


class Plan:
    def __init__(self, grammar: Grammar, given: object) -> None:
        self.grammar, actions = grammar, actions_of(given)
        if isinstance(actions, Mapping):
            _check_keys(grammar, actions)
        rules = [action_for(actions, _symbol(grammar, rule)) for rule in grammar.rules]
        self.token_actions = tuple(action_for(actions, grammar.names[t]) for t in grammar.terminals)
        named = ((name, action_for(actions, name)) for name in grammar.lexer.names_of_skips)
        self.skip_actions = {name: action for name, action in named if action}
        found = self.skip_actions or any(a is not None for a in (*rules, *self.token_actions))
        if not found and not isinstance(actions, Mapping | Transformer):
            message = f"this {type(actions).__name__} has no method for any rule, label or token"
            hint = "actions are a mapping from names to functions, or an object with such methods"
            raise UsageError.of("bad-action", message, hint=hint)

        self.has_empty_rule = not all(rule.rhs for rule in grammar.rules)
        self.steps = [_steps(rule) for rule in grammar.rules]
        self.rule_actions = tuple(
            _tree_maker(grammar, rule) if action is None else action
            for rule, action in zip(grammar.rules, rules, strict=True)
        )
        self.rule_flags = [
            INLINE * rule.shape.inline | COLLAPSE * rule.shape.collapse | _place_flag(action)
            for rule, action in zip(grammar.rules, rules, strict=True)
        ]
        dropped = {rule.rhs[index] for rule in grammar.rules for index in rule.shape.dropped}
        self.token_flags = [
            DEFERRED * (terminal in dropped) | _place_flag(action)
            for terminal, action in enumerate(self.token_actions)
        ]

    @cached_property
    def compiled(self) -> tuple[native.engine.Plan, tuple[object, ...]]:
        """The integers and the objects that `native/binding/machine.hpp` takes."""
        flags = int_array(self.rule_flags), int_array(self.token_flags)
        anonymous = tuple(symbol.anonymous for symbol in self.grammar.symbols)
        calls = (self.rule_actions, self.token_actions, self.grammar.names, anonymous, Token, Span)
        rows = Rows(self.steps), Rows(rule.rhs for rule in self.grammar.rules)
        return native.engine.Plan(rows[0].to_native(), rows[1].to_native(), *flags), calls


def _symbol(grammar: Grammar, rule: Rule) -> str:
    return rule.shape.label or grammar.names[rule.lhs]


def _place_flag(action: SemanticAction | None) -> int:
    """Without an action, a Tree or a Token is made, and that needs the place too."""
    return LOCATED if action is None or is_located(action) else 0


def _steps(rule: Rule) -> list[int]:
    steps: list[int] = []
    for index in range(len(rule.rhs)):
        steps += [BLANK] * rule.shape.blanks.count(index)
        steps.append(DROP if index in rule.shape.dropped else KEEP)
    return steps + [BLANK] * rule.shape.blanks.count(len(rule.rhs))


def _tree_maker(grammar: Grammar, rule: Rule) -> SemanticAction:
    symbol = _symbol(grammar, rule)

    def make(span: Span, *children: Any) -> Tree:
        return Tree(symbol, children, rule=rule.number, start=span.start, end=span.end)

    return make


def _check_keys(grammar: Grammar, actions: Mapping[Any, object]) -> None:
    rules = grammar.rules[1:]
    shown = [rule for rule in rules if not rule.shape.inline or rule.lhs == grammar.start]
    known = {_symbol(grammar, rule) for rule in shown} | {grammar.names[r.lhs] for r in shown}
    known.update(grammar.names[1 : grammar.terminal_count], grammar.lexer.names_of_skips)
    for key in actions:
        if key in known:
            continue
        if any(key in (grammar.names[rule.lhs], _symbol(grammar, rule)) for rule in rules):
            message = f"the action for '{key}' would never run, as that rule is inlined"
            raise UsageError.of("bad-action", message, hint="its children go to its parent")
        message = f"there is an action for {key!r}, but no rule, label or token of that name"
        raise UsageError.of("bad-action", message, hint=did_you_mean(str(key), sorted(known)))
