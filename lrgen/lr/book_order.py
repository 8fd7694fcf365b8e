"""The order in which the textbooks list terminals."""

from __future__ import annotations

from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import END, Grammar, SymbolId


def terminal_order(grammar: Grammar) -> list[SymbolId]:
    """The columns of the ACTION table. The end of input is last."""
    return [*grammar.terminals[1:], END]


class TerminalNames:
    """The names in a mask of terminals, in the order of the table's columns."""

    def __init__(self, grammar: Grammar) -> None:
        self._names = grammar.names
        self._rank = {terminal: rank for rank, terminal in enumerate(terminal_order(grammar))}
        self._known: dict[int, list[str]] = {}

    def of(self, mask: int) -> list[str]:
        if mask not in self._known:
            members = sorted(members_of(mask), key=self._rank.__getitem__)
            self._known[mask] = [self._names[terminal] for terminal in members]
        return self._known[mask]
