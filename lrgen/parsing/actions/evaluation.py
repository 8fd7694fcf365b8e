"""From an input to its value: during an LR parse where that is sound, or else on its tree."""

from __future__ import annotations

from array import array
from typing import Any
from weakref import WeakKeyDictionary

from lrgen import native
from lrgen.base.diagnostics import Source
from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lexing.engine import close_scanner, fixed_tokens, open_scanner
from lrgen.lexing.lexicon import PATTERN, SKIP, Lexicon
from lrgen.lexing.word_lattice import GivenLattice
from lrgen.lr.rows import int_array
from lrgen.parsing.actions.machine import Machine
from lrgen.parsing.actions.plan import Plan
from lrgen.parsing.driver import Driver, Run
from lrgen.runtime import engine
from lrgen.runtime.lr import parse_lr
from lrgen.runtime.outcome import Outcome
from lrgen.trees.arena import Node, Records
from lrgen.trees.forest.weights import best_tree
from lrgen.trees.tokens import TokenList

_CAN_TIE: WeakKeyDictionary[Lexicon, bool] = WeakKeyDictionary()


class Evaluator:
    """It keeps nothing of an input, so threads can share it and an action can parse again."""

    def __init__(self, driver: Driver, actions: object) -> None:
        self._driver = driver
        self._plan = Plan(driver.grammar, actions)

    def evaluate(self, given: TokenList | Source) -> tuple[Any, Run]:
        """The value, or None if the run is rejected. The run's records are not a tree."""
        if self._is_plain_lr(given):
            value, run = self._during_lr(given)
            # The driver knows best how to place an error.
            return (value, run) if run.outcome.accepted else (None, self._driver.run(given))
        run = self._driver.run(given)
        return (self._on_tree(run) if run.outcome.accepted else None), run

    def _is_plain_lr(self, given: TokenList | Source) -> bool:
        """Whether the driver would make one LR run and no other, so that actions may run in it."""
        driver = self._driver
        if driver.strategy != "lr" or isinstance(given, GivenLattice):
            return False
        if isinstance(given, Source):
            ties = driver.automatic and _can_tie(driver.lexer.lexicon(given.text))
        elif driver.grammar.end_token is not None:
            return False
        else:
            ties = driver.automatic and any(given.category_sets)
        return not (ties and self._rehearse(given).conflicts)

    def _rehearse(self, given: TokenList | Source) -> Outcome:
        """An LR run that builds nothing."""
        driver = self._driver
        if driver.backend == "python":
            return parse_lr(driver.table, self._tokens(given), sink=_Deaf())
        feed = self._feed(given)
        return engine.outcome_of(native.engine.recognise_lr(driver.table.compiled, feed))

    def _during_lr(self, given: TokenList | Source) -> tuple[Any, Run]:
        table = self._driver.table
        if self._driver.backend == "python":
            machine = Machine(self._plan, tokens := self._tokens(given))
            outcome = parse_lr(table, tokens, sink=machine)
            return machine.result() if outcome.accepted else None, Run("lr", tokens, outcome)
        feed = self._feed(given)
        source, offsets = (
            (given, None) if isinstance(given, Source) else (given.source, _offsets(given))
        )
        plan, calls = self._plan.compiled
        value, raw = native.engine.evaluate_lr(table.compiled, feed, offsets, plan, calls, source)
        tokens = close_scanner(feed, given) if isinstance(given, Source) else given
        return value, Run("lr", tokens, engine.outcome_of(raw))

    def _on_tree(self, run: Run) -> Any:
        driver, tokens = self._driver, run.tokens
        records, root = chosen_tree(driver, tokens, run.outcome)
        if driver.backend == "python" or driver.tableless:  # the engine would want a table
            machine = Machine(self._plan, tokens)
            machine.retell(records, root)
            return machine.result()
        flat = records if isinstance(records, memoryview) else int_array(records)
        return native.engine.evaluate_tree(
            driver.table.compiled, flat, root, _offsets(tokens), *self._plan.compiled, tokens.source
        )

    def _tokens(self, given: TokenList | Source) -> TokenList:
        return self._driver.lexer.scanner(given) if isinstance(given, Source) else given

    def _feed(self, given: TokenList | Source) -> native.engine.Tokens:
        if isinstance(given, Source):
            return open_scanner(self._driver.lexer, given)
        return fixed_tokens(given)


def chosen_tree(driver: Driver, tokens: TokenList, outcome: Outcome) -> tuple[Records, Node]:
    """The records and the root of an accepted run's preferred tree."""
    if not outcome.packed:
        return outcome.records, outcome.root
    return best_tree(driver.grammar, tokens, outcome.records, outcome.root)


class _Deaf:
    def shift(self, terminal: SymbolId, position: int) -> None:
        pass

    def reduce(self, rule: RuleId) -> None:
        pass


def _offsets(tokens: TokenList) -> tuple[array[int], array[int]]:
    return tokens.starts, tokens.ends


def _can_tie(lexicon: Lexicon) -> bool:
    """False only if no text is a word of several categories."""
    if lexicon not in _CAN_TIE:
        matchers = lexicon.matchers
        rivals = [[matchers[number] for number in accepts] for accepts in lexicon.dfa.accepts]
        if any(matcher.form == PATTERN and not matcher.regular for matcher in matchers):
            rivals.append([matcher for matcher in matchers if matcher.form == PATTERN])
        ranks = [{(m.priority, m.form, m.terminal) for m in ms if m.form != SKIP} for ms in rivals]
        _CAN_TIE[lexicon] = any(len({rank[:2] for rank in row}) < len(row) for row in ranks)
    return _CAN_TIE[lexicon]
