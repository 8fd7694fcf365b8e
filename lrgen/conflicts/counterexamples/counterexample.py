"""The search for one conflict's counterexample and cause. It can be resumed with more steps.

A unifying counterexample is one sentence with two derivations. A nonunifying one is two sentences
that share a prefix up to the conflict, and need different actions there.

These steps are tried until one decides the cause:

1. Parse a neighbouring cell's ambiguous sentence, adapted to this cell: `ambiguity`.
2. Find the shortest sentence for each action. If no stack lets both shift the token, the cause is
   `merging`, or `precedence` if IELR(1) keeps the conflict.
3. Parse those sentences: `ambiguity`, if two trees diverge at this cell.
4. Prove that the actions never accept the same remaining input: `lookahead`, or `precedence` if
   one of them leads to no sentence.
5. Search for a unifying counterexample, and confirm it by GLR: `ambiguity`.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, combinations, islice

from lrgen.conflicts.counterexamples.examples import ExampleBuilder, is_ambiguous
from lrgen.conflicts.counterexamples.forks import Runs
from lrgen.conflicts.counterexamples.index import AutomatonIndex
from lrgen.conflicts.counterexamples.neighbours import Neighbours
from lrgen.conflicts.counterexamples.search import SHIFT, PairSearch
from lrgen.conflicts.counterexamples.unambiguity import UnambiguityProver
from lrgen.conflicts.model import Cause, Conflict, Example, ExampleParse, Sentence
from lrgen.conflicts.sites import shifting_items
from lrgen.grammar.model import END, RuleId, SymbolId
from lrgen.lr.table import Cell

COMPLETION_STEPS = 100
"""The steps charged for each attempt to complete a search result to sentences."""

_FIRST_PARSES = 200
"""In steps. A sentence seldom needs 20, but with empty rules there is no upper bound."""
_MOST_PARSES = 4000
_MOVES_IN_A_STEP = 8
_LONGEST_GUESS = 200  # GLR can take cubic time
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
        self._has_dead_end = False
        """Whether both actions can shift the token, but no sentence could be made for both."""
        self._largest_round = 0
        self.cause: Cause = "undecided"
        self.witnesses: list[Sentence] = []
        """The shortest sentences for two of the actions, which a fix should not lose."""

    @property
    def _is_explored(self) -> bool:
        """Whether the search for a nonunifying counterexample is over."""
        return self._example.shares_prefix or self._has_dead_end

    def could_use(self, steps: int) -> bool:
        """Whether the cause is open, and a round of so many steps would try something new."""
        is_over = self._search and self._search.exhausted and not self._may_be_proved
        return self.cause == "undecided" and self._largest_round < steps and not is_over

    def start(self, steps: int) -> int:
        """Find an example, and the cause if that is easy. Returns the steps used."""
        brief = min(steps, _FIRST_PARSES)
        spent = self._try(self._neighbours.by_state(self._cell), brief)
        if self.cause == "undecided":
            spent += self.find_nonunifying(steps)
        return spent + self.try_known_sentences(brief)

    def resume(self, prover: UnambiguityProver, steps: int) -> int:
        """Give more steps to each search that could decide the cause. Returns the steps used."""
        self._largest_round = max(self._largest_round, steps)
        spent = 0 if self._is_explored else self.find_nonunifying(steps)
        spent += self.try_known_sentences(min(steps // 4, _MOST_PARSES))
        if self.cause == "undecided" and self._is_explored and self._may_be_proved:
            spent += self._rule_out_ambiguity(prover, steps)
        if self.cause == "undecided":
            spent += self.find_unifying(steps)
        return spent

    def try_known_sentences(self, steps: int) -> int:
        """Parse the cell's own examples, and guesses from its neighbours'. Returns the steps."""
        if self.cause != "undecided":
            return 0
        own = (parse.sentence for parse in self._example.parses)
        guesses = self._neighbours.by_example(self._cell, self._example)
        return self._try(chain(own, self._neighbours.by_state(self._cell), guesses), steps)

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
        alone = (self._parse_alone(self._cell, action, steps) for action in self._actions[:4])
        parses = list(islice(filter(None, alone), 2))
        shown = [parse.action for parse in parses]
        if others := [p for p in self._parses_by_the_other_end(steps) if p.action not in shown]:
            parses = sorted(parses + others, key=lambda p: self._cell.actions.index(p.action))
        elif search.exhausted and not met:
            self.cause = "merging"
        elif search.exhausted and self._index.table.rulings:
            self._has_dead_end = True
        self._example = self._examples.of(parses[:2])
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
            self.cause = "precedence" if self._has_dead_end else "lookahead"
            self._search = None
        self._may_be_proved = proved is None
        return prover.steps - start

    def _try(self, sentences: Iterable[Sentence], steps: int) -> int:
        """Look for a sentence with two trees that part ways at this cell."""
        table, spent = self._index.table, 0
        for sentence in sentences:
            if spent >= steps:
                break
            if sentence in self._tried or len(sentence) > _LONGEST_GUESS:
                continue
            spent += len(sentence)
            if self._index.shifts_end_token or is_ambiguous(table, sentence):
                most = steps * _MOVES_IN_A_STEP
                runs = Runs(table, [table.grammar.ids[name] for name in sentence], most)
                spent += runs.size // _MOVES_IN_A_STEP
                if fork := runs.fork_at(*self._cell_id):
                    self._found(self._examples.of_fork(fork))
                    break
                if runs.size >= most:  # a later round may get to the end of it
                    continue
            self._tried.add(sentence)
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

    def _parses_by_the_other_end(self, steps: int) -> list[ExampleParse]:
        """A token numbered 0 and the end of input share their conflicts, but not their examples."""
        table, (state, terminal) = self._index.table, self._cell_id
        token = table.grammar.lexer.end_token
        if token is None or not self._index.shifts_end_token or terminal not in (END, token):
            return []
        other = token if terminal == END else END
        cell = self._cell._replace(terminal=table.grammar.names[other])
        rules = [rule for rule in self._rules if rule in table.options(state, other)[1]]
        return list(filter(None, (self._parse_alone(cell, rule, steps) for rule in rules[:4])))

    def _parse_alone(self, cell: Cell, action: RuleId, steps: int) -> ExampleParse | None:
        index, terminal = self._index, self._index.grammar.ids[cell.terminal]
        search = PairSearch(index, cell.state, terminal, [(action, action)], nonunifying=True)
        for pair in islice(search.run(steps), 4):
            if parses := ExampleBuilder(index, cell).parses(pair, sides=[0]):
                return parses[0]
        return None
