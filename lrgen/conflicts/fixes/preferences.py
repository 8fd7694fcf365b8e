"""Proposals that let the shift, or the reduction, win in some cells."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from lrgen.conflicts.fixes.judging import Effects, TableJudge
from lrgen.conflicts.fixes.proposal import NewLevel, Proposal
from lrgen.conflicts.sites import CellId
from lrgen.grammar.model import RuleId

_MOST_SUBSETS = 300


class Attempt(NamedTuple):
    cells: tuple[CellId, ...]
    proposal: Proposal
    trial: Effects


class WinnerProposals:
    def __init__(self, judge: TableJudge, protected: Collection[CellId]) -> None:
        """A safe proposal leaves the `protected` cells as they are."""
        self._judge, self._written, self._protected = judge, judge.written, protected
        self._grammar = judge.table.grammar

    def safe_shifts(self, parts: Iterable[Sequence[CellId]]) -> Attempt | None:
        """One safe proposal for as many of the parts as possible, preferring the earlier ones."""
        parts = list(parts)
        if whole := self._safe(tuple(cell for part in parts for cell in part)):
            return whole
        best: Attempt | None = None
        for part in parts[:_MOST_SUBSETS]:
            best = self._safe((*(best.cells if best else ()), *part)) or best
        return best

    def by_token_and_rules(self, cells: Iterable[CellId]) -> list[list[CellId]]:
        """The cells that precedence cannot tell apart."""
        parts = defaultdict[object, list[CellId]](list)
        for cell in cells:
            parts[cell[1], self._judge.cells[cell].rules].append(cell)
        return list(parts.values())

    def shifts(self, cells: tuple[CellId, ...]) -> Attempt | None:
        """The rules get a level below all, and each token the lowest at which it beats its rules.

        A token passes its new precedence on to the rules that end with it. Where one of those
        would then win, it is marked too.
        """
        judge, rules = self._judge, self._grammar.rules
        tokens = defaultdict[int, list[str]](list)
        for name in self._bare_tokens(cells):
            met = (judge.cells[cell] for cell in judge.cells_of_token[name])
            levels = (rules[rule].precedence for cell in met if cell.shifts for rule in cell.rules)
            tokens[max((p.level for p in levels if p), default=0)].append(name)
        above = [NewLevel("precedence", tuple(tokens[after]), after) for after in sorted(tokens)]
        marks = self._marks(cells, "NO")
        while True:
            below = NewLevel("precedence", tuple(dict.fromkeys(marks.values())))
            proposal = Proposal((*[below] * bool(marks), *above), marks)
            if (trial := judge.trial(proposal)) is None:
                return None
            more = self._marks(trial.flipped, "NO") | marks
            if len(more) == len(marks):
                return self._checked(cells, proposal, trial)
            marks = more

    def reductions(self, cells: tuple[CellId, ...]) -> Attempt | None:
        marks, tokens = self._marks(cells, "BEFORE"), tuple(self._bare_tokens(cells))
        top = max((precedence.level for precedence in self._grammar.precedences), default=0)
        markers = tuple(dict.fromkeys(marks.values()))
        levels = NewLevel("precedence", tokens), NewLevel("precedence", markers, top)
        proposal = Proposal(tuple(level for level in levels if level.names), marks)
        trial = self._judge.trial(proposal)
        return self._checked(cells, proposal, trial) if trial and trial.flipped else None

    def _safe(self, cells: tuple[CellId, ...]) -> Attempt | None:
        found = self.shifts(cells) if cells else None
        if not found or found.trial.flipped or found.trial.dead_rules:
            return None
        return None if any(cell in self._protected for cell in found.trial.changed) else found

    def _checked(
        self, cells: tuple[CellId, ...], proposal: Proposal, trial: Effects
    ) -> Attempt | None:
        is_settled = all(c in trial.changed and not trial.changed[c].counts[0] for c in cells)
        return Attempt(cells, proposal, trial) if is_settled else None

    def _bare_tokens(self, cells: Iterable[CellId]) -> list[str]:
        symbols = map(self._grammar.symbols.__getitem__, sorted({cell[1] for cell in cells}))
        return [symbol.name for symbol in symbols if not symbol.precedence]

    def _marks(self, cells: Iterable[CellId], prefix: str) -> dict[RuleId, str]:
        """For the rules that have no precedence, or one that ties with the token's."""
        grammar, marks = self._grammar, dict[RuleId, str]()
        for cell in cells:
            is_tie = grammar.symbols[cell[1]].precedence is not None
            for rule in self._judge.cells[cell].rules:
                if self._written.can_mark(rule) and (is_tie or not grammar.rules[rule].precedence):
                    name = marks.get(rule) or self._marker(rule, prefix)
                    marks.update(dict.fromkeys(self._written.variants(rule), name))
        return marks

    def _marker(self, rule: RuleId, prefix: str) -> str:
        """`NO_ELSE` if one word competes with the rule, or else named after the rule."""
        grammar, lhs = self._grammar, self._grammar.rules[rule].lhs
        rivals = {grammar.names[t] for _, t in self._judge.conflicts_of(rule)}
        word = re.sub(r"\W", "", rivals.pop()) if len(rivals) == 1 else ""
        if len(word) > 1:
            return self._written.marker((prefix, lhs, word), f"{prefix}_{word}")
        stem = f"{'LONGEST' if prefix == 'NO' else 'SHORTEST'}_{grammar.names[lhs]}"
        return self._written.marker((prefix, lhs), stem)
