"""From an input to its value: during an LR parse where that is sound, or else on its tree."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, TypeGuard

from lrgen import native
from lrgen.base import parts
from lrgen.base.diagnostics import Source
from lrgen.grammar.model import Grammar
from lrgen.lr.rows import int_array
from lrgen.parsing.actions.machine import Machine
from lrgen.parsing.actions.plan import Plan
from lrgen.parsing.strategies.base import Run, Strategy
from lrgen.parsing.strategies.by_table import Lr
from lrgen.runtime.backend import Prepared, Runtimes
from lrgen.runtime.engine import NativeRuntimes, outcome_of
from lrgen.runtime.lr import EagerLrRun, StreamingLrRun
from lrgen.trees.arena import Node, Records
from lrgen.trees.tokens import Token, TokenList


class Evaluator:
    """It keeps nothing of an input, so threads can share it and an action can parse again."""

    def __init__(self, grammar: Grammar, actions: object, keep_skipped: bool = False) -> None:
        self._plan = Plan(grammar, actions, keep_skipped)

    def suited(self, strategy: Strategy) -> Strategy:
        """The strategy with a lexer that lists skipped text, if that has actions."""
        if not self._plan.skip_actions:
            return strategy
        return replace(strategy, runtimes=replace(strategy.runtimes, names_skips=True))

    def evaluate(self, strategy: Strategy, given: Prepared) -> tuple[Any, Run]:
        """The value, or None if the run is rejected. The run serves only for messages."""
        strategy = self.suited(strategy)
        if isinstance(strategy, Lr):
            return self._during_lr(strategy.runtimes, given)
        run = strategy.run_for_tree(given)
        if not run.outcome.accepted:
            return None, run
        arena, root = strategy.forest(run, given)._best()
        return self._on_tree(strategy.runtimes, arena.tokens, arena.records, root), run

    def _surroundings(self, runtimes: Runtimes, given: Prepared) -> native.engine.Surroundings:
        """Where the input starts and ends, its named skipped text, and what to call for that."""
        source = given if isinstance(given, Source) else given.source
        start, end = (isinstance(given, TokenList) and given.extent) or (0, len(source.text))
        base = getattr(source.text, "base", 0)  # in a stream, the engine counts from there
        if not self._plan.skip_actions:
            return start - base, end - base, None, None
        if isinstance(given, Source):
            names, listed = runtimes.lexer.lexicon(source.text).skip_names, None
        else:
            names = tuple(name for _, _, name in given.skipped)
            triples = ((a - base, b - base, i) for i, (a, b, _) in enumerate(given.skipped))
            listed = int_array(n for triple in triples for n in triple)

        def skip(low: int, high: int, name: int) -> None:
            low, high = low + base, high + base
            self._plan.skip(Token(names[name], source.text[low:high], low, high, source))

        return start - base, end - base, listed, skip

    def _during_lr(self, runtimes: Runtimes, given: Prepared) -> tuple[Any, Run]:
        table = runtimes.get_table()
        if parts.ENGINE and self._runs_natively(runtimes):
            feed = runtimes.open_native(given, table)
            source = given if isinstance(given, Source) else given.source
            offsets = None if isinstance(given, Source) else (given.starts, given.ends)
            arguments = (table.compiled, feed, offsets, *self._plan.compiled, source)
            value, raw = native.engine.evaluate_lr(*arguments, self._surroundings(runtimes, given))
            outcome = outcome_of(raw)
            if not isinstance(given, Source):
                return value, Run("lr", runtimes.close_native(feed, given), outcome)
            if outcome.accepted and not outcome.conflicts:
                return value, Run("lr", TokenList(given), outcome)
            return value, Run("lr", *runtimes.lr(given))  # a message needs the tokens again
        machine = Machine(self._plan, tokens := runtimes.open(given, table))
        kind = StreamingLrRun
        if parts.HOOKS and runtimes.lexer.hooks:
            kind = EagerLrRun
        outcome = kind(table, tokens, machine).parse()
        return machine.result() if outcome.accepted else None, Run("lr", tokens, outcome)

    def _runs_natively(self, runtimes: Runtimes) -> TypeGuard[NativeRuntimes]:
        """Trees that keep their text are made in Python."""
        return isinstance(runtimes, NativeRuntimes) and not any(self._plan.keeps_text)

    def _on_tree_natively(
        self, runtimes: Runtimes, tokens: TokenList, records: Records, root: Node, *supplied: Any
    ) -> Any:
        """After recovery, `supplied` has the missing tokens' positions and their values' source."""
        flat = records if isinstance(records, memoryview) else int_array(records)
        arguments = flat, root, (tokens.starts, tokens.ends), *self._plan.compiled, tokens.source
        surroundings = self._surroundings(runtimes, tokens)
        return native.engine.evaluate_tree(*arguments, surroundings, *supplied)

    def _on_tree(self, runtimes: Runtimes, tokens: TokenList, records: Records, root: Node) -> Any:
        if parts.ENGINE and self._runs_natively(runtimes):
            return self._on_tree_natively(runtimes, tokens, records, root)
        machine = Machine(self._plan, tokens)
        machine.retell(records, root)
        return machine.result()
