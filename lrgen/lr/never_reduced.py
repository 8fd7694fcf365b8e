"""The rules that lose in every cell, which Bison calls "useless in parser due to conflicts"."""

from __future__ import annotations

from collections.abc import Iterator

from lrgen.base.diagnostics import Diagnostic, plural
from lrgen.grammar.mid_rule import host_rule
from lrgen.grammar.model import Grammar, RuleId
from lrgen.lr.table import Table


def never_reduced(table: Table, *, by_glr: bool | None = None) -> list[RuleId]:
    """The useful rules that no state reduces by, once precedence and LR's defaults have chosen.

    With `by_glr` there are no defaults, since GLR takes every action that precedence leaves. That
    is assumed only of a grammar that asks for a GLR parser.
    """
    automaton = table.automaton
    if by_glr is None:
        by_glr = table.grammar.policy.parser == "glr"
    reduced = {0}
    for state in table.states:
        reductions = table.reductions(state)
        taken = 0 if by_glr or not reductions else table._with_one_end(automaton.shifts(state))
        for rule, lookahead in reductions:
            if table._with_one_end(lookahead) & ~taken:
                reduced.add(rule)
            taken |= 0 if by_glr else table._with_one_end(lookahead)
    useful = automaton.items.analysis.useful_rules
    return [rule.number for rule in useful if rule.number not in reduced]


def never_reduced_warnings(table: Table) -> Iterator[Diagnostic]:
    """A warning for each rule that the grammar's parser never reduces by.

    If the grammar asks for no kind of parser, its conflicts are parsed by GLR. The rules that lose
    only to LR's defaults then share one note.
    """
    grammar, lost = table.grammar, never_reduced(table)
    settled = set(never_reduced(table, by_glr=True)) if lost else set()
    for rule in lost:
        if rule in settled:
            verdict, hint = "is never reduced", "precedence removes every use of it"
        elif grammar.policy.parser == "lr":
            verdict = "is never reduced by an LR parser"
            hint = "it loses every conflict that it is in; see lrgen conflicts"
        else:
            continue
        message = f"{_named(grammar, rule)} {verdict}"
        yield Diagnostic("warning", "never-reduced", message, grammar.rules[rule].span, hint)
    if grammar.policy.parser is None and (others := [r for r in lost if r not in settled]):
        more = f" and {plural(len(others) - 1, 'other rule')}" * (len(others) > 1)
        message = f"--strategy lr never reduces by {_named(grammar, others[0])}{more}"
        hint = "LR's default goes the other way at every conflict; GLR is not affected"
        yield Diagnostic("note", "never-reduced", message, grammar.rules[others[0]].span, hint)


def _named(grammar: Grammar, number: RuleId) -> str:
    symbol = grammar.rules[number].lhs
    if host := host_rule(grammar, symbol):
        return f"the mid-rule action {grammar.names[symbol]} of {grammar.rule_text(host.number)}"
    return f"the rule {grammar.rule_text(number)}"
