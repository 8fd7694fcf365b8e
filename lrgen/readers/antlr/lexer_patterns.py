"""Lexer rules as ordered patterns (`lrgen.grammar.regex.ordered`).

A rule that another uses is written out in its place. A recursive one is a group that is called.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from lrgen.base.diagnostics import Span, did_you_mean
from lrgen.base.errors import GrammarError, LimitError
from lrgen.base.recursion import Call, each, run
from lrgen.grammar.digraph import digraph, mask_of, members_of
from lrgen.grammar.regex.marks import mark_of, predicates_in
from lrgen.grammar.regex.properties import Edges
from lrgen.readers.antlr.lexer_sets import (
    literal_text,
    pattern_of_set,
    set_of_character,
    set_of_element,
    union_of,
)
from lrgen.readers.antlr.model import Alternative, Element, GrammarFile, Options
from lrgen.readers.bounds import check_nesting

_MOST_CHARACTERS = 2_000_000  # in all the patterns of a grammar, beyond the size of its rules
_CALL = re.compile(r"\(\?&(\d+)\)")  # of a rule, until the groups of its pattern are numbered


class Translation(NamedTuple):
    """A part of a lexer rule."""

    text: str
    sets: tuple[Edges, ...] | None = None
    """If it is just a sequence of sets of characters."""
    can_be_empty: bool = False
    matches_end: bool = False
    """Whether it matches at the end of input, with `EOF` or by being empty."""
    first_calls: int = 0
    """The mask of the recursive rules that it may call before it has read anything."""
    is_unit: bool = False
    """Whether a suffix would apply to all of it."""
    depth: int = 0

    def word(self) -> tuple[str, bool] | None:
        """If it matches one word: that word, and whether it does so in any case."""
        if not self.sets or not all(self.sets):
            return None
        text = "".join(chr(edges[0]) for edges in self.sets)
        for is_caseless in False, True:
            if self.sets == tuple(set_of_character(char, is_caseless) for char in text):
                return text, is_caseless
        return None


_NOTHING = Translation("", (), True, True)
_EOF = Translation(r"\Z", matches_end=True)


class RulePatterns:
    def __init__(self, file: GrammarFile) -> None:
        self._rules, self._is_caseless = file.lexer_rules, _is_caseless(file.options, False)
        self._numbers = {rule.name.name: n for n, rule in enumerate(self._rules)}
        uses = [
            {self._number_of(e) for e in rule.elements() if e.kind in ("token", "rule")} - {-1}
            for rule in self._rules
        ]
        self._reached = digraph(uses, list(map(mask_of, uses)))
        self._recursive = mask_of(n for n, mask in enumerate(self._reached) if mask >> n & 1)
        self._calls = {n: _call_of(n, Translation("")) for n in members_of(self._recursive)}
        self._bodies: dict[int, Translation] = {}
        self._room = _MOST_CHARACTERS + 10 * sum(r.span.end - r.span.start for r in self._rules)
        self._settle_calls()
        self._refuse_left_recursion()

    def of_literal(self, literal: Element) -> Translation:
        return _literal(literal, self._is_caseless)

    def of_rule(self, name: str, alternatives: Sequence[Alternative]) -> Translation:
        """A whole pattern for some or all of a rule's alternatives."""
        number = self._numbers[name]
        rule, called = self._rules[number], members_of(self._reached[number] & self._recursive)
        if len(alternatives) == len(rule.alternatives):
            body = run(self._body(number))
        else:
            body = run(self._block(alternatives, _is_caseless(rule.options, self._is_caseless)))
        groups = {callee: group for group, callee in enumerate(called, 1)}
        if not groups:
            return body
        definitions = "".join(f"({self._bodies[callee].text})" for callee in groups)
        self._spend(len(definitions), rule.span)
        text = f"{body.text}(?:{definitions}){{0}}"
        return body._replace(text=_CALL.sub(lambda call: f"(?({groups[int(call[1])]}))", text))

    def _number_of(self, use: Element) -> int:
        """`EOF` is -1."""
        if use.text != "EOF" and use.text not in self._numbers:
            message = f"no lexer rule is called '{use.text}'"
            hint = did_you_mean(use.text, self._numbers)
            raise GrammarError.of("undefined-symbol", message, use.span, hint)
        return self._numbers.get(use.text, -1)

    def _settle_calls(self) -> None:
        """Whether a recursive rule can be empty depends on the rules that it calls."""
        while True:
            self._bodies = {}
            calls = {n: _call_of(n, run(self._body(n))) for n in self._calls}
            if calls == self._calls:
                return
            self._calls = calls

    def _refuse_left_recursion(self) -> None:
        first = [0] * len(self._rules)
        for number in self._calls:
            first[number] = self._bodies[number].first_calls
        for number, mask in enumerate(digraph([set(members_of(m)) for m in first], first)):
            if mask >> number & 1:
                name, span = self._rules[number].name
                message = f"the lexer rule {name} is left-recursive"
                raise GrammarError.of("left-recursion", message, span, "write it with a loop")

    def _body(self, number: int) -> Call[Translation]:
        if number not in self._bodies:
            rule = self._rules[number]
            is_caseless = _is_caseless(rule.options, self._is_caseless)
            self._bodies[number] = body = yield self._block(rule.alternatives, is_caseless)
            check_nesting(body.depth + 3, "this rule, with the rules that it uses,", rule.name.span)
        return self._bodies[number]

    def _block(self, alternatives: Sequence[Alternative], is_caseless: bool) -> Call[Translation]:
        choices = []
        for alternative in alternatives:
            parts = yield from each(self._element(e, is_caseless) for e in alternative.elements)
            choices.append(_sequence(parts))
        return _choice(choices)

    def _element(self, element: Element, is_caseless: bool) -> Call[Translation]:
        if element.kind == "action":
            return _NOTHING
        if element.kind == "predicate":
            return _NOTHING._replace(text=mark_of(element.text))
        if element.kind == "block":
            part = yield from self._block(element.alternatives, is_caseless)
        elif element.kind == "literal":
            part = _literal(element, is_caseless)
        elif element.kind not in ("token", "rule"):
            part = _one_of(set_of_element(element, is_caseless))
        elif (number := self._number_of(element)) < 0:
            part = _EOF
        else:
            part = self._calls.get(number) or (yield from self._body(number))
            self._spend(len(part.text), element.span)
        return _repeated(part, element) if element.suffix and part.text else part

    def _spend(self, characters: int, span: Span) -> None:
        self._room -= characters
        if self._room < 0:
            message = "the lexer rules are too large, with the rules that they use written out"
            raise LimitError.of("too-large", message, span, "use a loop in place of repeated rules")


