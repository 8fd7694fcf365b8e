"""The search for one conflict's example and cause, in instalments of steps."""

from __future__ import annotations

from itertools import combinations, islice

from lrgen.conflicts.counterexamples.examples import Examples
from lrgen.conflicts.counterexamples.index import Atlas
from lrgen.conflicts.counterexamples.search import SHIFT, Search
from lrgen.conflicts.counterexamples.unambiguity import Separation
from lrgen.conflicts.model import Cause, Conflict, Reading
from lrgen.conflicts.sites import shifting_items
from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lr.table import Cell

COMPLETION_STEPS = 100
"""What an attempt to make sentences of a find is charged."""

_MOST_PAIRS = 15  # of one cell's actions, in the search for an ambiguity


class Inquiry:
    def __init__(self, atlas: Atlas, cell: Cell) -> None:
        self._atlas, self._cell = atlas, cell
        self._place: tuple[int, SymbolId] = cell.state, atlas.grammar.ids[cell.terminal]
        target, self._rules = atlas.table.options(*self._place)
        self._actions = [*([] if target is None else [SHIFT]), *self._rules]
        self._pairs = list(combinations(self._actions, 2))
        self._examples = Examples(atlas, cell)
        self._example = self._examples.of([])
        self._search: Search | None = None
        self.cause: Cause = "undecided"
        self.witnesses: list[tuple[str, ...]] = []
        """The shortest sentences for two of the actions, which a fix should not lose."""

    def go_on(self, separation: Separation, steps: int) -> int:
        """Give more steps to each search that could decide the cause; say how many they took."""
        spent = 0 if self._example.shares_prefix else self.find_example(steps)
        if self.cause == "undecided":
            spent += self._find_ambiguity(steps)
        if self.cause == "undecided" and self._example.shares_prefix:
            spent += self._rule_out_ambiguity(separation, steps)
        return spent

    def find_example(self, steps: int) -> int:
        """Look for a prefix after which two actions are both right, and give the steps taken."""
        search = Search(self._atlas, *self._place, self._pairs, meet_only=True)
        met = False
        for pair in search.run(steps):
            met, search.steps = True, search.steps + COMPLETION_STEPS
            if readings := self._examples.readings(pair):
                self._example = self._examples.of(readings)
                self.witnesses = [reading.sentence for reading in readings]
                return search.steps
        if search.exhausted and not met:
            self.cause = "merging"
        elif search.exhausted and self._atlas.table.rulings:
            self.cause = "precedence"
        alone = (self._reading_alone(action, steps) for action in self._actions[:4])
        self._example = self._examples.of(list(islice(filter(None, alone), 2)))
        return search.steps + 2 * COMPLETION_STEPS

    def _find_ambiguity(self, steps: int) -> int:
        self._search = search = self._search or Search(
            self._atlas, *self._place, self._pairs[:_MOST_PAIRS]
        )
        start = search.steps
        for pair in search.run(start + steps):
            search.steps += COMPLETION_STEPS
            if example := self._examples.ambiguous(pair):
                self._example, self.cause, self._search = example, "ambiguity", None
                break
        return search.steps - start

    def _rule_out_ambiguity(self, separation: Separation, steps: int) -> int:
        start = separation.steps
        if separation.proves(*self._place, self._pairs, steps):
            self.cause, self._search = "lookahead", None
        return separation.steps - start

    def conflict(self) -> Conflict:
        shifting = (
            self._atlas.items.rule[i] for i in shifting_items(self._atlas.table, *self._place)
        )
        rules = tuple(dict.fromkeys([*self._rules, *filter(None, shifting)]))
        return Conflict(self._cell, self.cause, self._example, rules)

    def _reading_alone(self, action: RuleId, steps: int) -> Reading | None:
        search = Search(self._atlas, *self._place, [(action, action)], meet_only=True)
        for pair in islice(search.run(steps), 4):
            if readings := self._examples.readings(pair, sides=[0]):
                return readings[0]
        return None
