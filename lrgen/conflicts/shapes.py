"""The familiar shapes of conflicts."""

from __future__ import annotations

from typing import Literal

from lrgen.conflicts.model import Conflict
from lrgen.conflicts.sites import shifting_items
from lrgen.grammar.model import Rule
from lrgen.lr.items import COMPLETE
from lrgen.lr.table import Table

Shape = Literal["dangling", "operators", "shift/reduce", "reduce/reduce"]


class ClassifiedConflict:
    """The rules of a conflict, and the familiar shape that they have, if any."""

    def __init__(self, table: Table, conflict: Conflict) -> None:
        grammar, items = table.grammar, table.automaton.items
        self.conflict = conflict
        self.terminal = grammar.ids[conflict.cell.terminal]
        cell_id = conflict.cell.state, self.terminal
        self.reducing: list[Rule] = [grammar.rules[rule] for rule in table.options(*cell_id)[1]]
        self.shifting = [
            (grammar.rules[items.rule[item]], items.dot(item))
            for item in shifting_items(table, *cell_id)
        ]
        self.shape: Shape = "shift/reduce" if self.shifting else "reduce/reduce"
        if conflict.cause == "ambiguity" and self.shifting:
            if self._dangles(table):
                self.shape = "dangling"
            elif self._is_between_operators(table):
                self.shape = "operators"

    def _dangles(self, table: Table) -> bool:
        """After the shift the short rule is outermost, and after the reduction a longer one."""
        grammar, (done, *others) = table.grammar, self.reducing
        if others or len(done.rhs) < 2 or grammar.is_terminal(done.rhs[-1]):
            return False
        outer, longer = (
            grammar.rules[p.derivation.rule or 0] for p in self.conflict.example.parses
        )
        extends = longer.lhs == done.lhs and longer.rhs[:-1][: len(done.rhs)] == done.rhs
        return outer is done and extends

    def _is_between_operators(self, table: Table) -> bool:
        """Whether an operand ends the rules to reduce, and could also be the token's left one."""
        items, operand = table.automaton.items, self.reducing[0].lhs
        if not all(rule.lhs == operand and rule.rhs[-1:] == (operand,) for rule in self.reducing):
            return False
        if any(dot == 1 and rule.lhs == operand for rule, dot in self.shifting):
            return True
        return any(  # the operator is a nonterminal, as in `e : e op e`
            items.analysis.first[items.after[item]] >> self.terminal & 1
            for item in table.automaton.kernels[self.conflict.cell.state]
            if items.after[item] != COMPLETE and (items.lhs(item), items.dot(item)) == (operand, 1)
        )
