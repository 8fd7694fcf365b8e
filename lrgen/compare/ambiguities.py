"""Where a user's inputs are ambiguous: by rule, with the reading that is taken and one that is not.

Only the phrases of the preferred tree are looked at, so each place is a choice that was made.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from lrgen.base.diagnostics import Source, Span
from lrgen.conflicts.written import WrittenRules
from lrgen.grammar.model import Grammar, Rule, RuleId
from lrgen.trees.arena import (
    Node,
    alternatives_of,
    children_of,
    end_of,
    is_intermediate,
    rule_of,
    start_of,
)
from lrgen.trees.forest.favourite import records_of_tree
from lrgen.trees.forest.forest import Forest

_MOST_SPLICES = 200


class ReadingPart(NamedTuple):
    """A child in which two readings differ."""

    symbol: str
    """Empty for a token."""
    start: int
    end: int


class AmbiguousReading(NamedTuple):
    rule: RuleId
    """The first plain rule of the user's alternative."""
    parts: tuple[ReadingPart, ...]


class InputAmbiguity(NamedTuple):
    """The places at which one alternative is taken, though another, or the same one, fits too."""

    rule: str
    times: int
    inputs: int
    example: Span
    """The shortest of those places."""
    taken: AmbiguousReading
    other: AmbiguousReading


@dataclass(slots=True)
class _Places:
    times: int = 0
    inputs: set[int] = field(default_factory=set)
    size: int = 0
    example: tuple[Span, AmbiguousReading, AmbiguousReading] | None = None


class AmbiguityTally:
    def __init__(self, grammar: Grammar) -> None:
        self._written = WrittenRules(grammar)
        self._places: dict[tuple[RuleId, RuleId], _Places] = {}
        self.inputs = 0
        """How many are ambiguous."""

    def add(self, forest: Forest, source: Source, taken: Forest | None = None) -> None:
        """`taken` is a smaller forest with the same preferred tree, if one is at hand."""
        if not forest.ambiguous:
            return
        walk, number = _ChoiceWalk(forest, taken or forest, self._written), self.inputs
        for pair, record, other in walk.choices():
            self.inputs = number + 1
            places = self._places.setdefault(pair, _Places())
            places.times += 1
            places.inputs.add(number)
            rows = walk.differences(record, other)
            parts = [part for row in rows for part in row] or [walk.part(record)]
            span = Span(source, min(p.start for p in parts), max(p.end for p in parts))
            if not places.example or span.end - span.start < places.size:
                one, two = map(AmbiguousReading, pair, rows)
                places.size, places.example = span.end - span.start, (span, one, two)

    def ranked(self) -> tuple[InputAmbiguity, ...]:
        """Those of one rule are together, and the rule with the most places is first."""
        found = [
            InputAmbiguity(self._written.name(taken), p.times, len(p.inputs), *p.example)
            for (taken, _), p in self._places.items()
            if p.example
        ]
        totals: Counter[str] = Counter()
        for each in found:
            totals[each.rule] += each.times
        return tuple(sorted(found, key=lambda each: (-totals[each.rule], each.rule, -each.times)))


class _ChoiceWalk:
    def __init__(self, forest: Forest, taken: Forest, written: WrittenRules) -> None:
        self._arena, self._root, self._written = forest._arena, forest._root, written
        self._records = self._arena.records
        self._own = records_of_tree(self._arena, self._root, *taken._best())

    def choices(self) -> Iterator[tuple[tuple[RuleId, RuleId], Node, Node]]:
        """The two alternatives and their records. A piece of EBNF belongs to the rule around it."""
        records, written = self._records, self._written
        todo, seen = [(self._root, 0)], {self._root}
        while todo:
            node, owner = todo.pop()
            taken = self._taken(node)
            is_own = written.is_own(self._rule(taken).lhs)
            owner = written.first_of(self._rule(taken)) if is_own else owner
            rivals = {
                written.first_of(self._rule(other)) if is_own else owner: other
                for other in alternatives_of(records, node)
                if other != taken and not self._is_regrouping(taken, other)
            }
            yield from (((owner, rule), taken, other) for rule, other in sorted(rivals.items()))
            below = [child for child in children_of(records, taken) if child >= 0]
            todo += ((child, owner) for child in reversed(below) if child not in seen)
            seen.update(below)

    def differences(self, taken: Node, other: Node) -> list[tuple[ReadingPart, ...]]:
        """The children of each record, without those that both have at either end of a list."""
        rows = one, two = [list(children_of(self._records, record)) for record in (taken, other)]
        for _ in range(_MOST_SPLICES):
            if one and two and one[0] == two[0] and self._is_spliced(one[0]):
                del one[0], two[0]
                continue
            hidden = [(row, at) for row in rows for at, n in enumerate(row) if self._is_spliced(n)]
            if not hidden:
                break
            row, at = max(hidden, key=lambda place: self._length(place[0][place[1]]))
            row[at : at + 1] = children_of(self._records, self._taken(row[at]))
        return [tuple(map(self.part, row)) for row in rows]

    def part(self, node: Node) -> ReadingPart:
        tokens, first = self._arena.tokens, start_of(self._records, node)
        start = tokens.starts[min(first, len(tokens))]
        end = tokens.ends[min(first + self._length(node) - 1, len(tokens))]
        name = self._written.symbol_name(self._rule(node).lhs) if node >= 0 else ""
        return ReadingPart(name, start, end if self._length(node) else start)

    def _is_regrouping(self, taken: Node, other: Node) -> bool:
        """Whether the other's operator is in an operand of the taken one, by precedence."""
        records, written = self._records, self._written
        if not (operator := self._operator(other)) or operator == self._operator(taken):
            return False
        name, position = written.name(operator[0]), operator[1]
        seen = set()  # `EOF` takes no text, so a rule can derive itself
        while self._operator(taken) != operator:
            if taken in seen:
                return False
            seen.add(taken)
            rule, children = self._rule(taken), children_of(records, taken)
            if not written.is_own(rule.lhs) or written.name(rule.number) != name or not children:
                return False
            if self._operator(taken) and position < end_of(records, children[0]):
                taken = self._taken(children[0])
            elif written.ends_with_operand(rule):
                taken = self._taken(children[-1])
            else:
                return False
        return True

    def _operator(self, record: Node) -> tuple[RuleId, int] | None:
        """A left-recursive alternative, and the position after its left operand."""
        records, rule = self._records, self._rule(record)
        if is_intermediate(records, record) or not self._written.is_operator(rule):
            return None
        return self._written.first_of(rule), end_of(records, children_of(records, record)[0])

    def _taken(self, node: Node) -> Node:
        """The record that the preferred tree has. Outside that tree, any will do."""
        return next((r for r in alternatives_of(self._records, node) if r in self._own), node)

    def _rule(self, record: Node) -> Rule:
        return self._arena.grammar.rules[rule_of(self._records, record)]

    def _is_spliced(self, node: Node) -> bool:
        if node < 0:
            return False
        return is_intermediate(self._records, node) or not self._written.is_own(
            self._rule(node).lhs
        )

    def _length(self, node: Node) -> int:
        return end_of(self._records, node) - start_of(self._records, node)
