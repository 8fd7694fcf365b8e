"""What every strategy offers, and how a run becomes a forest or an error."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from lrgen.base import parts
from lrgen.base.diagnostics import Diagnostic
from lrgen.base.errors import ParseError, UsageError
from lrgen.grammar.model import Grammar
from lrgen.runtime.backend import Prepared, Runtimes
from lrgen.runtime.outcome import Outcome
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tokens import TokenList
from lrgen.trees.tree import Arena

_Built = TypeVar("_Built")


class Once(Generic[_Built]):
    """Builds a table or a strategy when it is first wanted."""

    def __init__(self, build: Callable[[], _Built], built: _Built | None = None) -> None:
        self._build, self.built = build, built

    def __call__(self) -> _Built:
        self.built = self.built or self._build()
        return self.built


class Run(NamedTuple):
    strategy: str
    tokens: TokenList
    outcome: Outcome


@dataclass(frozen=True, eq=False, repr=False)
class Strategy(ABC):
    """It keeps nothing of an input, so threads can share it."""

    name: str
    runtimes: Runtimes
    lattice_strategy: Callable[[], Strategy] | None = None
    """The one that takes a user's lattice in its place."""

    @property
    def grammar(self) -> Grammar:
        return self.runtimes.lexer.grammar

    def prepare(self, text: Any) -> Prepared:
        return self.runtimes.lexer.prepare(text)

    def for_input(self, given: Prepared) -> Strategy:
        """The strategy that parses this input. `auto` depends on what it is."""
        if not (isinstance(given, TokenList) and given.is_word_lattice):
            return self
        if self.lattice_strategy is None:
            message = f"a lattice needs chart or earley, but the strategy is {self.name}"
            raise UsageError.of("bad-argument", message)
        return self.lattice_strategy()

    @abstractmethod
    def run(self, given: Prepared) -> Run:
        """Find all the trees that this strategy can."""

    def run_for_tree(self, given: Prepared) -> Run:
        """Find the preferred tree, and perhaps no other."""
        return self.run(given)

    def tokens(self, given: Prepared) -> TokenList:
        """The tokens that a run would take. No resolver is asked."""
        if parts.ORDER and self.grammar.policy.ordered:
            return self.runtimes.with_end_tokens(self.runtimes.tokens_in_context(given))
        return self.runtimes.tokens_in_context(given)

    def forest(self, run: Run, given: Prepared, keep_skipped: bool = False) -> Forest:
        _, tokens, outcome = run
        arena = Arena(self.grammar, tokens.places(), outcome.records, keep_skipped)
        favourite = None
        if parts.AMBIGUITY and outcome.packed and self.grammar.policy.lr_defaults:
            favourite = partial(self._forest_by_defaults, given, keep_skipped)
        return Forest(arena, outcome.root, outcome.packed, favourite)

    def error(self, run: Run) -> ParseError:
        from lrgen.runtime.messages import parse_error
        from lrgen.runtime.trail import ReadTokens

        tagged, read = self.runtimes.lexer.tagged, ReadTokens(self.runtimes, run.tokens)
        return parse_error(self.grammar, run.tokens, run.outcome, tagged, read)

    def warnings(self, run: Run) -> tuple[Diagnostic, ...]:
        return ()

    def _forest_by_defaults(self, given: Prepared, keep_skipped: bool) -> Forest | None:
        """LR's tree, if it has one and this strategy's forest is sure to hold it."""
        if self.name.endswith("-phase") or (isinstance(given, TokenList) and given.is_word_lattice):
            return None
        run = Run("lr", *self.runtimes.lr(given))
        return self.forest(run, given, keep_skipped) if run.outcome.accepted else None
