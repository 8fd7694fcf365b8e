"""Writing the operators of `e : e op e` into `e`, where precedence can see them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from lrgen.base.io.edits import Edit
from lrgen.conflicts.fixes.proposal import WrittenGrammar
from lrgen.grammar.model import Grammar, Rule, RuleId
from lrgen.readers.layout import NotEditable, TextLayout

_MOST_OPERATORS = 100


class Inlining:
    def __init__(self, written: WrittenGrammar, rules: Iterable[RuleId]) -> None:
        self._written = written
        self._grammar = grammar = written.grammar
        self.hosts: dict[RuleId, list[Rule]] = {}
        """For each rule of the form `e op e`, the rules of its `op`."""
        for number in rules:
            rhs = grammar.rules[number].rhs
            if len(rhs) == 3 and written.can_mark(number) and len(written.variants(number)) == 1:
                inner = [rule for rule in grammar.rules if rule.lhs == rhs[1]]
                are_signs = all(r.rhs and all(map(grammar.is_terminal, r.rhs)) for r in inner)
                if are_signs and 0 < len(inner) <= _MOST_OPERATORS:
                    self.hosts[number] = inner
        self.inlined = {inner[0].lhs for inner in self.hosts.values()}
        others = (rule for rule in grammar.rules if rule.number not in self.hosts)
        self._unused = self.inlined - {symbol for rule in others for symbol in rule.rhs}

    @cached_property
    def grammar(self) -> Grammar:
        """Its symbols keep their numbers, and its rules their places in the old text."""
        rules: list[Rule] = []
        for rule in self._grammar.rules:
            if rule.number in self.hosts:
                rules += self._expansions(rule)
            elif rule.lhs not in self._unused:
                rules.append(rule)
        numbered = tuple(replace(rule, number=number) for number, rule in enumerate(rules))
        return replace(self._grammar, rules=numbered)

    def lines(self) -> Iterator[str]:
        for number in self.hosts:
            for rule in self._expansions(self._grammar.rules[number]):
                yield self._written.rule_line(rule.lhs, rule.rhs)

    def edits(self) -> Iterator[Edit]:
        layout, grammar = self._written.editable(), self._grammar
        for number, inner in self.hosts.items():
            yield self._rewritten(layout, grammar.rules[number], inner)
        for symbol in map(grammar.symbols.__getitem__, sorted(self._unused)):
            uses = sum(grammar.names[inner[0].lhs] == symbol.name for inner in self.hosts.values())
            if sum(lexeme.text == symbol.name for lexeme in layout.lexemes) > uses + 1:
                raise NotEditable(f"{symbol.name} is named in other declarations")
            assert symbol.span is not None
            yield layout.removal(layout.definition(symbol.span))

    def _expansions(self, host: Rule) -> Iterator[Rule]:
        for rule in self.hosts[host.number]:
            rhs = (host.rhs[0], *rule.rhs, host.rhs[2])
            given = host.precedence or self._grammar.symbols[rule.rhs[-1]].precedence
            yield replace(host, rhs=rhs, precedence=given)

    def _rewritten(self, layout: TextLayout, host: Rule, inner: list[Rule]) -> Edit:
        name, text = self._grammar.names[inner[0].lhs], layout.source.text

        def lexemes_of(rule: Rule) -> range:
            assert rule.span is not None
            return layout.alternative(rule.span)

        own = [layout.lexemes[index] for index in lexemes_of(host)]
        code = "".join(text[lexeme.start : lexeme.end] for lexeme in own if lexeme.kind == "code")
        is_plain = all(len(lexemes_of(rule)) == len(rule.rhs) for rule in inner)
        moves_values = any(len(rule.rhs) > 1 for rule in inner) and code
        if not is_plain or moves_values or re.search(rf"[$@](?:<.*?>)?\[?(?:2|{name})\b", code):
            raise NotEditable(f"actions or marks depend on {name}")
        at = next(lexeme for lexeme in own if lexeme.text == name)
        signs = (
            " ".join(self._written.spelling(self._grammar.names[s]) for s in r.rhs) for r in inner
        )
        before, after = text[own[0].start : at.start], text[at.end : own[-1].end]
        before += " " * (not before[-1:].isspace())  # as in `E → EAE`
        after = " " * (not after[:1].isspace()) + after
        copies = (before + sign + after for sign in signs)
        margin = layout.margin(own[0].start)
        is_alone = re.fullmatch(r"[^|:]*[|:][ \t]*", margin)
        indent = re.sub(r"[^\t]", " ", margin.rstrip()[:-1])
        bar = f"{layout.newline}{indent}| " if is_alone else " | "
        return Edit(own[0].start, own[-1].end, bar.join(copies))
