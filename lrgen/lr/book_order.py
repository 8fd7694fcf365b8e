"""The order of states and terminals in Aho, Lam, Sethi and Ullman, "Compilers".

The methods number a state's new successors by symbol, which is quick. The book numbers them as it
meets them, going down the state's items. For most small grammars that is the same, but not for all.
"""

from __future__ import annotations

from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import END, Grammar, SymbolId
from lrgen.lr.automaton import Automaton
from lrgen.lr.items import COMPLETE
from lrgen.lr.rows import Rows


def has_book_order(grammar: Grammar) -> bool:
    """A grammar that is augmented as in a book, with its own `S' → S`, is also numbered so."""
    return grammar.names[grammar.rules[0].lhs] != "$accept"


def in_book_order(automaton: Automaton, lookaheads: list[int]) -> tuple[Automaton, list[int]]:
    """The same automaton and lookaheads, with the states renumbered."""
    items, order, number = automaton.items, [0], {0: 0}
    symbols: dict[bytes, dict[SymbolId, None]] = {}  # by kernel: LR(1) has many copies of each
    for state in order:  # the list grows during the loop
        kernel, targets = automaton.kernels[state], automaton.transitions(state)
        if (key := kernel.tobytes()) not in symbols:
            symbols[key] = dict.fromkeys(items.after[i] for i in items.closure_as_added(kernel))
        for symbol in symbols[key]:
            if symbol != COMPLETE and targets[symbol] not in number:
                number[targets[symbol]] = len(order)
                order.append(targets[symbol])
    renumbered = Automaton(
        items,
        Rows(automaton.kernels[state] for state in order),
        Rows(map(number.__getitem__, automaton.successors[state]) for state in order),
        Rows(automaton.reductions[state] for state in order),
    )
    return renumbered, [lookaheads[i] for s in order for i in automaton.reductions.indices(s)]


def terminal_order(grammar: Grammar) -> list[SymbolId]:
    """The columns of ACTION, with the end of input last. The book has words before signs."""
    terminals = list(grammar.terminals[1:])
    if has_book_order(grammar):
        terminals.sort(key=lambda terminal: not any(map(str.isalnum, grammar.names[terminal])))
    return [*terminals, END]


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
