"""The search for one conflict's counterexample and cause. It can be resumed with more steps.

A unifying counterexample is one sentence with two derivations. A nonunifying one is two sentences
that share a prefix up to the conflict, and need different actions there.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, combinations, islice

from lrgen.conflicts.counterexamples.examples import ExampleBuilder, is_ambiguous
from lrgen.conflicts.counterexamples.forks import Runs
from lrgen.conflicts.counterexamples.index import AutomatonIndex
from lrgen.conflicts.counterexamples.neighbours import Neighbours, Sentence
from lrgen.conflicts.counterexamples.search import SHIFT, PairSearch
from lrgen.conflicts.counterexamples.unambiguity import UnambiguityProver
from lrgen.conflicts.model import Cause, Conflict, Example, ExampleParse
from lrgen.conflicts.sites import shifting_items
from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lr.table import Cell

COMPLETION_STEPS = 100
"""The steps charged for each attempt to complete a search result to sentences."""

_PARSE_STEPS = 3  # charged for each sentence that GLR parses
_MOVES_IN_A_STEP = 8
_MOST_PAIRS = 15  # pairs of a cell's actions that the unifying search tries


class CounterexampleSearch:
    def __init__(self, index: AutomatonIndex, neighbours: Neighbours, cell: Cell) -> None:
        self._index, self._neighbours, self._cell = index, neighbours, cell
        self._cell_id: tuple[int, SymbolId] = cell.state, index.grammar.ids[cell.terminal]
        target, self._rules = index.table.options(*self._cell_id)
        self._actions = [*([] if target is None else [SHIFT]), *self._rules]
        self._pairs = list(combinations(self._actions, 2))
        self._examples = ExampleBuilder(index, cell)
        self._example = Example(False, (), 0, ())
        self._search: PairSearch | None = None
        self._tried: set[Sentence] = set()
        self._may_be_proved = True
        self.cause: Cause = "undecided"
        self.witnesses: list[Sentence] = []
        """The shortest sentences for two of the actions, which a fix should not lose."""

    @property
    def exhausted(self) -> bool:
        """Whether more steps would change nothing."""
        searched = self._search is not None and self._search.exhausted
        return searched and self._example.shares_prefix and not self._may_be_proved

    def start(self, steps: int) -> int:
        """Find an example, and the cause if that is easy. Returns the steps used."""
        spent = self._try(self._neighbours.by_state(self._cell))
        if self.cause == "undecided":
            spent += self.find_nonunifying(steps)
        return spent + self.try_known_sentences()

    def resume(self, prover: UnambiguityProver, steps: int) -> int:
        """Give more steps to each search that could decide the cause. Returns the steps used."""
        spent = 0 if self._example.shares_prefix else self.find_nonunifying(steps)
        spent += self.try_known_sentences()
        if self.cause == "undecided" and self._example.shares_prefix and self._may_be_proved:
            spent += self._rule_out_ambiguity(prover, steps)
        if self.cause == "undecided":
            spent += self.find_unifying(steps)
        return spent

    def try_known_sentences(self) -> int:
        """Parse the cell's own examples, and guesses from its neighbours'. Returns the steps."""
        own = (parse.sentence for parse in self._example.parses)
        guesses = self._neighbours.by_example(self._cell, self._example)
        return self._try(chain(own, self._neighbours.by_state(self._cell), guesses))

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
                self._found(example)
                break
        return search.steps - start

    def _rule_out_ambiguity(self, prover: UnambiguityProver, steps: int) -> int:
        start = prover.steps
        proved = prover.proves(*self._cell_id, self._pairs, steps)
        if proved:
            self.cause, self._search = "lookahead", None
        self._may_be_proved = proved is None
        return prover.steps - start

    def _try(self, sentences: Iterable[Sentence]) -> int:
        """Look for a sentence with two trees that part ways at this cell."""
        table, spent = self._index.table, 0
        for sentence in sentences if self.cause == "undecided" else ():
            if sentence in self._tried:
                continue
            self._tried.add(sentence)
            spent += _PARSE_STEPS
            if is_ambiguous(table, sentence):
                runs = Runs(table, [table.grammar.ids[name] for name in sentence])
                spent += runs.steps // _MOVES_IN_A_STEP
                if fork := runs.fork_at(*self._cell_id):
                    self._found(self._examples.of_fork(fork))
                    break
        return spent

    def _found(self, example: Example) -> None:
        self._example, self.cause, self._search = example, "ambiguity", None
        self._neighbours.add(self._cell, example)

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
