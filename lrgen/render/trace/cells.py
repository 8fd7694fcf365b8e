"""For the step-through page: the table cells that a run uses, each with its row and its items."""

from __future__ import annotations

from itertools import islice

from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.table import ACCEPT, Table
from lrgen.render.text import ELLIPSIS, Json, shorten
from lrgen.runtime.steps import Step

MOST_ITEMS = 10
MOST_COLUMNS = 6
MOST_ACTIONS = 4
LONGEST_ITEM = 90


class CellTable:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.entries: list[Json] = []
        self._indices: dict[tuple[StateId, SymbolId | None], int] = {}

    def add(self, state: StateId, terminal: SymbolId | None) -> int:
        """The index of a cell's entry. Without a terminal, the entry describes the whole state."""
        if terminal is not None and terminal < 0:
            terminal = None
        if (state, terminal) not in self._indices:
            self._indices[state, terminal] = len(self.entries)
            self.entries.append(self._row(state, terminal) | self._items(state, terminal))
        return self._indices[state, terminal]

    def use(self, step: Step) -> Json:
        """Which of its cell's actions a step takes, and the goto that follows."""
        below = step.stack.below if step.stack else step.edge and step.edge.below
        goto = None
        if step.target is not None and below:
            symbol = self.table.automaton.access[step.target]
            if not self.table.grammar.is_terminal(symbol):
                goto = f"GOTO[{below.state}, {self._name(symbol)}] = {step.target}"
        taken = None
        if step.action == "reduce":
            taken = f"re{step.rule}"
        elif step.action.endswith("shift") or step.action == "accept":
            taken = "acc" if step.action == "accept" else "sh"
        return {"taken": taken, "goto": goto}

    def _row(self, state: StateId, terminal: SymbolId | None) -> Json:
        mask = self.table.acceptable(state) | (0 if terminal is None else 1 << terminal)
        others = (other for other in members_of(mask) if other != terminal)
        own = [] if terminal is None else [terminal]
        columns = sorted([*own, *islice(others, MOST_COLUMNS - len(own))])
        return {
            "state": state,
            "row": [(self._name(t), self._actions(state, t), t == terminal) for t in columns],
            "moreColumns": mask.bit_count() - len(columns),
        }

    def _actions(self, state: StateId, terminal: SymbolId) -> list[str]:
        target, rules = self.table.options(state, terminal)
        actions = [] if target is None else ["acc" if target == ACCEPT else f"sh{target}"]
        actions += [f"re{rule}" for rule in rules[:MOST_ACTIONS]]
        return actions + [ELLIPSIS] * (len(rules) > MOST_ACTIONS)

    def _items(self, state: StateId, terminal: SymbolId | None) -> Json:
        """If there are too many items, keep those behind the cell's actions, then the kernel."""
        items = self.table.automaton.items
        closure = items.closure(self.table.automaton.kernels[state])
        calls: dict[int, str] = {}
        removed = []
        if terminal is not None:
            target, rules = self.table.options(state, terminal)
            calls = {items.last(rule): f"re{rule}" for rule in rules}
            if target == ACCEPT:
                calls[items.last(0)] = "acc"
            elif target is not None:
                calls |= {item: f"sh{target}" for item in closure if items.after[item] == terminal}
            if self.table.rulings:
                actions = self.table.cell(state, terminal).actions
                removed = [shorten(f"not {a}: {a.removed}", 160) for a in actions if a.removed]
        kept = set([*calls, *(item for item in closure if item not in calls)][:MOST_ITEMS])
        shown = [item for item in closure if item in kept]
        return {
            "items": [(shorten(items.text(i), LONGEST_ITEM), calls.get(i, "")) for i in shown],
            "moreItems": len(closure) - len(shown),
            "removed": removed[:MOST_ACTIONS],
        }

    def _name(self, symbol: SymbolId) -> str:
        return shorten(self.table.grammar.names[symbol], 24)
