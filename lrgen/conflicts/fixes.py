"""Proposing fixes, and keeping those that a rebuilt table shows to work."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import count

from lrgen import native
from lrgen.base.errors import LimitError
from lrgen.conflicts.counterexamples.examples import forest_of
from lrgen.conflicts.groups import ClassifiedConflict
from lrgen.conflicts.model import ConflictGroup, Fix
from lrgen.conflicts.sites import conflict_cells
from lrgen.grammar.model import Associativity, Grammar, Precedence, Rule, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.build import build_table
from lrgen.lr.table import Table
from lrgen.readers.notation import notation_of

_METHODS_BY_STRENGTH = ("lr0", "slr", "lalr", "ielr")
"""Canonical LR(1) removes no conflict that IELR leaves."""
_MOST_TRANSITIONS = 6_000_000  # over all the tables that are rebuilt to try precedence

_Sentences = set[tuple[str, ...]]
_CellKey = tuple[bytes, SymbolId]  # a kernel and a terminal identify a cell under any method


def _cell_key(table: Table, state: StateId, terminal: SymbolId) -> _CellKey:
    return table.automaton.kernels[state].tobytes(), terminal


def _conflict_cell_keys(table: Table) -> set[_CellKey]:
    return {_cell_key(table, *cell) for cell in conflict_cells(table)}


@dataclass
class _Proposal:
    """New precedence lines, before and after the old ones, and the rules that get a `%prec`."""

    outcome: str
    loosest: tuple[Associativity, list[str]]
    tightest: tuple[Associativity, list[str]]
    marks: dict[int, str] = field(default_factory=dict)
    shifts: bool = False
    """Whether it only confirms the shift that LR takes by default."""

    def applied_to(self, grammar: Grammar) -> Grammar:
        top = max((precedence.level for precedence in grammar.precedences), default=0) + 1
        new = {
            name: Precedence(name, level, associativity)
            for level, (associativity, names) in ((0, self.loosest), (top, self.tightest))
            for name in names
        }

        def precedence_of(rule: Rule) -> Precedence | None:
            if rule.number in self.marks:
                return new[self.marks[rule.number]]
            return rule.precedence or new.get(_last_terminal(grammar, rule) or "")

        return replace(
            grammar,
            symbols=tuple(
                replace(s, precedence=new.get(s.name, s.precedence)) for s in grammar.symbols
            ),
            rules=tuple(replace(rule, precedence=precedence_of(rule)) for rule in grammar.rules),
        )

    def as_fix(self, grammar: Grammar) -> Fix:
        levels = {"before": self.loosest, "after": self.tightest}
        lines = [f"%{kind} {' '.join(names)}" for kind, names in levels.values() if names]
        sides = [side for side, (_, names) in levels.items() if names]
        where = "one before and one after" if len(sides) > 1 else "".join(sides)
        advice = "Add these lines and %prec marks" if self.marks else "Add this"
        if grammar.precedences and lines:
            advice += f" ({where} the other precedence lines)"
        for number, name in self.marks.items():
            rule = grammar.rules[number]
            lines.append(f"{grammar.names[rule.lhs]} : {_right_side(grammar, rule)} %prec {name} ;")
        return Fix("precedence", f"{advice}, so that {self.outcome}.", tuple(dict.fromkeys(lines)))


def _variants_of(grammar: Grammar, rule: Rule) -> list[Rule]:
    """The rules that one written alternative expands to. A `%prec` on it marks them all."""
    if rule.span is None:
        return [rule]
    return [other for other in grammar.rules if (other.lhs, other.span) == (rule.lhs, rule.span)]


def _right_side(grammar: Grammar, rule: Rule) -> str:
    span, notation = rule.span, notation_of(grammar)
    if span and notation.quotes_in_fixes and (rule.rhs or len(_variants_of(grammar, rule)) > 1):
        text = span.source.text[span.start : span.end]
        # Joined into one line, a comment would swallow the lines after it.
        if notation.comment not in text or len(text.splitlines()) == 1:
            return " ".join(line.strip() for line in text.splitlines())
    return " ".join(grammar.names[symbol] for symbol in rule.rhs) or "%empty"


def _last_terminal(grammar: Grammar, rule: Rule) -> str | None:
    return next((grammar.names[s] for s in reversed(rule.rhs) if grammar.is_terminal(s)), None)


def _proposals(grammar: Grammar, cases: Sequence[ClassifiedConflict]) -> Iterator[_Proposal]:
    if not all(case.shifting and case.terminal for case in cases):
        return
    symbols = (grammar.symbols[t] for t in sorted({case.terminal for case in cases}))
    tokens = [symbol.name for symbol in symbols if not symbol.precedence]
    rules = {r.number: r for case in cases for r in case.reducing if not r.precedence}
    shape, token = cases[0].shape, grammar.names[cases[0].terminal]
    if shape == "operators":
        givers = [_last_terminal(grammar, rule) for rule in rules.values()]
        level = list(dict.fromkeys([*tokens, *filter(None, givers)]))
        alike = "they group to the left alike; to make some bind tighter, move those to later lines"
        outcome = "it groups to the left" if len(level) == 1 else alike
        if all(givers):
            yield _Proposal(outcome, ("left", []), ("left", level))
    owners = [grammar.symbols[rule.lhs] for rule in rules.values()]
    if any(owner.helper or owner.name.startswith(("$@", "@")) for owner in owners):
        return  # neither a repetition nor a mid-rule action can take a %prec
    word = re.sub(r"\W", "", token).upper() if len(tokens) == 1 else ""
    stem = f"NO_{word}" if word and shape == "dangling" else "RULE_PRECEDENCE"
    taken = {*grammar.names, *(precedence.name for precedence in grammar.precedences)}
    name = next(n for i in count(1) if (n := stem if i == 1 else f"{stem}_{i}") not in taken)
    forms = [form.number for rule in rules.values() for form in _variants_of(grammar, rule)]
    marks, marker = dict.fromkeys(forms, name), [name] if rules else []
    shifts = f"each {token} goes with the nearest phrase"
    outcome = shifts if shape == "dangling" else "the shift wins, as by default"
    yield _Proposal(outcome, ("precedence", marker), ("precedence", tokens), marks, shifts=True)
    if shape != "dangling":
        yield _Proposal("the reduction wins", ("precedence", tokens), ("precedence", marker), marks)


class Fixer:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._backend = "python" if native.MISSING else "native"
        self._conflicts_under = cache(self._conflicts_by_method)
        self._rebuilds = _MOST_TRANSITIONS // max(len(table.automaton.successors.values), 30_000)

    def survives_lr1(self, state: StateId, terminal: SymbolId) -> bool:
        """Whether IELR still has the conflict. Without precedence, the search has ruled it out."""
        if not self._table.rulings:
            return False
        left = self._conflicts_under("ielr")
        return left is not None and _cell_key(self._table, state, terminal) in left

    def add_fixes(
        self, groups: Sequence[ConflictGroup], witnesses: _Sentences
    ) -> tuple[ConflictGroup, ...]:
        """A fix must keep the examples parsing, and the witnesses too if LR's choice changes."""
        conflicts = [conflict for group in groups for conflict in group.conflicts]
        examples = {r.sentence for conflict in conflicts for r in conflict.example.parses}
        return tuple(replace(g, fixes=tuple(self._fixes(g, examples, witnesses))) for g in groups)

    def _fixes(
        self, group: ConflictGroup, examples: _Sentences, witnesses: _Sentences
    ) -> Iterator[Fix]:
        table, grammar = self._table, self._table.grammar
        cases = [ClassifiedConflict(table, conflict) for conflict in group.conflicts]
        cells = {_cell_key(table, case.conflict.cell.state, case.terminal) for case in cases}
        if group.cause == "merging" and table.method in _METHODS_BY_STRENGTH:
            for method in _METHODS_BY_STRENGTH[_METHODS_BY_STRENGTH.index(table.method) + 1 :]:
                left = self._conflicts_under(method)
                if left is not None and not left & cells:
                    yield _method_fix(grammar, method)
                    break
        elif group.cause == "ambiguity" and notation_of(grammar).suggests_precedence:
            for proposal in _proposals(grammar, cases):
                sentences = examples if proposal.shifts else examples | witnesses
                if self._works(proposal, cells, sentences):
                    yield proposal.as_fix(grammar)
                    if cases[0].shape == "operators":
                        break

    def _works(self, proposal: _Proposal, cells: set[_CellKey], sentences: _Sentences) -> bool:
        """Whether the proposal removes the conflicts, adds none, and keeps the sentences."""
        if self._rebuilds <= 0:
            return False
        self._rebuilds -= 1
        rebuilt = self._build(proposal.applied_to(self._table.grammar), self._table.method)
        before = self._conflicts_under(self._table.method)
        if rebuilt is None or before is None or not _conflict_cell_keys(rebuilt) <= before - cells:
            return False
        return all(forest_of(rebuilt, sentence) for sentence in sentences)

    def _conflicts_by_method(self, method: str) -> set[_CellKey] | None:
        same = method == self._table.method
        table = self._table if same else self._build(self._table.grammar, method)
        return _conflict_cell_keys(table) if table else None

    def _build(self, grammar: Grammar, method: str) -> Table | None:
        with suppress(LimitError):
            return build_table(grammar, method, backend=self._backend)
        return None


def _method_fix(grammar: Grammar, method: str) -> Fix:
    advice = f"Build the table by {method.upper()}, which keeps the contexts apart."
    line = notation_of(grammar).method_directives.get(method, f"--method {method}")
    return Fix("method", advice, (line,))
