"""From an input to its value: during an LR parse where that is sound, or else on its tree."""

from __future__ import annotations

from typing import Any

from lrgen import native
from lrgen.base import parts
from lrgen.base.diagnostics import Source
from lrgen.grammar.model import Grammar
from lrgen.lexing.engine import close_feed, open_feed
from lrgen.lr.rows import int_array
from lrgen.parsing.actions.machine import Machine
from lrgen.parsing.actions.plan import Plan
from lrgen.parsing.strategies.base import Run, Strategy
from lrgen.parsing.strategies.by_table import Lr
from lrgen.runtime.backend import Prepared, Runtimes
from lrgen.runtime.engine import NativeRuntimes, outcome_of
from lrgen.runtime.lr import StreamingLrRun
from lrgen.trees.arena import Node, Records
from lrgen.trees.tokens import TokenList


class Evaluator:
    """It keeps nothing of an input, so threads can share it and an action can parse again."""

    def __init__(self, grammar: Grammar, actions: object) -> None:
        self._plan = Plan(grammar, actions)

    def evaluate(self, strategy: Strategy, given: Prepared) -> tuple[Any, Run]:
        """The value, or None if the run is rejected. The run's records may be no tree."""
        if isinstance(strategy, Lr):
            return self._during_lr(strategy.runtimes, given)
        run = strategy.run_for_tree(given)
        if not run.outcome.accepted:
            return None, run
        arena, root = strategy.forest(run, given)._best()
        return self._on_tree(strategy.runtimes, arena.tokens, arena.records, root), run

    def _during_lr(self, runtimes: Runtimes, given: Prepared) -> tuple[Any, Run]:
        table, lexer = runtimes.get_table(), runtimes.lexer
        if parts.ENGINE and isinstance(runtimes, NativeRuntimes):
            feed = open_feed(lexer, given)
            source = given if isinstance(given, Source) else given.source
            offsets = None if isinstance(given, Source) else (given.starts, given.ends)
            arguments = (table.compiled, feed, offsets, *self._plan.compiled, source)
            value, raw = native.engine.evaluate_lr(*arguments)
            return value, Run("lr", close_feed(lexer, feed, given), outcome_of(raw))
        machine = Machine(self._plan, tokens := lexer.open(given))
        outcome = StreamingLrRun(table, tokens, machine).parse()
        return machine.result() if outcome.accepted else None, Run("lr", tokens, outcome)

    def _on_tree(self, runtimes: Runtimes, tokens: TokenList, records: Records, root: Node) -> Any:
        if parts.ENGINE and isinstance(runtimes, NativeRuntimes):
            flat = records if isinstance(records, memoryview) else int_array(records)
            offsets = tokens.starts, tokens.ends
            return native.engine.evaluate_tree(
                flat, root, offsets, *self._plan.compiled, tokens.source
            )
        machine = Machine(self._plan, tokens)
        machine.retell(records, root)
        return machine.result()
