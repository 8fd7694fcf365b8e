"""The fixes of each group of conflicts."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property
from itertools import chain, islice

from lrgen.base.diagnostics import listing
from lrgen.base.errors import LimitError
from lrgen.base.io.edits import Edit, merged
from lrgen.conflicts.fixes.changes import TreeComparer, accepts
from lrgen.conflicts.fixes.inlining import Inlining
from lrgen.conflicts.fixes.judging import Effects, TableJudge
from lrgen.conflicts.fixes.obstacles import why_no_fix
from lrgen.conflicts.fixes.operators import OperatorRules
from lrgen.conflicts.fixes.preferences import Attempt, WinnerProposals
from lrgen.conflicts.fixes.proposal import Proposal, WrittenGrammar
from lrgen.conflicts.model import ConflictGroup, Fix, ParseChange, Sentence
from lrgen.conflicts.names import describe_symbol, display_sentence
from lrgen.conflicts.sites import CellId, conflict_cells
from lrgen.grammar.model import Grammar, RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.build import build_table
from lrgen.lr.table import Table
from lrgen.readers.layout import NotEditable

_METHODS_BY_STRENGTH = ("lr0", "slr", "lalr", "ielr")
"""Canonical LR(1) removes no conflict that IELR leaves."""
_MOST_SENTENCES = 24
_CellKey = tuple[bytes, SymbolId]  # a kernel and a terminal identify a cell under any method


class Fixer:
    def __init__(self, table: Table) -> None:
        self._table, self._grammar = table, table.grammar
        self._is_glr = table.grammar.policy.parser == "glr"
        self._table_by = cache(lambda method: _built(table.grammar, method))
        self._conflicts_under = cache(self._conflicts_by_method)
        self._examples: dict[CellId, list[Sentence]] = {}
        self._witnesses: list[Sentence] = []
        self._dead: set[RuleId] = set()

    @cached_property
    def written(self) -> WrittenGrammar:
        return WrittenGrammar(self._grammar)

    @cached_property
    def _judge(self) -> TableJudge:
        return TableJudge(self._table, self.written)

    @cached_property
    def _operators(self) -> OperatorRules:
        return OperatorRules(self._judge)

    def survives_lr1(self, state: StateId, terminal: SymbolId) -> bool:
        """Whether IELR still has the conflict. Without precedence, the search has ruled it out."""
        if not self._table.rulings:
            return False
        left = self._conflicts_under("ielr")
        return left is not None and _cell_key(self._table, state, terminal) in left

    def add_fixes(
        self, groups: Sequence[ConflictGroup], witnesses: Collection[Sentence]
    ) -> tuple[ConflictGroup, ...]:
        """`witnesses` are further sentences that need one action or the other."""
        self._witnesses = sorted(witnesses, key=lambda sentence: (len(sentence), sentence))
        for group in groups:
            for cell, conflict in zip(self._cells(group), group.conflicts, strict=True):
                self._examples[cell] = [parse.sentence for parse in conflict.example.parses]
        preferences = self.preferences(groups)
        return tuple(self._with_fixes(group, preferences) for group in groups)

    def preferences(self, groups: Iterable[ConflictGroup]) -> WinnerProposals:
        """No safe fix may hide an unusual grouping of operators."""
        cells = (cell for group in groups if self._may_settle(group) for cell in self._cells(group))
        free = {cell for cell in cells if not self._operators.defies_convention(cell)}
        return WinnerProposals(self._judge, set(self._judge.conflicts) - free)

    def edits(self, proposal: Proposal, removes: tuple[int, int]) -> tuple[Edit, ...]:
        """Raises `NotEditable`."""
        return merged([*self.written.edits(proposal), *self._expectations(removes)])

    def _with_fixes(self, group: ConflictGroup, preferences: WinnerProposals) -> ConflictGroup:
        cells, self._dead = self._cells(group), set()
        fixes: Iterable[Fix] = ()
        if group.cause == "merging" and self._table.method in _METHODS_BY_STRENGTH:
            fixes = islice(self._method_fixes(cells), 1)
        elif self._may_settle(group):
            contested = tuple(c for c in cells if c[1] and self._judge.cells[c].shifts)
            if contested and not self._judge.ignores_precedence:
                fixes = self._precedence_fixes(contested, preferences, group.cause == "ambiguity")
        if found := tuple(fixes):
            return replace(group, fixes=found)
        return replace(group, why_no_fix=why_no_fix(self._judge, group.cause, cells, self._dead))

    def _may_settle(self, group: ConflictGroup) -> bool:
        """Without an ambiguity, GLR would lose the sentences of one action. LR never had them."""
        notation = self.written.notation
        is_lr = notation.is_for_lr and not self._is_glr and group.cause != "merging"
        return notation.layout is not None and (is_lr or group.cause == "ambiguity")

    def _precedence_fixes(
        self, cells: tuple[CellId, ...], choices: WinnerProposals, is_ambiguous: bool
    ) -> Iterator[Fix]:
        operators = self._operators
        rules = dict.fromkeys(rule for cell in cells for rule in self._judge.cells[cell].rules)
        is_unusual, fix = any(map(operators.defies_convention, cells)), None
        if is_unusual or any(map(operators.are_in, cells)):
            inlining = Inlining(self.written, filter(operators.tier_of_rule, rules))
            is_hidden = is_unusual and inlining.hosts
            fix = self._inlined(inlining, cells) if is_hidden else self._conventional(cells)
        if fix:
            yield fix
            if fix.safe or is_unusual:
                return
        tokens = listing(
            dict.fromkeys(describe_symbol(self._grammar, t) for _, t in cells), "or", most=3
        )
        ending = {self._grammar.names[self._grammar.rules[rule].lhs]: None for rule in rules}
        shifts = choices.safe_shifts(choices.by_token_and_rules(cells))
        if not (shifts or is_unusual):
            shifts = self._viable(choices.shifts(cells))
        if shifts:
            share = f" in {len(shifts.cells):,} of the {len(cells):,} cells"
            where = share * (len(shifts.cells) < len(cells))
            advice = f"Declare that the shift of {tokens} wins{where}, as it does by default."
            yield replace(self._fix(advice, *shifts), kept_shifts=shifts.cells)
        if is_ambiguous and not fix and (reductions := self._viable(choices.reductions(cells))):
            advice = f"Declare that {listing(ending, 'or', most=3)} ends before {tokens}."
            yield self._fix(advice, *reductions)

    def _viable(self, attempt: Attempt | None) -> Attempt | None:
        self._dead |= attempt.trial.dead_rules if attempt else set()
        return attempt if attempt and not attempt.trial.dead_rules else None

    def _conventional(self, cells: tuple[CellId, ...]) -> Fix | None:
        proposal = self._operators.conventional(cells)
        trial = self._judge.trial(proposal)
        if not trial or not self._viable(Attempt(cells, proposal, trial)):
            return None
        advice = "Give the operators their conventional levels and associativity."
        return self._fix(advice + _guesses(self._operators, proposal), cells, proposal, trial)

    def _inlined(self, inlining: Inlining, cells: tuple[CellId, ...]) -> Fix | None:
        if (table := _built(inlining.grammar, self._table.method)) is None:
            return None
        judge = TableJudge(table, written := WrittenGrammar(inlining.grammar))
        operators, terminals = OperatorRules(judge), {terminal for _, terminal in cells}
        proposal = operators.conventional(c for c in judge.conflicts if c[1] in terminals)
        if (trial := judge.trial(proposal)) is None:
            proposal, trial = Proposal(()), Effects({}, [], (0, 0), set())
        removes = self._removed_in(table, trial.removes)
        if trial.dead_rules or removes[0] <= 0 or removes[1] < 0:
            return None
        grammar = self._grammar
        inner = listing(sorted(grammar.names[symbol] for symbol in inlining.inlined))
        outer = listing(dict.fromkeys(grammar.names[grammar.rules[r].lhs] for r in inlining.hosts))
        advice = (
            f"Precedence lines do nothing here, since the rule holds {inner} and not the operators "
            f"themselves. Write the operators into {outer}"
            f"{', with their conventional levels' * bool(proposal.levels)}."
        )
        fix = Fix(
            "rewrite",
            advice + _guesses(operators, proposal),
            (*written.lines(proposal), *inlining.lines()),
            removes=removes,
            change=self._change(judge.table_after(trial) if trial.changed else table, cells),
        )
        parts = written.edits(proposal), inlining.edits(), self._expectations(removes)
        return _with_edits(fix, lambda: merged(chain(*parts)))

    def _method_fixes(self, cells: Sequence[CellId]) -> Iterator[Fix]:
        keys = {_cell_key(self._table, *cell) for cell in cells}
        for method in _METHODS_BY_STRENGTH[_METHODS_BY_STRENGTH.index(self._table.method) + 1 :]:
            table, left = self._table_by(method), self._conflicts_under(method)
            if table and left is not None and not left & keys:
                yield self._method_fix(table, cells)

    def _method_fix(self, table: Table, cells: Sequence[CellId]) -> Fix:
        line = self.written.notation.method_directives.get(table.method)
        fix = Fix(
            "method",
            f"Build the table by {table.method.upper()}, which keeps the contexts apart.",
            (line or f"--method {table.method}",),
            removes=self._removed_in(table, (0, 0)),
            change=self._change(table, cells),
        )
        if line is None:
            return fix
        expectations = self._expectations(fix.removes)
        return _with_edits(
            fix, lambda: merged([self.written.editable().method_line(line), *expectations])
        )

    def _fix(self, advice: str, cells: Sequence[CellId], proposal: Proposal, trial: Effects) -> Fix:
        after, note = self._judge.table_after(trial), ""
        change = self._change(after, [*trial.flipped, *cells, *trial.changed], bool(trial.flipped))
        is_unusual = any(map(self._operators.defies_convention, trial.changed))
        is_safe = not (trial.flipped or change or self._is_glr or is_unusual)
        if trial.flipped and not change:
            state, terminal = trial.flipped[0]
            note = f"LR acts differently in state {state} on {self._grammar.names[terminal]}."
        elif self._is_glr and not change:
            note = "A GLR parser now tries both actions there, and would then try only one."
        elif is_unusual and not change:
            note = "It would also confirm a default that groups operators in an unusual way."
        elif is_safe and self.written.notation.is_for_lr:
            rejected = (s for s in self._sentences(cells) if not accepts(self._table, s, False))
            if lost := next((s for s in rejected if not accepts(after, s, True)), None):
                words = " ".join(display_sentence(self._grammar, lost))
                note = f"The rules allow {words}, but LR rejects it now as well."
        lines = self.written.lines(proposal)
        fix = Fix("precedence", advice, lines, is_safe, trial.removes, change, note=note)
        return _with_edits(fix, lambda: self.edits(proposal, trial.removes))

    def _change(
        self, after: Table, cells: Sequence[CellId], lr_differs: bool = True
    ) -> ParseChange | None:
        """By the parser that the grammar is written for, if that shows a change; or else by LR."""
        runs_glr = self._is_glr or not self.written.notation.is_for_lr
        for by_glr in [True] * runs_glr + [False] * lr_differs:
            comparer = TreeComparer(self._table, after, by_glr)
            if change := comparer.worst_change(self._sentences(cells)):
                return change
        return None

    def _sentences(self, cells: Sequence[CellId]) -> list[Sentence]:
        """The examples of the cells, and the witnesses that have one of their tokens."""
        tokens = {self._grammar.names[terminal] for _, terminal in cells}
        own = dict.fromkeys(s for cell in cells for s in self._examples.get(cell, ()))
        others = (sentence for sentence in self._witnesses if not tokens.isdisjoint(sentence))
        first = sorted(islice(own, _MOST_SENTENCES), key=len)
        return list(dict.fromkeys([*first, *islice(others, _MOST_SENTENCES)]))

    def _expectations(self, removes: tuple[int, int]) -> Iterator[Edit]:
        return self.written.expectation_edits(self._table, removes)

    def _removed_in(self, table: Table, more: tuple[int, int]) -> tuple[int, int]:
        old, new = self._table.summary, table.summary
        return (
            old.shift_reduce - new.shift_reduce + more[0],
            old.reduce_reduce - new.reduce_reduce + more[1],
        )

    def _cells(self, group: ConflictGroup) -> list[CellId]:
        return [(c.cell.state, self._grammar.ids[c.cell.terminal]) for c in group.conflicts]

    def _conflicts_by_method(self, method: str) -> set[_CellKey] | None:
        table = self._table if method == self._table.method else self._table_by(method)
        return {_cell_key(table, *cell) for cell in conflict_cells(table)} if table else None


def _cell_key(table: Table, state: StateId, terminal: SymbolId) -> _CellKey:
    return table.automaton.kernels[state].tobytes(), terminal


def _built(grammar: Grammar, method: str) -> Table | None:
    with suppress(LimitError):
        return build_table(grammar, method)
    return None


def _guesses(operators: OperatorRules, proposal: Proposal) -> str:
    unknown = operators.unknown_in(proposal)
    return f" The level of {listing(unknown, most=5)} is a guess." if unknown else ""


def _with_edits(fix: Fix, edits: Callable[[], tuple[Edit, ...]]) -> Fix:
    try:
        return replace(fix, edits=edits())
    except NotEditable as reason:
        return replace(fix, note=f"{fix.note} Make this change by hand: {reason}.".lstrip())
