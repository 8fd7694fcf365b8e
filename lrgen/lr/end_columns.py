"""Conflicts between the end of input and the token that names it, such as Yacc's token number 0.

To Bison the two are one terminal. Here each has a column, because the runtimes never shift the end
of input. Actions that are in different columns compete all the same, so they are put into one cell,
where precedence and the reports see them.
"""

from __future__ import annotations

from lrgen.grammar.model import END
from lrgen.lr.automaton import Automaton


def join_end_columns(automaton: Automaton, lookaheads: list[int]) -> list[int]:
    """The lookaheads, with each reduction also in the column of its rivals."""
    token = automaton.items.grammar.lexer.end_token
    if token is None:
        return lookaheads
    joined, both = list(lookaheads), 1 << END | 1 << token
    for state in range(len(automaton)):
        reductions = [i for i in automaton.reductions.indices(state) if lookaheads[i] & both]
        if not reductions:
            continue
        if automaton.goto(state, token) is not None:
            column = token
        elif state == automaton.accept_state:
            column = END
        elif all(lookaheads[i] >> END & 1 for i in reductions):
            continue
        else:
            column = token
        for index in reductions:
            joined[index] |= 1 << column
    return joined
