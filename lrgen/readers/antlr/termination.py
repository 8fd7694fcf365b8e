"""The recursions and loops on which ANTLR's parser would not advance, and which it refuses.

An LR parser could take most of them, but ANTLR gives them no tree to agree with.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from lrgen.base.diagnostics import listing
from lrgen.grammar.digraph import components
from lrgen.readers.antlr.model import Alternative, Element, RuleSpec
from lrgen.readers.antlr.recursion import left_operand
from lrgen.readers.builder import Builder


def check_termination(builder: Builder, rules: Sequence[RuleSpec]) -> None:
    empty = EmptyMatches(rules)
    for rule in rules:
        _check_operators(builder, rule, empty)
        for element in rule.elements():
            if element.suffix in ("*", "+") and empty.allows_body(element):
                message = f"what is repeated here in '{rule.name.name}' can be empty"
                hint = "repeat only what takes a token"
                builder.error("nullable-repetition", message, element.span, hint)
    numbers = {rule.name.name: number for number, rule in enumerate(rules)}
    calls = [list(_left_calls(rule, empty)) for rule in rules]
    for cycle in components([[numbers[call.text] for call in row] for row in calls]):
        names = dict.fromkeys(rules[number].name.name for number in sorted(cycle))
        if call := next((call for call in calls[min(cycle)] if call.text in names), None):
            quoted = listing(f"'{name}'" for name in names)
            message = f"{quoted} are left-recursive through each other"
            hint = "ANTLR takes only direct left recursion: make one rule of them"
            if len(names) == 1:
                message = f"{quoted} is left-recursive in a way that ANTLR does not take"
                hint = f"make a plain {quoted} the first element of the alternative"
            builder.error("left-recursion", message, call.span, hint)


class EmptyMatches:
    """Which rules and blocks can match no token."""

    def __init__(self, rules: Sequence[RuleSpec]) -> None:
        self.rules: set[str] = set()
        self._blocks: set[Element] = set()
        blocks: dict[RuleSpec, list[Element]] = {}
        users: dict[str, dict[RuleSpec, None]] = {}
        for rule in rules:
            elements = list(rule.elements())
            blocks[rule] = [element for element in reversed(elements) if element.alternatives]
            for element in elements:
                if element.kind == "rule":
                    users.setdefault(element.text, {})[rule] = None
        todo = dict.fromkeys(rules)
        while todo:
            rule, _ = todo.popitem()
            for block in blocks[rule]:  # the innermost first
                if self._allows_any(block.alternatives):
                    self._blocks.add(block)
            if rule.name.name not in self.rules and self._allows_any(rule.alternatives):
                self.rules.add(rule.name.name)
                todo |= users.get(rule.name.name, {})

    def allows(self, element: Element) -> bool:
        return element.suffix in ("?", "*") or self.allows_body(element)

    def allows_body(self, element: Element) -> bool:
        """Whether it can be empty without its suffix."""
        if element.kind == "rule":
            return element.text in self.rules
        return element.kind in ("action", "predicate") or element in self._blocks

    def _allows_any(self, alternatives: Sequence[Alternative]) -> bool:
        return any(all(map(self.allows, each.elements)) for each in alternatives)


def _is_operator(rule: RuleSpec, alternative: Alternative) -> bool:
    """Whether it begins with the rule itself, so that ANTLR turns it into a loop."""
    return left_operand(rule.name.name, alternative) is not None


def _check_operators(builder: Builder, rule: RuleSpec, empty: EmptyMatches) -> None:
    name = rule.name.name
    operators = [each for each in rule.alternatives if _is_operator(rule, each)]
    if len(operators) == len(rule.alternatives):
        message = f"every alternative of '{name}' begins with '{name}'"
        builder.error("left-recursion", message, rule.name.span, "add one that does not")
    for operator in operators:
        if all(map(empty.allows, operator.elements[1:])):
            message = f"what follows the first '{name}' here can be empty"
            hint = "a left-recursive alternative must take a token"
            builder.error("left-recursion", message, operator.span, hint)


def _left_calls(rule: RuleSpec, empty: EmptyMatches) -> Iterator[Element]:
    """The rules that this one can call before it has taken a token."""
    rows = [each.elements for each in rule.alternatives if not _is_operator(rule, each)]
    if rule.name.name in empty.rules:
        rows += (each.elements[1:] for each in rule.alternatives if _is_operator(rule, each))
    for row in rows:  # which grows meanwhile
        for element in row:
            if element.kind == "rule":
                yield element
            rows += (each.elements for each in element.alternatives)
            if not empty.allows(element):
                break
