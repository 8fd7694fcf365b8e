"""Running semantic actions on shifts and reductions. `native/binding/machine.hpp` is the twin."""

from __future__ import annotations

from typing import Any

from lrgen.base import parts
from lrgen.base.diagnostics import Span
from lrgen.grammar.model import RuleId, SymbolId
from lrgen.parsing.actions.children import ChildValue, InlinedChildren, TextKeeper, only_child
from lrgen.parsing.actions.lookup import place_error
from lrgen.parsing.actions.plan import BLANK, COLLAPSE, DEFERRED, INLINE, KEEP, LOCATED, Plan
from lrgen.trees.arena import CHILDREN, RULE, Node, Records, size_of
from lrgen.trees.tokens import Token, TokenList
from lrgen.trees.tree import Arena


class _Inlined(list[Any]):
    """The values of an inlined phrase. They nest, and are flattened once, by who uses them."""


class _Waiting(tuple[SymbolId, int]):
    """The terminal and the position of a token that has no value yet."""


class Machine:
    def __init__(self, plan: Plan, tokens: TokenList) -> None:
        self._plan, self._tokens, self._rules = plan, tokens, plan.grammar.rules
        self._values: list[Any] = []
        self._starts: list[int] = []  # offsets; -1 for an empty phrase
        self._end, self._last_rule = (tokens.extent or (0,))[0], 0
        self._arena = Arena(plan.grammar, tokens, ())
        if parts.VALUES:
            self._keeper = TextKeeper(self._arena) if any(plan.keeps_text) else None

    def shift(self, terminal: SymbolId, position: int) -> None:
        if self._plan.skip_actions:
            self._skip_to(self._tokens.starts[position])
        if parts.VALUES and self._keeper:
            self._keeper.shift(terminal, position)
        deferred = self._plan.token_flags[terminal] & DEFERRED
        self._values.append(
            _Waiting((terminal, position)) if deferred else self._evaluate_token(terminal, position)
        )
        self._starts.append(self._tokens.starts[position])
        self._end = self._tokens.ends[position]

    def reduce(self, rule: RuleId) -> None:
        values, starts = self._values, self._starts
        at = base = len(values) - len(self._rules[rule].rhs)
        children: list[Any] = []
        start, nested = -1, False
        for step in self._plan.steps[rule]:
            if step == BLANK:
                children.append(None)
                continue
            if start < 0:
                start = starts[at]
            if step == KEEP:
                value = values[at]
                nested |= type(value) is _Inlined
                children.append(self._evaluate_token(*value) if type(value) is _Waiting else value)
            at += 1
        del values[base:], starts[base:]
        if parts.VALUES and self._plan.roles:
            group = InlinedChildren(children, self._plan.roles[rule])
            is_inline = self._plan.rule_flags[rule] & INLINE
            values.append(group if is_inline else self._evaluate_named(rule, start, group))
        elif self._plan.rule_flags[rule] & INLINE:
            values.append(_Inlined(children))
        else:
            values.append(
                self._evaluate_phrase(rule, start, _flat(children) if nested else children)
            )
        starts.append(start)
        self._last_rule = rule

    def retell(self, records: Records, root: Node) -> None:
        """Take the steps by which LR would have built a tree."""
        path = [(root, 0)]
        while path:
            node, index = path.pop()
            rule = records[node + RULE]
            if index == size_of(records, node):
                self.reduce(rule)
                continue
            path.append((node, index + 1))
            if (child := records[node + CHILDREN + index]) < 0:
                self.shift(self._rules[rule].rhs[index], ~child)
            else:
                path.append((child, 0))

    def result(self) -> Any:
        """The start symbol has no parent to be inlined in."""
        if self._plan.skip_actions:
            self._skip_to((self._tokens.extent or (0, len(self._tokens.source.text)))[1])
        value = self._values[0]
        if parts.VALUES and self._plan.roles:
            if type(value) is InlinedChildren:
                value = self._evaluate_named(self._last_rule, self._starts[0], value)
            return self._keeper.root(value.value) if self._keeper else value.value
        if type(value) is _Inlined:
            return self._evaluate_phrase(self._last_rule, self._starts[0], _flat(value))
        return value

    def _skip_to(self, offset: int) -> None:
        for token in self._arena.skipped(self._end, offset):
            self._plan.skip(token)

    def _evaluate_token(self, terminal: SymbolId, position: int) -> Any:
        plan, tokens = self._plan, self._tokens
        start, end = tokens.starts[position], tokens.ends[position]
        value: Any = tokens.text(position)
        if plan.token_flags[terminal] & LOCATED:
            symbol = plan.grammar.symbols[terminal]
            value = Token(symbol.name, value, start, end, tokens.source, symbol.anonymous)
        if (action := plan.token_actions[terminal]) is not None:
            try:
                value = action(value)
            except Exception as error:
                place_error(error, plan.grammar.names[terminal], Span(tokens.source, start, end))
                raise
        if parts.VALUES and plan.roles:
            return ChildValue(value, "", start, end)
        return value

    def _evaluate_phrase(self, rule: RuleId, start: int, children: list[Any]) -> Any:
        flags, action = self._plan.rule_flags[rule], self._plan.rule_actions[rule]
        if flags & COLLAPSE and len(children) == 1:
            return children[0]
        try:
            return action(self._span(start), *children) if flags & LOCATED else action(*children)
        except Exception as error:
            place_error(error, self._plan.symbols[rule], self._span(start))
            raise

    if parts.VALUES:

        def _evaluate_named(self, rule: RuleId, start: int, group: InlinedChildren) -> ChildValue:
            plan, children, span = self._plan, group.flat(), self._span(start)
            if only := only_child(plan, rule, children):
                return only
            values = [child.value for child in children]
            if self._keeper and plan.keeps_text[rule]:
                value = self._keeper.tree(plan.symbols[rule], rule, span, children)
            elif call := plan.keyword_calls[rule]:
                try:
                    value = call(span, values, [child.role for child in children])
                except Exception as error:
                    place_error(error, plan.symbols[rule], span)
                    raise
            else:
                value = self._evaluate_phrase(rule, start, values)
            return ChildValue(value, "", span.start, span.end)

    def _span(self, start: int) -> Span:
        return Span(self._tokens.source, self._end if start < 0 else start, self._end)


def _flat(values: list[Any]) -> list[Any]:
    flat, todo = [], values[::-1]
    while todo:
        value = todo.pop()
        if type(value) is _Inlined:
            todo += reversed(value)
        else:
            flat.append(value)
    return flat