def _is_caseless(options: Options, default: bool) -> bool:
    value = options.get("caseInsensitive")
    return value.name == "true" if value and value.name in ("true", "false") else default


def _call_of(number: int, body: Translation) -> Translation:
    return Translation(f"(?&{number})", None, body.can_be_empty, body.matches_end, 1 << number)


def _literal(literal: Element, is_caseless: bool) -> Translation:
    sets = tuple(set_of_character(char, is_caseless) for char in literal_text(literal))
    return Translation("".join(map(pattern_of_set, sets)), sets, is_unit=len(sets) == 1)


def _one_of(edges: Edges) -> Translation:
    return Translation(pattern_of_set(edges), (edges,), is_unit=True)


def _sequence(parts: Sequence[Translation]) -> Translation:
    if len(parts) < 2:
        return parts[0] if parts else _NOTHING
    first_calls = 0
    for part in parts:
        first_calls |= part.first_calls
        if not part.matches_end:
            break
    is_plain = all(part.sets is not None for part in parts)
    return Translation(
        "".join(part.text for part in parts),
        tuple(edges for part in parts for edges in part.sets or ()) if is_plain else None,
        all(part.can_be_empty for part in parts),
        all(part.matches_end for part in parts),
        first_calls,
        depth=max(part.depth for part in parts),
    )


def _choice(parts: Sequence[Translation]) -> Translation:
    if len(parts) == 1:
        return parts[0]
    if all(part.sets and len(part.sets) == 1 and not predicates_in(part.text) for part in parts):
        return _one_of(union_of(edges for part in parts for edges in part.sets or ()))
    return Translation(
        f"(?:{'|'.join(part.text for part in parts)})",
        None,
        any(part.can_be_empty for part in parts),
        any(part.matches_end for part in parts),
        mask_of(number for part in parts for number in members_of(part.first_calls)),
        True,
        1 + max(part.depth for part in parts),
    )


def _repeated(part: Translation, element: Element) -> Translation:
    unit, is_optional = part.text if part.is_unit else f"(?:{part.text})", element.suffix != "+"
    return Translation(
        unit + element.suffix + "?" * (not element.greedy),
        None,
        part.can_be_empty or is_optional,
        part.matches_end or is_optional,
        part.first_calls,
        depth=part.depth + (not part.is_unit),
    )
