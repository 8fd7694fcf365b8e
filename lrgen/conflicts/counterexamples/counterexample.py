"""The search for one conflict's counterexample and cause. It can be resumed with more steps.

A unifying counterexample is one sentence with two derivations. A nonunifying one is two sentences
that share a prefix up to the conflict, and need different actions there.
"""

from __future__ import annotations

from itertools import combinations, islice

from lrgen.conflicts.counterexamples.examples import ExampleBuilder
from lrgen.conflicts.counterexamples.index import AutomatonIndex
from lrgen.conflicts.counterexamples.search import SHIFT, PairSearch
from lrgen.conflicts.counterexamples.unambiguity import UnambiguityProver
from lrgen.conflicts.model import Cause, Conflict, ExampleParse
from lrgen.conflicts.sites import shifting_items
from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lr.table import Cell

COMPLETION_STEPS = 100
"""The steps charged for each attempt to complete a search result to sentences."""

_MOST_PAIRS = 15  # pairs of a cell's actions that the unifying search tries


class CounterexampleSearch:
    def __init__(self, index: AutomatonIndex, cell: Cell) -> None:
        self._index, self._cell = index, cell
        self._cell_id: tuple[int, SymbolId] = cell.state, index.grammar.ids[cell.terminal]
        target, self._rules = index.table.options(*self._cell_id)
        self._actions = [*([] if target is None else [SHIFT]), *self._rules]
        self._pairs = list(combinations(self._actions, 2))
        self._examples = ExampleBuilder(index, cell)
        self._example = self._examples.of([])
        self._search: PairSearch | None = None
        self.cause: Cause = "undecided"
        self.witnesses: list[tuple[str, ...]] = []
        """The shortest sentences for two of the actions, which a fix should not lose."""

    def resume(self, prover: UnambiguityProver, steps: int) -> int:
        """Give more steps to each search that could decide the cause. Returns the steps used."""
        spent = 0 if self._example.shares_prefix else self.find_nonunifying(steps)
        if self.cause == "undecided":
            spent += self.find_unifying(steps)
        if self.cause == "undecided" and self._example.shares_prefix:
            spent += self._rule_out_ambiguity(prover, steps)
        return spent

    def find_nonunifying(self, steps: int) -> int:
        """Look for a prefix after which two actions are both valid. Returns the steps used."""
        search = PairSearch(self._index, *self._cell_id, self._pairs, nonunifying=True)
        met = False
        for pair in search.run(steps):
            met, search.steps = True, search.steps + COMPLETION_STEPS
            if parses := self._examples.parses(pair):
                self._example = self._examples.of(parses)
                self.witnesses = [parse.sentence for parse in parses]
                return search.steps
        if search.exhausted and not met:
            self.cause = "merging"
        elif search.exhausted and self._index.table.rulings:
            self.cause = "precedence"
        alone = (self._parse_alone(action, steps) for action in self._actions[:4])
        self._example = self._examples.of(list(islice(filter(None, alone), 2)))
        return search.steps + 2 * COMPLETION_STEPS

    def find_unifying(self, steps: int) -> int:
        self._search = search = self._search or PairSearch(
            self._index, *self._cell_id, self._pairs[:_MOST_PAIRS]
        )
        start = search.steps
        for pair in search.run(start + steps):
            search.steps += COMPLETION_STEPS
            if example := self._examples.ambiguous(pair):
                self._example, self.cause, self._search = example, "ambiguity", None
                break
        return search.steps - start

    def _rule_out_ambiguity(self, prover: UnambiguityProver, steps: int) -> int:
        start = prover.steps
        if prover.proves(*self._cell_id, self._pairs, steps):
            self.cause, self._search = "lookahead", None
        return prover.steps - start

    def conflict(self) -> Conflict:
        shifting = (
            self._index.items.rule[i] for i in shifting_items(self._index.table, *self._cell_id)
        )
        rules = tuple(dict.fromkeys([*self._rules, *filter(None, shifting)]))
        return Conflict(self._cell, self.cause, self._example, rules)

    def _parse_alone(self, action: RuleId, steps: int) -> ExampleParse | None:
        search = PairSearch(self._index, *self._cell_id, [(action, action)], nonunifying=True)
        for pair in islice(search.run(steps), 4):
            if parses := self._examples.parses(pair, sides=[0]):
                return parses[0]
        return None
