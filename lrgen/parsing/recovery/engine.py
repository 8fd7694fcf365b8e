"""Recovery on the native engine. `native/binding/runtimes.cpp` is the other end."""

from __future__ import annotations

from array import array
from typing import Any, Literal
from weakref import WeakKeyDictionary

from lrgen import native
from lrgen.base.errors import ParseError
from lrgen.base.limits import in_force
from lrgen.grammar.wording import wording_of
from lrgen.lexing.engine import fixed_tokens
from lrgen.lr.rows import Rows, int_array
from lrgen.lr.table import Table
from lrgen.parsing.recovery import repairer as budgets
from lrgen.parsing.recovery.arena import AddedRule, Grafted
from lrgen.parsing.recovery.completion import LONGEST_PHRASE, shortest_phrases
from lrgen.parsing.recovery.outcome import Recovery
from lrgen.parsing.recovery.search import RepairEdit, doubts_of
from lrgen.parsing.recovery.streams import StreamToken
from lrgen.parsing.recovery.wording import Incident
from lrgen.parsing.recovery.yacc import default_reduction
from lrgen.parsing.strategies.base import Run
from lrgen.parsing.strategies.by_table import Glr, Lr
from lrgen.runtime.backend import Prepared
from lrgen.runtime.engine import NativeRuntimes
from lrgen.trees.arena import NO_NODE, Node, Records
from lrgen.trees.tokens import MOST_END_TOKENS, TokenList

_EDITS: tuple[Literal["insert", "delete", "shift"], ...] = ("insert", "delete", "shift")
_COMPILED: WeakKeyDictionary[Table, native.engine.RecoveryRows] = WeakKeyDictionary()


def recovery_rows(table: Table) -> Rows:
    """What `RecoveryData` in `native/engine/parsing/recovery/streams.hpp` takes, and describes."""
    grammar, (costs, ways) = table.grammar, shortest_phrases(table)
    states = () if grammar.error_token is None else table.states
    keywords = len(wording_of(grammar).words)
    return Rows(
        [
            (grammar.lexer.end_token or -1, grammar.error_token or -1, MOST_END_TOKENS, keywords),
            doubts_of(grammar),
            (int(min(cost, LONGEST_PHRASE)) for cost in costs),
            (ways[symbol].number if symbol in ways else 0 for symbol in range(len(costs))),
            (default_reduction(table, state) for state in states),
            (n for s in states for ruling in table.rulings_of(s) for n in (s, ruling.terminal)),
        ]
    )


def budget() -> tuple[int, int, int]:
    return budgets.STEPS_PER_ERROR, budgets.STEPS_PER_INPUT, budgets.STEPS_PER_TOKEN_READ


class NativeRecovery(Recovery):
    """The engine parses while it repairs. That tree is taken where the strategy would find it."""

    repairer: native.engine.Repairer

    def parsed(self) -> tuple[TokenList, Records, Node] | None:
        if not self._has_tree():
            return super().parsed()
        return self._read.tokens, self.repairer.take_records(), self.repairer.root

    @property
    def errors(self) -> list[ParseError]:
        if not self._run.tokens.kinds:
            self._tokens()
        return super().errors

    def missing(self) -> list[tuple[int, int]]:
        return self.repairer.missing()

    @property
    def _runtimes(self) -> NativeRuntimes:
        assert isinstance(self.strategy.runtimes, NativeRuntimes)
        return self.strategy.runtimes

    def _has_tree(self) -> bool:
        strategy = self.strategy
        if not (self._is_repaired and self.incidents) or self.repairer.root == NO_NODE:
            return False
        if isinstance(strategy, Glr):
            return strategy.prefers_lr or not self.repairer.met_conflicts
        return isinstance(strategy, Lr)

    def _repairer(self, given: Prepared, run: Run, general: bool) -> Any:
        table = self._runtimes.get_table()
        if table not in _COMPILED:
            _COMPILED[table] = native.engine.RecoveryRows(recovery_rows(table).to_native())
        if isinstance(given, TokenList):
            feed, offsets, count = fixed_tokens(given), (given.starts, given.ends), len(given)
        else:
            feed, offsets, count = self._runtimes.open_native(given, table), None, len(run.tokens)
        limits = (*budget(), count), in_force().forest_nodes
        data = table.compiled, _COMPILED[table]
        repairer = native.engine.Repairer(*data, feed, offsets, general, *limits)
        run.outcome.records = ()
        if offsets is None:
            self._take_over(repairer, run)
        return repairer

    def _take_over(self, repairer: native.engine.Repairer, run: Run) -> None:
        """The rejected run's arrays are let go, since fresh memory costs as much as parsing does.

        Its tokens before the error are also the first of any list that the repairer gives.
        """
        runtimes, tokens, count = self._runtimes, run.tokens, run.outcome.position
        if run.outcome.conflicts or run.outcome.endless or not count:
            return
        if run.strategy == "lr" and runtimes.lexer.has_no_state and not runtimes.names_skips:
            repairer.fill(tokens.kinds[:count], tokens.starts[:count], tokens.ends[:count])
        if isinstance(self.strategy, Lr | Glr) and self.strategy.grammar.error_token is None:
            tokens.length = tokens.length or len(tokens)
            tokens.kinds = tokens.starts = tokens.ends = array("i")

    def _incidents(self) -> list[Incident]:
        return [
            Incident(StreamToken(*token), expected, position, _edits(edits), by_rule, searched)
            for token, expected, position, edits, by_rule, searched in self.repairer.incidents()
        ]

    def _tokens(self) -> TokenList:
        return self._closed(self.repairer.tokens())

    def _grafted(self) -> Grafted:
        records, root = None, NO_NODE
        if len(self.incidents) > 1 or self.incidents[0].token.start != self._offset:
            self._read  # noqa: B018 (the errors need it, and grafting uses up the draft)
        if self._has_tree():
            root = self.repairer.root
        elif parsed := self.parsed():
            _, found, root = parsed
            records = found if isinstance(found, memoryview) else int_array(found)
        table = self._runtimes.get_table().compiled
        words, grafted, root, rows = self.repairer.graft(table, records, root)
        rules = [
            AddedRule(number, lhs, tuple(rest[:size]), tuple(rest[size:]))
            for number, lhs, size, *rest in rows
        ]
        return Grafted(self._closed(words), grafted, root, rules)

    def _closed(self, tokens: native.engine.Tokens) -> TokenList:
        first = self._run.tokens
        closed = self._runtimes.lexer.closed(tokens, first.source, exhausts=False)
        if not first.kinds:
            first.kinds, first.starts, first.ends = closed.kinds, closed.starts, closed.ends
            first.category_sets = closed.category_sets
        return closed


def _edits(edits: list[tuple[int, Any]]) -> list[RepairEdit]:
    return [RepairEdit(_EDITS[kind], StreamToken(*token)) for kind, token in edits]
