"""All the stacks that some tokens lead to, without trees, as a value that is cheap to keep.

Equal plain stacks are one object, so a search can tell in one step that two repairs have met.
At a conflict the stacks become a graph, as in GLR, and none is dropped.
"""

from __future__ import annotations

from collections import defaultdict
from typing import TypeAlias

from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import END, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.table import Table
from lrgen.runtime.ending import MOST_SUPPLIED
from lrgen.runtime.lr import UNWATCHED_REDUCTIONS, LoopWatch, usable_categories
from lrgen.runtime.quota import Quota


class Cell:
    __slots__ = ("below", "depth", "state")

    def __init__(self, state: StateId, below: list[Cell]) -> None:
        self.state, self.below = state, below
        self.depth: int = below[0].depth + 1 if below else 0


Heads: TypeAlias = tuple[Cell, ...]
"""The tops of the stacks. There are none after a token that cannot be shifted."""


class Recogniser:
    """Unless it is `general`, it takes Yacc's defaults at a conflict, as the LR strategy does."""

    def __init__(self, table: Table, general: bool) -> None:
        self.table, self.general = table, general
        self.start: Heads = (Cell(0, []),)
        self.steps = 0
        grammar = table.grammar
        self.error = grammar.error_token
        self._quota = Quota()
        self._rules = [(rule.lhs, len(rule.rhs)) for rule in grammar.rules]
        self._cells: dict[tuple[StateId, Cell], Cell] = {}
        self._acceptable: dict[StateId, int] = {}

    def take(self, heads: Heads, categories: tuple[SymbolId, ...]) -> Heads:
        """The stacks after a token."""
        if len(categories) > 1 and not self.general:
            categories = tuple(usable_categories(self.table, heads[0].state, categories)[:1])
        if len(categories) == 1:
            return self.shift(heads, categories[0])
        return self._branch(heads, categories)

    def shift(self, heads: Heads, terminal: SymbolId) -> Heads:
        self.steps += 1
        if len(heads) != 1:
            return self._branch(heads, (terminal,))
        table, top = self.table, heads[0]
        unwatched, watch = UNWATCHED_REDUCTIONS, None
        while True:
            target, rules = table.options(top.state, terminal)
            if self.general and len(rules) + (target is not None) > 1:
                return self._branch((top,), (terminal,))
            if target is not None:
                return (self._cell(target, top),)
            if not rules:
                return ()
            lhs, size = self._rules[rules[0]]
            below = top
            for _ in range(size):
                if len(below.below) > 1:
                    return self._branch((top,), (terminal,))
                below = below.below[0]
            state = table.goto(below.state, lhs)
            assert state is not None
            top = self._cell(state, below)
            if (unwatched := unwatched - 1) < 0:
                self.steps += 1
                watch = watch or LoopWatch()
                if watch.repeats(size, below.state, lhs):
                    return ()

    def candidates(self, heads: Heads) -> list[SymbolId]:
        """The terminals that have an action, but for `error`. Not all of them lead to a shift."""
        mask = 0
        for head in heads:
            if head.state not in self._acceptable:
                self._acceptable[head.state] = self.table.acceptable(head.state)
            mask |= self._acceptable[head.state]
        return [terminal for terminal in members_of(mask) if terminal != self.error]

    def expected(self, heads: Heads) -> list[SymbolId]:
        return [terminal for terminal in self.candidates(heads) if self.shift(heads, terminal)]

    def ending(self, heads: Heads) -> list[SymbolId] | None:
        """None if the input cannot end here; or else as many of Yacc's token 0 as that takes."""
        token = self.table.grammar.end_token
        for count in range(MOST_SUPPLIED + 1):
            if self.shift(heads, END):
                return [token] * count if token else []
            if token is None or not (heads := self.shift(heads, token)):
                break
        return None

    def _cell(self, state: StateId, below: Cell) -> Cell:
        cell = self._cells.get((state, below))
        if cell is None:
            cell = self._cells[state, below] = Cell(state, [below])
        return cell

    def _branch(self, heads: Heads, terminals: tuple[SymbolId, ...]) -> Heads:
        sources: defaultdict[StateId, list[Cell]] = defaultdict(list)
        for terminal in terminals:
            level = self._reduce(heads, terminal)
            for cell in (*heads, *level.values()):
                if (target := self.table.options(cell.state, terminal)[0]) is not None:
                    sources[target].append(self._shared(cell, level))
        return tuple(
            self._cell(state, below[0]) if len(below) == 1 else Cell(state, below)
            for state, below in sorted(sources.items())
        )

    def _reduce(self, heads: Heads, terminal: SymbolId) -> dict[StateId, Cell]:
        """The cells that reductions push. One that passes such a cell waits there for new edges."""

        def begun(cell: Cell) -> list[tuple[Cell, SymbolId, int]]:
            return [(cell, *self._rules[r]) for r in self.table.options(cell.state, terminal)[1]]

        level: dict[StateId, Cell] = {}
        waiting: defaultdict[Cell, list[tuple[SymbolId, int]]] = defaultdict(list)
        todo = [reduction for head in heads for reduction in begun(head)]
        seen = set()
        while todo:
            cell, lhs, left = reduction = todo.pop()
            self.steps += 1
            self._quota.node()
            if reduction in seen:
                continue
            seen.add(reduction)
            if left:
                waiting[cell].append((lhs, left - 1))
                todo += [(below, lhs, left - 1) for below in cell.below]
                continue
            state = self.table.goto(cell.state, lhs)
            assert state is not None
            if state in level:
                level[state].below.append(cell)
                todo += [(cell, *rest) for rest in waiting[level[state]]]
            else:
                level[state] = Cell(state, [cell])
                todo += begun(level[state])
        return level

    def _shared(self, cell: Cell, level: dict[StateId, Cell]) -> Cell:
        """The one object for a stack, as far down as it is plain."""
        states = []
        while level.get(cell.state) is cell and len(cell.below) == 1:
            states.append(cell.state)
            cell = cell.below[0]
        for state in reversed(states):
            cell = self._cell(state, cell)
        return cell
