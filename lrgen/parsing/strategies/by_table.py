"""The strategies that run on an LR table."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from lrgen.base import parts
from lrgen.base.diagnostics import Diagnostic
from lrgen.parsing.strategies.base import Run, Strategy
from lrgen.runtime.backend import Prepared
from lrgen.trees.tokens import TokenList

if TYPE_CHECKING:
    from lrgen.resolvers.protocol import Resolver


class Lr(Strategy):
    def run(self, given: Prepared) -> Run:
        return Run(self.name, *self.runtimes.lr(given))

    def tokens(self, given: Prepared) -> TokenList:
        return self.run(given).tokens

    def warnings(self, run: Run) -> tuple[Diagnostic, ...]:
        if parts.AMBIGUITY and run.outcome.conflicts:
            from lrgen.runtime.messages import passed_over_conflict

            return (passed_over_conflict(self.runtimes.get_table(), run.tokens, run.outcome),)
        return ()


class Glr(Strategy):
    @property
    def prefers_lr(self) -> bool:
        """Whether the preferred tree is LR's, if LR finds one."""
        return self.grammar.policy.lr_defaults

    def run(self, given: Prepared) -> Run:
        return Run("glr", *self.runtimes.glr(given))

    def run_for_tree(self, given: Prepared) -> Run:
        if self.prefers_lr:
            run = Run("lr", *self.runtimes.lr(given))
            if run.outcome.accepted or not run.outcome.conflicts:
                return run
        return self.run(given)

    def tokens(self, given: Prepared) -> TokenList:
        _, tokens, outcome = self.run(given)
        return self.runtimes.of_best_tree(tokens, outcome)


class LrUnlessTied(Lr):
    """`auto` on a table without conflicts. A token of several terminals can still need GLR."""

    def for_input(self, given: Prepared) -> Strategy:
        if (strategy := super().for_input(given)) is not self:
            return strategy
        if self._can_tie(given):
            return _GlrAtTies(self.name, replace(self.runtimes, tally=True))
        return self

    def _can_tie(self, given: Prepared) -> bool:
        if isinstance(given, TokenList):
            return any(given.category_sets)
        ties = self.runtimes.lexer.lexicon(given.text).ties
        return bool(ties) and self.runtimes.get_table()._takes_two_of(ties)


class _GlrAtTies(Glr):
    """A run that met no tie took LR's very steps, and says so."""

    def run(self, given: Prepared) -> Run:
        run = super().run(given)
        return run if run.outcome.conflicts else run._replace(strategy="lr")


class GlrOnEveryTokenisation(Strategy):
    def run(self, given: Prepared) -> Run:
        return Run("glr", *self.runtimes.glr(given, every=True))


@dataclass(frozen=True, eq=False, repr=False)
class ShiftFirst(Strategy):
    """A resolver may look at any token of the input, so they are all read first."""

    resolvers: tuple[Resolver, ...] = ()

    def run(self, given: Prepared) -> Run:
        from lrgen.resolvers.chain import ranker_for

        tokens = self.tokens(given)
        rank = ranker_for(self.resolvers, self.grammar, tokens)
        return Run(self.name, tokens, self.runtimes.shift_first(tokens, rank))

    def warnings(self, run: Run) -> tuple[Diagnostic, ...]:
        if not run.outcome.overruled:
            return ()
        from lrgen.resolvers.vetoes import overruled_vetoes

        return overruled_vetoes(self.grammar, run.tokens, run.outcome)
