"""What new precedence would do to a table, found without building it again.

Precedence only chooses among the actions of a cell. So it is enough to settle again the cells that
had several actions, and of those only the ones whose token or rules get a new precedence.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from lrgen.conflicts.fixes.proposal import Proposal, WrittenGrammar
from lrgen.conflicts.sites import CellId, conflict_cells
from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import Precedence, RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.precedence import Ruling, Winner, judge, token_precedence, undeclared_precedence
from lrgen.lr.table import Options, Table


class CellActions(NamedTuple):
    """What precedence leaves in a cell."""

    shifts: bool
    rules: tuple[RuleId, ...]
    is_error: bool = False

    @property
    def taken(self) -> RuleId | None:
        """What LR does: 0 to shift, a rule to reduce by, or None."""
        return None if self.is_error else 0 if self.shifts else next(iter(self.rules), None)

    @property
    def counts(self) -> tuple[int, int]:
        """Its shift/reduce and reduce/reduce conflicts, as Bison counts them."""
        return int(self.shifts and bool(self.rules)), max(0, len(self.rules) - 1)


class Effects(NamedTuple):
    changed: dict[CellId, CellActions]
    flipped: list[CellId]
    """The cells in which LR takes another action."""
    removes: tuple[int, int]
    dead_rules: set[RuleId]
    """The rules of the changed cells that LR would then never reduce by."""


@dataclass(frozen=True, eq=False)
class _TriedTable(Table):
    """For the Python runtimes alone, which read a table only through its cells."""

    changed: dict[CellId, CellActions]

    def _look_up(self, state: StateId, terminal: SymbolId) -> Options:
        target, rules = super()._look_up(state, terminal)
        if (cell := self.changed.get((state, terminal))) is None:
            return target, rules
        return (None, ()) if cell.is_error else (target if cell.shifts else None, cell.rules)


class TableJudge:
    def __init__(self, table: Table, written: WrittenGrammar) -> None:
        self.table, self.written = table, written
        self._rulings = defaultdict[CellId, dict[RuleId, Winner]](dict)
        for state, terminal, rule, winner in table.rulings:
            self._rulings[state, terminal][rule] = winner
        self.conflicts = list(conflict_cells(table))
        self.cells = {cell: self._actions(cell) for cell in (*self.conflicts, *self._rulings)}
        self.cells_of_token = defaultdict[str, list[CellId]](list)
        self._cells_of_rule = defaultdict[RuleId, list[CellId]](list)
        for cell, actions in self.cells.items():
            self.cells_of_token[table.grammar.names[cell[1]]].append(cell)
            for rule in {*actions.rules, *self._rulings.get(cell, ())}:
                self._cells_of_rule[rule].append(cell)

    @cached_property
    def ignores_precedence(self) -> bool:
        """Whether the table was built without the grammar's declarations."""
        grammar = self.table.grammar
        return not self.table.rulings and any(
            judge(grammar.rules[rule].precedence, token_precedence(grammar, terminal))
            for (_, terminal), actions in self.cells.items()
            for rule in actions.rules * actions.shifts
        )

    def conflicts_of(self, rule: RuleId) -> list[CellId]:
        """The cells in which it competes with a shift."""
        cells = self._cells_of_rule[rule]
        return [c for c in cells if self.cells[c].shifts and rule in self.cells[c].rules]

    def trial(self, proposal: Proposal) -> Effects | None:
        """None if it adds a conflict, removes none, or overturns the grammar's own precedence."""
        written, names = self.written, self.table.grammar.names
        precedences = proposal.precedences(self.table.grammar.precedences)
        declared = [name for level in proposal.levels for name in level.names]
        rules = [*proposal.marks, *(rule for name in declared for rule in written.takers[name])]
        touched = {cell for name in declared for cell in self.cells_of_token[name]}
        touched.update(cell for rule in rules for cell in self._cells_of_rule[rule])

        def of_rule(rule: RuleId) -> Precedence | None:
            return precedences.get(proposal.marks.get(rule) or written.givers[rule])

        changed = {}
        for cell in sorted(touched):
            token = precedences.get(names[cell[1]])
            token = token or undeclared_precedence(self.table.grammar, cell[1])
            old, new = self.cells[cell], self._settled(cell, of_rule, token)
            if new is None or any(map(int.__gt__, new.counts, old.counts)):
                return None
            if new != old:
                changed[cell] = new
        return self._consequences(changed) if changed else None

    def table_after(self, trial: Effects) -> Table:
        table = self.table
        # GLR checks whether precedence has settled anything, so there must be a ruling.
        rulings = table.rulings or [Ruling(*next(iter(trial.changed)), 0, "shift")]
        return _TriedTable(table.method, table.automaton, table.lookaheads, rulings, trial.changed)

    def _actions(self, cell: CellId) -> CellActions:
        (state, terminal), rows = cell, self.table.automaton.reductions
        allowed = (i for i in rows.indices(state) if self.table.lookaheads[i] >> terminal & 1)
        shifts = bool(self.table.automaton.shifts(state) >> terminal & 1)
        is_error = "error" in self._rulings.get(cell, {}).values()
        return CellActions(shifts, tuple(rows.values[i] for i in allowed), is_error)

    def _settled(
        self, cell: CellId, of_rule: Callable[[RuleId], Precedence | None], token: Precedence | None
    ) -> CellActions | None:
        """As `apply_precedence` does: the rules meet the shift in order, while it is there."""
        old, rulings = self.cells[cell], self._rulings.get(cell, {})
        shifts, kept, is_error = old.shifts or bool(rulings), [], False
        for rule in sorted({*old.rules, *rulings}):
            winner = judge(of_rule(rule), token)
            if rulings.get(rule, winner) != winner:
                return None
            if not shifts or winner in (None, "reduce"):
                kept.append(rule)
            if shifts and winner in ("reduce", "error"):
                shifts, is_error = False, winner == "error"
        return CellActions(shifts, tuple(kept), is_error)

    def _consequences(self, changed: dict[CellId, CellActions]) -> Effects:
        cut = self._cut_off({c for c, new in changed.items() if self.cells[c].shifts > new.shifts})
        gone = dict.fromkeys((c for c in self.conflicts if c[0] in cut), CellActions(False, ()))
        pairs = [(self.cells[c].counts, new.counts) for c, new in (changed | gone).items()]
        shift_reduce, reduce_reduce = (sum(a[i] - b[i] for a, b in pairs) for i in (0, 1))
        flipped = [cell for cell, new in changed.items() if new.taken != self.cells[cell].taken]
        states = {state for state, _ in changed} | cut
        at_risk = {rule for cell in changed for rule in self.cells[cell].rules}
        at_risk.update(rule for state in cut for rule in self._reduced_in(state, {}))
        still = {rule for state in states - cut for rule in self._reduced_in(state, changed)}
        dead = {rule for rule in at_risk - still if self._reducing_states[rule] <= states}
        return Effects(changed, flipped, (shift_reduce, reduce_reduce), dead)

    def _reduced_in(self, state: StateId, changed: dict[CellId, CellActions]) -> Iterable[RuleId]:
        contested = self._contested[state]
        for terminal in members_of(contested):
            cell = state, terminal
            if rule := changed.get(cell, self.cells[cell]).taken:
                yield rule
        yield from (rule for rule, mask in self.table.reductions(state) if mask & ~contested)

    @cached_property
    def _contested(self) -> defaultdict[StateId, int]:
        masks = defaultdict[StateId, int](int)
        for state, terminal in self.cells:
            masks[state] |= 1 << terminal
        return masks

    @cached_property
    def _reducing_states(self) -> defaultdict[RuleId, set[StateId]]:
        states = defaultdict[RuleId, set[StateId]](set)
        for state in self.table.states:
            for rule in self._reduced_in(state, {}):
                states[rule].add(state)
        return states

    def _cut_off(self, unshifted: set[CellId]) -> set[StateId]:
        """The states that only these shifts lead to."""
        goto = self.table.automaton.goto
        edges = {(state, goto(state, terminal)) for state, terminal in unshifted}
        if all(self._parents.get(target or 0) != state for state, target in edges):
            return set()
        return set(self.table.states) - self._spanning_tree(edges).keys()

    @cached_property
    def _parents(self) -> dict[StateId, StateId]:
        return self._spanning_tree(set())

    def _spanning_tree(self, removed: set[tuple[StateId, StateId | None]]) -> dict[int, int]:
        successors, parents, todo = self.table.automaton.successors, {0: 0}, [0]
        unseen = set(self.table.states) - {0}
        for state in todo:
            for target in sorted(unseen.intersection(successors[state])):
                if (state, target) not in removed:
                    parents[target] = state
                    unseen.remove(target)
                    todo.append(target)
        return parents


def takes_same_actions(old: Table, new: Table) -> bool:
    """Whether two tables of the same rules make LR take the same actions on every input."""
    ids = [new.grammar.ids[name] for name in old.grammar.names]
    pairs, todo = {(0, 0)}, [(0, 0)]
    renumbered: dict[int, int] = {}
    for before, after in todo:
        reductions = {}
        for rule, mask in _reductions_taken(old, before).items():
            if mask not in renumbered:
                renumbered[mask] = sum(1 << ids[terminal] for terminal in members_of(mask))
            reductions[rule] = renumbered[mask]
        moves = {ids[symbol]: to for symbol, to in old.automaton.transitions(before).items()}
        others = new.automaton.transitions(after)
        if reductions != _reductions_taken(new, after) or moves.keys() != others.keys():
            return False
        fresh = {(target, others[symbol]) for symbol, target in moves.items()} - pairs
        pairs |= fresh
        todo += fresh
    return True


def _reductions_taken(table: Table, state: StateId) -> dict[RuleId, int]:
    taken, found = table.automaton.shifts(state), {}
    for rule, mask in table.reductions(state):
        if mask & ~taken:
            found[rule] = mask & ~taken
        taken |= mask
    return found
