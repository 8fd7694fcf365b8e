"""GLR for a grammar whose alternatives are ordered."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from lrgen.base.diagnostics import Diagnostic
from lrgen.base.limits import use_limits
from lrgen.grammar.model import END, RuleId
from lrgen.lr.table import Table
from lrgen.parsing.strategies.base import Run
from lrgen.parsing.strategies.by_table import Glr
from lrgen.runtime.backend import Prepared
from lrgen.runtime.glr_ordered import OrderedOptions
from lrgen.trees.arena import end_of
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tokens import TokenList


def needs_order(table: Table) -> bool:
    """Whether LR could differ: at a conflict, at a predicate, or where a start rule may stop."""
    grammar = table.grammar
    return grammar.policy.ordered and (
        table.has_conflicts
        or any(rule.origin and rule.origin.predicate is not None for rule in grammar.rules)
        or any(
            r.rhs[-1:] != (grammar.lexer.end_token,)
            for r in grammar.rules
            if r.lhs == grammar.start
        )
    )


@dataclass(frozen=True, eq=False, repr=False)
class GlrInOrder(Glr):
    """The parser does not direct the lexer, so all the tokens are read first."""

    stops_early: bool = True
    """Whether an input that fails just after a sentence gives that sentence, with a warning."""
    predicates: Callable[[TokenList], Callable[[RuleId, int], bool]] | None = None
    """For an input, a test of whether a rule's predicate holds before the token at a position.

    Without it they all hold. A stack dies where one fails, so the choice is among the others.
    """

    def run(self, given: Prepared) -> Run:
        return self._run(given, first_only=False)

    def run_for_tree(self, given: Prepared) -> Run:
        return self._run(given, first_only=True)

    def tokens(self, given: Prepared) -> TokenList:
        return self.runtimes.tokens_in_context(given)

    def forest(self, run: Run, given: Prepared, keep_skipped: bool = False) -> Forest:
        """To parse again with pruning is quicker than to search a large forest for its first tree.

        Hooks are not called twice, so with them the forest is searched.
        """
        forest = super().forest(run, given, keep_skipped)
        if not run.outcome.packed or self.runtimes.lexer.hooks:
            return forest

        def first() -> Forest:
            with use_limits(forest._arena.limits):
                return self.forest(self.run_for_tree(given), given, keep_skipped)

        return Forest(forest._arena, forest._root, True, first)

    def warnings(self, run: Run) -> tuple[Diagnostic, ...]:
        _, tokens, outcome = run
        if not outcome.accepted:
            return ()
        grammar, position = self.grammar, end_of(outcome.records, outcome.root)
        if tokens.kinds[position] in (END, grammar.lexer.end_token):
            return ()
        start = grammar.names[grammar.start]
        message = f"'{start}' ends before this token, and the rest of the input is ignored"
        hint = "to make this an error, use a start rule that ends with EOF"
        return (Diagnostic("warning", "unread-input", message, tokens.span(position), hint),)

    def _run(self, given: Prepared, first_only: bool) -> Run:
        listed = self.tokens(given)
        holds = cache(self.predicates(listed)) if self.predicates else None
        options = OrderedOptions(first_only, self.stops_early, holds)
        tokens, outcome = self.runtimes.glr_in_order(listed, options)
        tokens.skipped, tokens.faults, tokens.extent = listed.skipped, listed.faults, listed.extent
        return Run("glr", tokens, outcome)
