"""Checking a finished tree against a table.

`native/engine/runtime/shift_first/replay.hpp` is the twin.
"""

from __future__ import annotations

from collections.abc import Sequence

from lrgen.grammar.model import SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.table import Table
from lrgen.trees.arena import RULE, STOP, Node, Records, children_of


def table_allows(
    table: Table, records: Records, root: Node, terminals: Sequence[SymbolId], start: StateId
) -> bool:
    """Whether the table has every shift and reduction that builds this tree on a state."""
    states = [start]
    todo = [(root, False)]
    while todo:
        node, children_done = todo.pop()
        if node >= 0 and not children_done:
            todo.append((node, True))
            todo += [(child, False) for child in reversed(children_of(records, node))]
            continue
        if node < 0:
            symbol = terminals[~node]
        else:
            rule = table.grammar.rules[records[node + RULE]]
            if rule.number not in table.options(states[-1], terminals[records[node + STOP]])[1]:
                return False
            del states[len(states) - len(rule.rhs) :]
            symbol = rule.lhs
        state = table.goto(states[-1], symbol)
        if state is None:
            return False
        states.append(state)
    return True
