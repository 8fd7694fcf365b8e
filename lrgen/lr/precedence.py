"""Settling shift/reduce conflicts by precedence, exactly as Yacc and Bison do."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from lrgen.base.diagnostics import Diagnostic
from lrgen.grammar.digraph import mask_of, members_of
from lrgen.grammar.model import END, Associativity, Grammar, Precedence, RuleId, SymbolId
from lrgen.lr.automaton import Automaton, StateId
from lrgen.lr.rows import Rows

Winner = Literal["shift", "reduce", "error"]

_ON_A_TIE: dict[Associativity, Winner | None] = {
    "left": "reduce",
    "right": "shift",
    "nonassoc": "error",
    "precedence": None,
}


class Ruling(NamedTuple):
    """What precedence decided between shifting a terminal and reducing by a rule."""

    state: StateId
    terminal: SymbolId
    rule: RuleId
    winner: Winner

    def reason(self, grammar: Grammar) -> str:
        rule, token = grammar.rules[self.rule].precedence, token_precedence(grammar, self.terminal)
        assert rule is not None and token is not None
        if rule.level == token.level:
            names = dict.fromkeys((rule.name, token.name))
            return f"%{token.associativity} {' '.join(names)}"
        tight, loose = (rule, token) if rule.level > token.level else (token, rule)
        return f"{tight.name} binds tighter than {loose.name}"


def token_precedence(grammar: Grammar, terminal: SymbolId) -> Precedence | None:
    """That of a lookahead token."""
    return grammar.symbols[terminal].precedence or undeclared_precedence(grammar, terminal)


def undeclared_precedence(grammar: Grammar, terminal: SymbolId) -> Precedence | None:
    is_ranked = grammar.policy.ranks_all_tokens and terminal != END
    return Precedence(grammar.names[terminal], 0, "right") if is_ranked else None


def judge(rule: Precedence | None, token: Precedence | None) -> Winner | None:
    """Who wins between a rule and a lookahead token, if precedence says."""
    if rule is None or token is None:
        return None
    if rule.level == token.level:
        return _ON_A_TIE[token.associativity]
    return "reduce" if rule.level > token.level else "shift"


def apply_precedence(
    automaton: Automaton, lookaheads: list[int]
) -> tuple[Automaton, list[int], list[Ruling]]:
    """Take the losing actions out, and then the states that only they led to."""
    grammar = automaton.items.grammar
    ranked = mask_of(t for t in grammar.terminals if token_precedence(grammar, t))
    lookaheads = list(lookaheads)
    rulings: list[Ruling] = []
    unshifted: dict[StateId, int] = {}
    for state in range(len(automaton) if ranked else 0):
        for index in automaton.reductions.indices(state):
            rule = grammar.rules[automaton.reductions.values[index]]
            if rule.precedence is None:
                continue
            shifts = automaton.shifts(state) & ~unshifted.get(state, 0)
            for terminal in members_of(lookaheads[index] & ranked & shifts):
                winner = judge(rule.precedence, token_precedence(grammar, terminal))
                if winner is None:
                    continue
                rulings.append(Ruling(state, terminal, rule.number, winner))
                if winner != "shift":
                    unshifted[state] = unshifted.get(state, 0) | 1 << terminal
                if winner != "reduce":
                    lookaheads[index] &= ~(1 << terminal)
                if winner != "reduce" and terminal == grammar.lexer.end_token:
                    losers = automaton.reductions.indices(state) if winner == "error" else [index]
                    for loser in losers:  # the token stands for the end of input too
                        lookaheads[loser] &= ~(1 << END)
    if not unshifted:
        return automaton, lookaheads, rulings
    return _without_shifts(automaton, lookaheads, rulings, unshifted)


def _without_shifts(
    automaton: Automaton,
    lookaheads: list[int],
    rulings: list[Ruling],
    unshifted: dict[StateId, int],
) -> tuple[Automaton, list[int], list[Ruling]]:
    rows: list[Iterable[StateId]] = list(automaton.successors)
    for state, mask in unshifted.items():
        rows[state] = [target for target in rows[state] if not mask >> automaton.access[target] & 1]
    reached, todo = {0}, [0]
    while todo:
        new = set(rows[todo.pop()]) - reached
        reached |= new
        todo += new
    kept = sorted(reached)
    number = {state: new for new, state in enumerate(kept)}
    if len(kept) < len(rows):
        rows = [map(number.__getitem__, rows[state]) for state in kept]
    return (
        Automaton(
            automaton.items,
            Rows(automaton.kernels[state] for state in kept),
            Rows(rows),
            Rows(automaton.reductions[state] for state in kept),
        ),
        [lookaheads[index] for state in kept for index in automaton.reductions.indices(state)],
        [r._replace(state=number[r.state]) for r in rulings if r.state in number],
    )


def useless_precedence(grammar: Grammar, rulings: Iterable[Ruling]) -> Iterator[Diagnostic]:
    """A warning for each declared precedence that settled nothing."""
    used = set()
    for ruling in rulings:
        used.add(grammar.rules[ruling.rule].precedence)
        used.add(grammar.symbols[ruling.terminal].precedence)
    of_rules = {rule.precedence for rule in grammar.rules}
    for precedence in grammar.precedences:
        if precedence in used:
            continue
        if precedence.name in grammar.ids:
            hint = "no conflict needs it"
        elif precedence in of_rules:
            hint = "a rule's precedence counts only against a token that has one too"
        else:
            hint = "no rule uses this name"
        message = f"the precedence of {precedence.name} is useless: it settles no conflict"
        yield Diagnostic("warning", "useless-precedence", message, precedence.span, hint)
