"""Whether a table has the conflicts that `%expect` and `%expect-rr` declare.

The verdict is that of `bison -Werror=conflicts-sr -Werror=conflicts-rr`. The totals must match, and
an absent one means 0. A rule that has either directive must match too, and its conflicts still
count towards the totals.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from lrgen.base.diagnostics import Diagnostic, Span, plural
from lrgen.grammar.model import Grammar, RuleId
from lrgen.lr.table import Cell, Table

KINDS = ("shift/reduce", "reduce/reduce")
DIRECTIVES = ("%expect", "%expect-rr")


class Expectation(NamedTuple):
    """A count of conflicts that is checked, with its directive if one is written."""

    directive: str
    rule: RuleId
    """0 for the total of the grammar."""
    declared: int | None
    """None if the directive is absent."""
    is_void: bool
    """Whether it allows no conflict whatever its number, like `%expect-rr` for an LR parser."""
    found: int
    span: Span | None
    """Of the directive alone. A saved table has no spans."""
    number_span: Span | None

    @property
    def kind(self) -> str:
        return KINDS[DIRECTIVES.index(self.directive)]

    @property
    def is_met(self) -> bool:
        return self.found == (0 if self.is_void else self.declared or 0)


def expectations(table: Table) -> list[Expectation]:
    """Both totals, and then both counts of each useful rule that has a directive."""
    grammar, summary = table.grammar, table.summary
    counts = {0: (summary.shift_reduce, summary.reduce_reduce), **_counts_by_rule(table)}
    spans: dict[tuple[RuleId, bool], tuple[Span | None, Span | None]] = {
        (rule, span.end - span.start > len("%expect")): (span, number_span)
        for rule, span, number_span in grammar.expect_spans
    }
    return [
        Expectation(
            DIRECTIVES[is_rr],
            rule,
            (grammar.rules[rule] if rule else grammar).expect[is_rr],
            is_rr and grammar.policy.parser == "lr",
            found[is_rr],
            *spans.get((rule, is_rr), (None, None)),
        )
        for rule, found in counts.items()
        for is_rr in (False, True)
    ]


def unexpected_conflicts(table: Table) -> list[Diagnostic]:
    """An error for each count that differs from its declaration."""
    checked = expectations(table)
    in_rules = {e.directive for e in checked if e.rule and e.declared}
    return [_error(table.grammar, e, e.directive in in_rules) for e in checked if not e.is_met]


class AllowedConflicts:
    """The conflicting cells that the declarations account for: `cell in AllowedConflicts(table)`.

    A count does not say which conflicts it means. So if it is wrong, it allows none.
    """

    def __init__(self, table: Table) -> None:
        self._unmet = {(e.rule, e.kind) for e in expectations(table) if not e.is_met}

    def __contains__(self, cell: Cell) -> bool:
        standing = [action for action in cell.actions if not action.removed]
        rules = [action.number for action in standing if action.kind == "reduce"]
        kinds = [KINDS[0]] * (len(rules) < len(standing)) + [KINDS[1]] * (len(rules) > 1)
        return not any((rule, kind) in self._unmet for rule in (0, *rules) for kind in kinds)


def _counts_by_rule(table: Table) -> dict[RuleId, tuple[int, int]]:
    """Bison counts a rule's conflicts against each other rule separately."""
    grammar, automaton = table.grammar, table.automaton
    is_lr = grammar.policy.parser == "lr"
    counts = {
        rule.number: (0, 0)
        for rule in automaton.items.analysis.useful_rules
        if rule.expect[0] is not None or (rule.expect[1] is not None and not is_lr)
    }
    for state in table.states if counts else ():
        masks = dict(_lookaheads(table, state))
        for rule in counts.keys() & masks.keys():
            shifts = masks[rule] & table._with_one_end(automaton.shifts(state))
            rivals = ((masks[rule] & mask).bit_count() for r, mask in masks.items() if r != rule)
            counts[rule] = counts[rule][0] + shifts.bit_count(), counts[rule][1] + sum(rivals)
    return counts


def _lookaheads(table: Table, state: int) -> Iterator[tuple[RuleId, int]]:
    """Unlike `Table.reductions`, with the tokens that `%nonassoc` refuses: Bison counts them."""
    rules = table.automaton.reductions
    for index in rules.indices(state):
        yield rules.values[index], table._with_one_end(table.lookaheads[index])


def _error(grammar: Grammar, expectation: Expectation, is_in_rules: bool) -> Diagnostic:
    directive, rule, declared, is_void, found, span, number_span = expectation
    message, hint = f"found {plural(found, f'{expectation.kind} conflict')}", ""
    if rule:
        message += f" for the rule {grammar.rule_text(rule)}"
    if declared is None:
        message += f", but {'it has' if rule else 'there is'} no {directive}"
        span = grammar.rules[rule].span
        if is_void:
            hint = f"{directive} needs %glr-parser"
        elif is_in_rules and not rule:
            hint = f"those inside rules do not replace the total: declare {directive} {found}"
    elif is_void:
        message += f", but {directive} applies only to GLR parsers"
        hint = "add %glr-parser"
    else:
        message += f", but {directive} says {declared:,}"
        span = number_span
    return Diagnostic("error", "unexpected-conflicts", message, span, hint)
