"""The FOLLOW sets that put an SLR table's reductions into a cell."""

from __future__ import annotations

from lrgen.grammar.model import END, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.book_order import TerminalNames
from lrgen.lr.table import Table

MOST_SETS = 4
MOST_MEMBERS = 12


def follow_reasons(table: Table, state: StateId, terminal: SymbolId) -> list[str]:
    """A sentence for each nonterminal that the cell reduces to. Other methods have none."""
    if table.method != "slr":
        return []
    grammar, follow = table.grammar, table.automaton.items.analysis.follow
    left_sides = dict.fromkeys(grammar.rules[r].lhs for r in table.options(state, terminal)[1])
    names, reasons = TerminalNames(grammar), []
    for symbol in list(left_sides)[:MOST_SETS]:
        # The token that stands for the end of input shares its reductions, but not its sets.
        cause = terminal if follow[symbol] >> terminal & 1 else _other_end(table, terminal)
        name, token, members = grammar.names[symbol], grammar.names[cause], names.of(follow[symbol])
        if len(members) > MOST_MEMBERS + 1:
            shown = [*dict.fromkeys([token, *members])][:MOST_MEMBERS]
            members = [*shown, f"... {len(members) - MOST_MEMBERS:,} more"]
        reasons.append(
            f"SLR reduces to {name} because FOLLOW({name}) = {{ {', '.join(members)} }} "
            f"contains {token}"
        )
    return reasons


def _other_end(table: Table, terminal: SymbolId) -> SymbolId:
    return END if terminal != END else table.grammar.lexer.end_token or END
