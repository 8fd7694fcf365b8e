"""From parser rules to plain rules, in the order in which ANTLR tries them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from lrgen.base.diagnostics import Span
from lrgen.base.recursion import Call, run
from lrgen.grammar.model import Shape, Symbol
from lrgen.grammar.origin import RuleOrigin
from lrgen.readers.antlr.model import Element, GrammarFile, RuleSpec
from lrgen.readers.antlr.recursion import levels_of
from lrgen.readers.builder import Builder, Mention, RuleDraft
from lrgen.readers.ebnf import Alternation, Expander, Part, Repeat, SymbolRef

_MOST_RULES = 8
"""An alternative is multiplied out into this many rules at most. More make the table large."""


def add_rules(builder: Builder, file: GrammarFile, terminals: Mapping[str, str]) -> None:
    """`terminals` has the terminal of each token and literal, as the rules write it."""
    builder.policy = replace(builder.policy, ordered=True, parser="glr")
    for rule in file.parser_rules:
        builder.nonterminal(rule.name)
    rules = _ParserRules(builder, terminals)
    for rule in file.parser_rules:
        rules.add(rule)
    rules.finish()


class _ParserRules:
    def __init__(self, builder: Builder, terminals: Mapping[str, str]) -> None:
        self._builder, self._terminals = builder, terminals
        self._expander = Expander(builder, _MOST_RULES)
        self._origin = RuleOrigin("", 0)  # of the alternative being added
        self._parts: dict[Element, Part] = {}  # the levels of a rule share them
        self._helpers: dict[str, list[RuleDraft]] = {}  # of sets and predicates

    def add(self, rule: RuleSpec) -> None:
        name, span = rule.name
        for level, alternatives in levels_of(rule):
            if level != name:
                self._builder.nonterminals[level] = Symbol(level, span=span, helper=True)
            for number, alternative, operands in alternatives:
                self._origin = origin = RuleOrigin(name, number)
                parts = [
                    SymbolRef(operands[e], e.span, role=_role(e))
                    if e in operands
                    else self._part(e)
                    for e in alternative.elements
                    if e.kind != "action"
                ]
                label = alternative.label.name if alternative.label else name
                shape = Shape("" if label == level else label)
                draft = RuleDraft(
                    Mention(level, span), (), alternative.span, shape=shape, origin=origin
                )
                self._expander.add(draft, parts)

    def finish(self) -> None:
        self._expander.finish()
        for drafts in self._helpers.values():
            self._builder.drafts += drafts

    def _part(self, element: Element) -> Part:
        if element not in self._parts:
            is_plain = element.kind != "block" and not element.suffix
            role = _role(element)
            part = self._symbol(element, role) if is_plain else run(self._nested(element, role))
            self._parts[element] = part
        return self._parts[element]

    def _nested(self, element: Element, role: str) -> Call[Part]:
        """The label of a block goes to each symbol in it."""
        span, part = element.span, None
        if element.kind == "block":
            rows = []
            for alternative in element.alternatives:
                row = []
                for inner in alternative.elements:
                    if inner.kind != "action":
                        row.append((yield self._nested(inner, _role(inner) or role)))
                rows.append(tuple(row))
            part = rows[0][0] if len(rows) == len(rows[0]) == 1 else Alternation(tuple(rows), span)
        part = part or self._symbol(element, role)
        if element.suffix in ("+", "*"):
            part = Repeat(part, span, lazy=not element.greedy)
        if element.suffix in ("?", "*"):
            part = Alternation(((part,), ()) if element.greedy else ((), (part,)), span)
        return part

    def _symbol(self, element: Element, role: str) -> SymbolRef:
        span = element.span
        if element.kind == "predicate":
            origin = replace(self._origin, predicate=element.text)
            return SymbolRef(self._helper(f"{{{element.text}}}?", span, [()], origin), span)
        if element.kind in ("any", "not"):
            return SymbolRef(self._complement(element), span, role=role)
        return SymbolRef(self._name(element), span, role=role)

    def _name(self, element: Element) -> str:
        return self._terminals.get(element.text, element.text)

    def _complement(self, element: Element) -> str:
        """Neither a wildcard nor a negation matches `EOF`."""
        builder, span = self._builder, element.span
        members = list(map(self._name, element.members))
        name = f"~({' | '.join(members)})" if members else "."
        left_out = {"$", builder.end_token, *members}
        sides = ((Mention(t, span),) for t in builder.terminals if t not in left_out)
        return self._helper(name, span, sides, self._origin)

    def _helper(
        self, name: str, span: Span, sides: Iterable[tuple[Mention, ...]], origin: RuleOrigin
    ) -> str:
        if name not in self._helpers:
            self._builder.nonterminals[name] = Symbol(name, span=span, helper=True)
            draft = RuleDraft(
                Mention(name, span), (), span, shape=Shape(inline=True), origin=origin
            )
            self._helpers[name] = [draft._replace(rhs=side) for side in sides]
        return name


def _role(element: Element) -> str:
    return element.label.name if element.label else ""
