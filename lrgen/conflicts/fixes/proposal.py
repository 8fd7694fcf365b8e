"""New precedence for a grammar, and how it is written in the grammar's text."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count, groupby
from typing import NamedTuple

from lrgen.base.diagnostics import text_at
from lrgen.base.io.edits import Edit
from lrgen.grammar.mid_rule import is_mid_rule_action
from lrgen.grammar.model import Associativity, Grammar, Precedence, Rule, RuleId, SymbolId
from lrgen.lr.expectations import DIRECTIVES, expectations
from lrgen.lr.table import Table
from lrgen.readers.layout import NotEditable, TextLayout
from lrgen.readers.notation import notation_of


class NewLevel(NamedTuple):
    associativity: Associativity
    names: tuple[str, ...]
    after: int = 0
    """The grammar's own level that it follows; 0 to come before them all."""
    joins: bool = False
    """Whether the names go on that level's line instead."""


@dataclass(frozen=True)
class Proposal:
    levels: tuple[NewLevel, ...]
    """Those that follow the same level are listed from the loosest to the tightest."""
    marks: dict[RuleId, str] = field(default_factory=dict)
    """The rules that get a `%prec`."""

    def precedences(self, old: Iterable[Precedence]) -> dict[str, Precedence]:
        """The old ones and the new, by name. Levels are spread out to make room."""
        room = len(self.levels) + 1
        found = {p.name: Precedence(p.name, p.level * room, p.associativity) for p in old}
        for place, (associativity, names, after, joins) in enumerate(self.levels, 1):
            level = after * room + (0 if joins else place)
            found.update((name, Precedence(name, level, associativity)) for name in names)
        return found


