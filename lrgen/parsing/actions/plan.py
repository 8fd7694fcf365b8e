"""A grammar's shapes and the user's actions, resolved once into what the machines read."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

from lrgen import native
from lrgen.base import parts
from lrgen.base.diagnostics import Span, did_you_mean
from lrgen.base.errors import UsageError, left_out
from lrgen.grammar.model import Grammar, Rule
from lrgen.grammar.naming import child_name, node_name
from lrgen.parsing.actions.keywords import keyword_call
from lrgen.parsing.actions.lookup import (
    SemanticAction,
    action_for,
    is_located,
    place_error,
    without_marks,
)
from lrgen.parsing.actions.misspellings import warn_of_misspellings
from lrgen.parsing.actions.signature import check_signatures
from lrgen.parsing.actions.visitors import Transformer, actions_of
from lrgen.trees.named import list_flags
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

KEEP, DROP, BLANK = range(3)
"""The steps that make a rule's shown children: one for each symbol, and one for each None."""

INLINE, COLLAPSE, LOCATED, DEFERRED = 1, 2, 4, 8
"""A token is deferred if some rule drops it: only its parent's rule tells whether it shows."""

OUTER = "\0"
"""The role of a child that takes the name of the inlined phrase around it."""


class Plan:
    def __init__(self, grammar: Grammar, given: object, keep_skipped: bool = False) -> None:
        self.grammar = grammar
        actions = written = actions_of(given)
        if parts.VALUES:
            written = without_marks(actions)
        if isinstance(written, Mapping):
            _check_keys(grammar, written)
        self.symbols = [node_name(grammar, rule) for rule in grammar.rules]
        rules = [action_for(actions, symbol) for symbol in self.symbols]
        self.token_actions = tuple(action_for(actions, grammar.names[t]) for t in grammar.terminals)
        named = ((name, action_for(actions, name)) for name in grammar.lexer.names_of_skips)
        self.skip_actions = {name: action for name, action in named if action}
        if parts.VALUES and not isinstance(written, Mapping):
            warn_of_misspellings(written, _action_names(grammar))
        found = self.skip_actions or any(a is not None for a in (*rules, *self.token_actions))
        if not found and not isinstance(written, Mapping | Transformer):
            message = f"this {type(written).__name__} has no method for any rule, label or token"
            hint = "actions are a mapping from names to functions, or an object with such methods"
            raise UsageError.of("bad-action", message, hint=hint)

        if parts.VALUES:
            self.on_missing = action_for(actions, "on_missing")
            """It gives the value of a token that recovery inserted."""
            check_signatures(grammar, dict(zip(self.symbols, rules, strict=True)))
            call = partial(keyword_call, partial(list_flags, grammar))
            self.keyword_calls = [*map(call, self.symbols, rules)]
            self.given_actions = rules
            self.keeps_text = [keep_skipped and action is None for action in rules]
            is_named = keep_skipped or any(self.keyword_calls)
            self.roles = [_roles(grammar, rule) for rule in grammar.rules] if is_named else []
            """For each rule, the name of each shown child. Empty if nothing needs them."""
        elif keep_skipped:
            raise left_out("keep skipped text with actions")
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

    if parts.ENGINE:

        @cached_property
        def compiled(self) -> tuple[native.engine.Plan, tuple[object, ...]]:
            """The integers and the objects that `native/binding/machine.hpp` takes."""
            from lrgen.parsing.actions.engine import compile_plan

            return compile_plan(self, OUTER)

    def skip(self, token: Token) -> None:
        """Call the action of a piece of skipped text. It gives no value."""
        if action := self.skip_actions.get(token.symbol):
            try:
                action(token if is_located(action) else token.text)
            except Exception as error:
                place_error(error, token.symbol, Span(token._source, token.start, token.end))
                raise


def _place_flag(action: SemanticAction | None) -> int:
    """Without an action, a Tree or a Token is made, and that needs the place too."""
    return LOCATED if action is None or is_located(action) else 0


def _steps(rule: Rule) -> list[int]:
    steps: list[int] = []
    for index in range(len(rule.rhs)):
        steps += [BLANK] * rule.shape.blanks.count(index)
        steps.append(DROP if index in rule.shape.dropped else KEEP)
    return steps + [BLANK] * rule.shape.blanks.count(len(rule.rhs))


def _roles(grammar: Grammar, rule: Rule) -> list[str]:
    outer, indices = OUTER if rule.shape.inline else "", iter(range(len(rule.rhs)))
    steps = [(step, 0 if step == BLANK else next(indices)) for step in _steps(rule)]
    shown = [(step, index) for step, index in steps if step != DROP]
    return [
        child_name(grammar, rule, index, outer) if step == KEEP else "" for step, index in shown
    ]


def _tree_maker(grammar: Grammar, rule: Rule) -> SemanticAction:
    symbol = node_name(grammar, rule)

    def make(span: Span, *children: Any) -> Tree:
        tree = Tree(symbol, children, rule=rule.number, start=span.start, end=span.end)
        tree._source = span.source
        return tree

    return make


def _action_names(grammar: Grammar) -> set[str]:
    shown = [
        rule for rule in grammar.rules[1:] if not rule.shape.inline or rule.lhs == grammar.start
    ]
    known = {node_name(grammar, rule) for rule in shown} | {grammar.names[r.lhs] for r in shown}
    return known.union(grammar.names[1 : grammar.terminal_count], grammar.lexer.names_of_skips)


def _check_keys(grammar: Grammar, actions: Mapping[Any, object]) -> None:
    rules, known = grammar.rules[1:], _action_names(grammar)
    for key in actions:
        if key in known or key == "on_missing":
            continue
        if any(key in (grammar.names[rule.lhs], node_name(grammar, rule)) for rule in rules):
            message = f"the action for '{key}' would never run, as that rule is inlined"
            raise UsageError.of("bad-action", message, hint="its children go to its parent")
        message = f"there is an action for {key!r}, but no rule, label or token of that name"
        raise UsageError.of("bad-action", message, hint=did_you_mean(str(key), sorted(known)))
