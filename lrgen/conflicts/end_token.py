"""Explaining conflicts between the end of input and the token that names it, such as token 0.

An input may end with any number of that token, but no rule says so, and the searches know only the
rules. So these cells are explained in a grammar that has the rule `$accept → $accept END`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from lrgen.conflicts.model import Conflict, ExampleParse, PartialDerivation
from lrgen.grammar.model import END, Grammar, Rule, Symbol, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.build import build_table
from lrgen.lr.table import Table

Explainer = Callable[[Table, list[tuple[StateId, SymbolId]]], Iterable[Conflict]]


def with_ends_explained(
    table: Table, conflicts: Sequence[Conflict], explain: Explainer
) -> list[Conflict]:
    """The conflicts, with new causes and examples for those that span both columns of the end."""
    token = table.grammar.lexer.end_token
    at_end = [conflict for conflict in conflicts if token and _spans_both(table, conflict, token)]
    if token is None or not at_end:
        return list(conflicts)
    grammar = _with_trailing(table.grammar, token)
    other = build_table(grammar, table.method, ignore_precedence=not table.rulings)
    twins = _twin_states(table, other)
    wanted = {
        twin: conflict
        for conflict in at_end
        if (twin := twins.get(conflict.cell.state)) is not None
        and other.conflict_mask(twin) >> token & 1
    }
    better = {
        wanted[found.cell.state].cell: _translated(found, wanted[found.cell.state], table.grammar)
        for found in explain(other, [(state, token) for state in wanted])
    }
    return [better.get(conflict.cell) or conflict for conflict in conflicts]


def _spans_both(table: Table, conflict: Conflict, token: SymbolId) -> bool:
    state, terminal = conflict.cell.state, table.grammar.ids[conflict.cell.terminal]
    if terminal == END:
        return state == table.automaton.accept_state and bool(table.options(state, token)[1])
    return terminal == token and bool(table.options(state, END)[1])


def _with_trailing(grammar: Grammar, token: SymbolId) -> Grammar:
    """Every symbol and rule keeps its number."""
    accept, count = grammar.rules[0].lhs, len(grammar.rules)
    rules = (
        Rule(0, accept + 1, (accept,)),
        *grammar.rules[1:],
        Rule(count, accept, (grammar.start,)),
        Rule(count + 1, accept, (accept, token)),
    )
    symbols, lexer = (*grammar.symbols, Symbol("$input")), replace(grammar.lexer, end_token=None)
    return replace(grammar, symbols=symbols, rules=rules, lexer=lexer, bison_order=())


def _twin_states(table: Table, other: Table) -> dict[StateId, StateId]:
    twins, todo = {0: 0}, [0]
    for state in todo:
        targets = other.automaton.transitions(twins[state])
        for symbol, target in table.automaton.transitions(state).items():
            if target not in twins and symbol in targets:
                twins[target] = targets[symbol]
                todo.append(target)
    return twins


def _translated(found: Conflict, conflict: Conflict, grammar: Grammar) -> Conflict | None:
    """None if the example takes an action that the cell does not have."""
    added = range(len(grammar.rules), len(grammar.rules) + 2)
    parses: list[ExampleParse] = []
    for parse in found.example.parses:
        kind, number = parse.action.kind, parse.action.number
        if kind == "reduce" and number in added:
            kind = "accept"
        alike = (a for a in conflict.cell.actions if a.kind == kind and not a.removed)
        if not (action := next((a for a in alike if kind != "reduce" or a.number == number), None)):
            return None
        parses.append(replace(parse, action=action, derivation=_flattened(parse.derivation, added)))
    example = replace(found.example, parses=tuple(parses))
    return replace(conflict, cause=found.cause, example=example)


def _flattened(derivation: PartialDerivation, added: range) -> PartialDerivation:
    """The nodes of the added rules become one node of rule 0, like Bison's `$accept → s $end`."""
    children, todo = [], [derivation]
    while todo:
        node = todo.pop()
        if node.rule == 0 or node.rule in added:
            todo += reversed(node.children)
        else:
            children.append(node)
    if children == [derivation]:
        return derivation
    return PartialDerivation("$accept", 0, tuple(children))