class WrittenGrammar:
    """A grammar with what its text says about precedence. A saved table has no text."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar, self.notation = grammar, notation_of(grammar)
        spans = (rule.span for rule in grammar.rules if rule.span)
        self.source = next((s.source for s in spans if s.source.name == grammar.name), None)
        self._markers: dict[object, str] = {}

    @cached_property
    def layout(self) -> TextLayout | None:
        return self.notation.layout(self.source) if self.notation.layout and self.source else None

    @cached_property
    def givers(self) -> list[str]:
        """For each rule, the name whose precedence it has, or would have if it had one."""
        return [r.precedence.name if r.precedence else self._giver(r) for r in self.grammar.rules]

    @cached_property
    def takers(self) -> defaultdict[str, list[RuleId]]:
        takers = defaultdict[str, list[RuleId]](list)
        for number, name in enumerate(self.givers):
            takers[name].append(number)
        return takers

    def can_mark(self, rule: RuleId) -> bool:
        """Neither a repetition nor a mid-rule action can take a `%prec`."""
        owner = self.grammar.symbols[self.grammar.rules[rule].lhs]
        return not (owner.helper or owner.name.startswith(("$", "@")))

    def variants(self, number: RuleId) -> list[RuleId]:
        """The rules that one written alternative expands to. A `%prec` on it marks them all."""
        rule = self.grammar.rules[number]
        return self._by_alternative[rule.lhs, rule.span.start] if rule.span else [number]

    def marker(self, owner: object, stem: str) -> str:
        """A name for `%prec` that the file, its code and the other owners do not use."""
        if owner not in self._markers:
            stem = re.sub(r"\W+", "_", stem).strip("_").upper()
            names = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
            self._markers[owner] = name = next(n for n in names if n not in self._taken)
            self._taken.add(name)
        return self._markers[owner]

    def spelling(self, name: str) -> str:
        """A symbol as the file writes it."""
        number = self.grammar.ids.get(name)
        symbol = None if number is None else self.grammar.symbols[number]
        span = symbol.span if symbol and symbol.anonymous else None
        return text_at(span) if span else name

    def rule_line(self, lhs: SymbolId, rhs: Iterable[SymbolId], mark: str = "") -> str:
        names = self.grammar.names
        written = (
            self.spelling(names[symbol])
            for symbol in rhs
            if not is_mid_rule_action(self.grammar, symbol)
        )
        side = " ".join(written) or self.notation.empty or ""
        return self.notation.alternative.format(names[lhs], side + mark)

    def lines(self, proposal: Proposal) -> tuple[str, ...]:
        """The new precedence lines, and each rule that gets a `%prec`."""
        lines = []
        for associativity, names, after, joins in proposal.levels:
            old = [p.name for p in self.grammar.precedences if joins and p.level == after]
            lines.append(self.notation.level(associativity, [*map(self.spelling, (*old, *names))]))
        for number, name in proposal.marks.items():
            rule, mark = self.grammar.rules[number], f" %prec {self.spelling(name)}"
            if rule.span and len(self.variants(number)) > 1:
                text = " ".join(text_at(rule.span).split())
                lhs = self.grammar.names[rule.lhs]
                lines.append(self.notation.alternative.format(lhs, text + mark))
            else:
                lines.append(self.rule_line(rule.lhs, rule.rhs, mark))
        return tuple(dict.fromkeys(lines))

    def editable(self) -> TextLayout:
        if self.layout is None:
            raise NotEditable("a saved table has no text")
        return self.layout

    def edits(self, proposal: Proposal) -> Iterator[Edit]:
        layout, old = self.editable(), self.grammar.precedences
        members = {precedence.level: precedence.span for precedence in old}
        new = sorted((level for level in proposal.levels if not level.joins), key=lambda n: n.after)
        for level in (level for level in proposal.levels if level.joins):
            yield layout.join_level(members[level.after], list(map(self.spelling, level.names)))
        for after, levels in groupby(new, lambda level: level.after):
            lines = [
                line
                for level in levels
                for line in layout.declaration(level[0], list(map(self.spelling, level.names)))
            ]
            if after:
                yield layout.after_level(members[after], lines)
            elif members:
                yield layout.before_level(members[min(members)], lines)
            else:
                yield layout.first_declaration(lines)
        moved = {name for level in proposal.levels for name in level.names}
        for _, leaving in groupby((p for p in old if p.name in moved), lambda p: p.level):
            yield from layout.leave_level([precedence.span for precedence in leaving])
        for number, name in proposal.marks.items():
            span = self.grammar.rules[number].span
            assert span is not None
            yield layout.mark(span, self.spelling(name))

    def expectation_edits(self, table: Table, removes: tuple[int, int] = (0, 0)) -> Iterator[Edit]:
        """`%expect` comes down to the new count. It never goes up, which would hide conflicts."""
        for expected in expectations(table):
            gone = 0 if expected.rule else removes[DIRECTIVES.index(expected.directive)]
            span, left = expected.number_span, expected.found - gone
            if span and span.source is self.source and left < (expected.declared or 0):
                yield Edit(span.start, span.end, str(left))

    def _giver(self, rule: Rule) -> str:
        grammar, layout, span = self.grammar, self.layout, rule.span
        if layout and span and span.source is layout.source and self.can_mark(rule.number):
            if mark := layout.marked_by(span):
                spelt = (s.name for s in grammar.symbols if mark.value in s.literals)
                return mark.text if mark.text in grammar.ids else next(spelt, "")
            if not layout.has_default_precedence:
                return ""
        last = next((grammar.symbols[s] for s in rule.rhs[::-1] if grammar.is_terminal(s)), None)
        return last.name if last and not last.precedence else ""

    @cached_property
    def _by_alternative(self) -> defaultdict[tuple[SymbolId, int], list[RuleId]]:
        found = defaultdict[tuple[SymbolId, int], list[RuleId]](list)
        for rule in self.grammar.rules:
            if rule.span:
                found[rule.lhs, rule.span.start].append(rule.number)
        return found

    @cached_property
    def _taken(self) -> set[str]:
        words = re.findall(r"\w+", self.source.text) if self.source else []
        return {*words, *self.grammar.names, *(p.name for p in self.grammar.precedences)}
