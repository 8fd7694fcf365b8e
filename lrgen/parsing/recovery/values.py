"""Actions on a recovered input. They run on the tree of the repaired tokens.

So deleted tokens are left out, a missing token gets a stand-in, and Yacc's `error` is one token.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from lrgen.base import parts
from lrgen.base.diagnostics import Diagnostic
from lrgen.base.errors import ParseError
from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lr.rows import int_array
from lrgen.parsing.actions.children import ChildValue
from lrgen.parsing.actions.evaluation import Evaluator
from lrgen.parsing.actions.lookup import place_error
from lrgen.parsing.actions.machine import Machine
from lrgen.parsing.actions.plan import Plan
from lrgen.parsing.recovery import recover
from lrgen.parsing.recovery.outcome import Recovery
from lrgen.parsing.recovery.samples import ON_MISSING, stand_in
from lrgen.parsing.strategies.base import Strategy
from lrgen.runtime.backend import Prepared
from lrgen.trees.tokens import TokenList


def evaluate_recovering(
    evaluator: Evaluator,
    strategy: Strategy,
    given: Prepared,
    on_error: Callable[[ParseError], object] | None,
    warn: Callable[[tuple[Diagnostic, ...], int], None],
) -> Any:
    """No action runs until the tree is certain, so each runs once."""
    strategy = evaluator.suited(strategy)
    runtimes, (run, recovery) = strategy.runtimes, recover(strategy, given, for_tree=True)
    warn(strategy.warnings(run), 5)
    if recovery is None:
        arena, root = strategy.forest(run, given)._best()
        return evaluator._on_tree(runtimes, arena.tokens, arena.records, root)
    parsed = recovery.parsed()
    if on_error:
        for found in recovery.errors:
            on_error(found)
    if parsed is None:
        raise recovery.errors[0]
    tokens, records, root = parsed
    machine = _RepairedMachine(evaluator._plan, tokens, recovery)
    try:
        if parts.ENGINE and evaluator._runs_natively(runtimes):
            supplied = int_array(machine.missing), machine.supply
            return evaluator._on_tree_natively(runtimes, tokens, records, root, supplied)
        machine.retell(records, root)
        return machine.result()
    except Exception as error:
        machine.note_stand_in(error)
        raise


class _RepairedMachine(Machine):
    def __init__(self, plan: Plan, tokens: TokenList, recovery: Recovery) -> None:
        super().__init__(plan, tokens)
        self.missing, self._samples = dict(recovery.missing()), recovery.samples()
        self._made_up: int | None = None  # the last missing token that could have had other texts

    def supply(self, rule: RuleId, index: int, position: int) -> Any:
        """For the engine: the value of a missing child of a rule, unless the rule drops it."""
        return None if index in self._rules[rule].shape.dropped else self._stand_in(position)

    def note_stand_in(self, error: Exception) -> None:
        """An action may have failed because of a text that was made up."""
        if self._made_up is None or self._plan.on_missing:
            return
        name = self._plan.grammar.names[self.missing[self._made_up]]
        with suppress(AttributeError):  # a frozen dataclass
            error.add_note(
                f"the {name} that is missing at {self._tokens.span(self._made_up)} was taken to be "
                f"{self._samples[name]!r}; an action called {ON_MISSING} can give another value"
            )

    def _evaluate_token(self, terminal: SymbolId, position: int) -> Any:
        if position not in self.missing:
            return super()._evaluate_token(terminal, position)
        value, offset = self._stand_in(position), self._tokens.starts[position]
        return ChildValue(value, "", offset, offset) if self._plan.roles else value

    def _stand_in(self, position: int) -> Any:
        plan, terminal = self._plan, self.missing[position]
        token, action = self._arena.token(position, terminal), plan.token_actions[terminal]
        if not plan.grammar.symbols[terminal].literals:
            self._made_up = position
        try:
            return stand_in(token, self._samples[token.symbol], action, plan.on_missing)
        except Exception as error:
            place_error(error, token.symbol, self._tokens.span(position))
            raise
