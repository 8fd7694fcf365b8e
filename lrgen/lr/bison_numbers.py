"""The numbers that Bison gives the states of a table, for reading its `.output` beside a report.

Bison numbers the LR(0) states breadth first, in the order of its symbols, with one more for having
shifted the end of input. The copies that LR(1) splits off come after them all. Last, it drops the
states that precedence has cut off, and closes the gaps. IELR(1) has no such numbers, because
ours does not always split the states that Bison's does.
"""

from __future__ import annotations

from collections.abc import Callable

from lrgen import native
from lrgen.base.errors import LimitError
from lrgen.lr.automaton import Automaton, StateId
from lrgen.lr.build import build_automaton
from lrgen.lr.precedence import apply_precedence
from lrgen.lr.table import Table

_FINAL: StateId = -1


def bison_state_numbers(table: Table) -> list[int] | None:
    """Bison's number for each state, or None if its automaton may not be this one."""
    if not table.grammar.bison_order or table.method not in ("lalr", "lr1"):
        return None
    whole = _before_precedence(table)
    if whole is None or not _is_also_bisons(whole, table.method):
        return None
    if (ours := _match_states(whole, table.automaton)) is None:
        return None
    kept = [state for state in _in_bison_order(whole) if state == _FINAL or state in ours]
    numbers = {ours[state]: number for number, state in enumerate(kept) if state != _FINAL}
    return [numbers[state] for state in table.states]


def _before_precedence(table: Table) -> Automaton | None:
    automaton = table.automaton
    if not table.rulings:  # precedence may have been ignored
        settled = apply_precedence(automaton, table.lookaheads)[0]
        return automaton if len(settled) == len(automaton) else None
    if all(ruling.winner == "shift" for ruling in table.rulings):
        return automaton
    method = "lr0" if table.method == "lalr" else table.method
    try:
        return build_automaton(automaton.items, method, native.choose_backend(None))[0]
    except LimitError:  # the table was saved under a higher limit
        return None


def _is_also_bisons(automaton: Automaton, method: str) -> bool:
    grammar = automaton.items.grammar
    token = grammar.lexer.end_token
    if token is not None and token in automaton.access:
        # Bison has one lookahead fewer, and a final state of its own even where we share one.
        final = automaton.goto(automaton.accept_state, token)
        return method == "lalr" and (final is None or automaton.successors.values.count(final) == 1)
    # Useless rules can change the states that Bison 3.8 makes for LR(1).
    return method == "lalr" or len(automaton.items.analysis.useful_rules) == len(grammar.rules)


def _match_states(whole: Automaton, part: Automaton) -> dict[StateId, StateId] | None:
    """For each state that precedence kept, its number afterwards."""
    if whole.kernels == part.kernels:
        return {state: state for state in range(len(part))}
    matched, todo = {0: 0}, [0]
    for state in todo:
        targets = whole.transitions(state)
        for symbol, target in part.transitions(matched[state]).items():
            if targets[symbol] not in matched:
                matched[targets[symbol]] = target
                todo.append(targets[symbol])
    return matched if len(set(matched.values())) == len(matched) == len(part) else None


def _in_bison_order(automaton: Automaton) -> list[StateId]:
    """Each LR(0) core's place goes to the first of its copies that is reached."""
    successors = _successors(automaton)
    cores: dict[bytes, int] = {}
    core_of = [cores.setdefault(bytes(kernel), len(cores)) for kernel in automaton.kernels]
    core_of.append(len(cores))  # that of _FINAL
    places, firsts = {core_of[0]: 0}, [0]
    for state in firsts:
        for target in successors(state):
            if core_of[target] not in places:
                places[core_of[target]] = len(firsts)
                firsts.append(target)
    order, placed = list(firsts), set(firsts)
    for state in order if len(cores) < len(automaton) else ():
        order += (new := [target for target in successors(state) if target not in placed])
        placed.update(new)
    return order


def _successors(automaton: Automaton) -> Callable[[StateId], list[StateId]]:
    grammar = automaton.items.grammar
    ranks = {symbol: rank for rank, symbol in enumerate(grammar.bison_order)}
    rank_of = [ranks.get(symbol, 0) for symbol in automaton.access]
    token = grammar.lexer.end_token
    lacks_final = token is None or automaton.goto(automaton.accept_state, token) is None

    def successors(state: StateId) -> list[StateId]:
        if state == _FINAL:
            return []
        row = sorted(automaton.successors[state], key=rank_of.__getitem__)
        return [_FINAL, *row] if lacks_final and state == automaton.accept_state else row

    return successors
