"""For each state, which pair of brackets or keywords is open there."""

from __future__ import annotations

from collections.abc import Sequence

from lrgen.base.caching import once_each
from lrgen.grammar.wording.pairs import pairs_of
from lrgen.lr.table import Table

CLOSES, IN_TAIL = -1, -2
"""In place of a closer: the state has closed its parent's pair, or a child of it could."""


@once_each
def frames_of(table: Table) -> Sequence[int]:
    """Three numbers for each state, about its longest kernel items.

    They are how many entries of the stack those cover, the closer that they all wait for or 0, and
    how many entries lie above the opener.
    """
    return [n for state in table.states for n in _frame(table, state)]


def _frame(table: Table, state: int) -> tuple[int, int, int]:
    items, kernel = table.automaton.items, table.automaton.kernels[state]
    (pairs, tails), dot = pairs_of(table.grammar), max(map(items.dot, kernel))
    rules = [table.grammar.rules[items.rule[item]] for item in kernel if items.dot(item) == dot]
    rules = [rule for rule in rules if dot > 1 or rule.rhs[:1] != (rule.lhs,)] or rules
    innermost = [
        max((pair for pair in pairs[rule.number] if pair.first < dot <= pair.last), default=None)
        for rule in rules
    ]
    if all(innermost) and (pair := innermost[0]):
        return dot, pair.closer, dot - 1 - pair.first
    if all(rule.lhs in tails for rule in rules):
        is_closed = any(items.nullable_from[items.first[rule.number] + dot] for rule in rules)
        return dot, CLOSES if is_closed else IN_TAIL, 0
    return dot, 0, 0
