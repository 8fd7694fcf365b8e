"""A lexer and a table joined to the runtimes of the native engine."""

from __future__ import annotations

from array import array
from dataclasses import dataclass
from typing import TYPE_CHECKING, get_args

from lrgen import native
from lrgen.base.diagnostics import Source
from lrgen.base.limits import in_force
from lrgen.lexing.engine import NativeLexer, fixed_tokens
from lrgen.lr.table import Table
from lrgen.runtime.backend import Prepared, Runtimes
from lrgen.runtime.outcome import Encounter, Outcome, Stats
from lrgen.runtime.shift_first.decisions import Kind, Option, Ranker, rank_high, rank_low
from lrgen.trees.tokens import TokenList

if TYPE_CHECKING:
    from lrgen.runtime.glr_ordered import OrderedOptions


@dataclass(frozen=True, eq=False, repr=False)
class NativeRuntimes(Runtimes):
    """Each run is one call of the engine."""

    lexer: NativeLexer

    def lr(self, given: Prepared) -> tuple[TokenList, Outcome]:
        feed = self.open_native(given, table := self.get_table())
        outcome = outcome_of(native.engine.parse_lr(table.compiled, feed))
        return self.close_native(feed, given), outcome

    def glr(
        self, given: Prepared, every: bool = False, dynamic: bool = False
    ) -> tuple[TokenList, Outcome]:
        feed, most = self.open_native(given, table := self.get_table()), in_force().forest_nodes
        raw = native.engine.parse_glr(table.compiled, feed, every, self.tally, most, dynamic)
        return self.close_native(feed, given), outcome_of(raw)

    def glr_in_order(self, listed: TokenList, options: OrderedOptions) -> tuple[TokenList, Outcome]:
        feed, most = self.open_native(listed, table := self.get_table()), in_force().forest_nodes
        decisions = table.grammar.decisions
        raw = native.engine.parse_in_order(
            table.compiled, feed, decisions, *options, self.tally, most
        )
        return self.close_native(feed, listed), outcome_of(raw)

    def shift_first(self, tokens: TokenList, rank: Ranker) -> Outcome:
        from lrgen.runtime.shift_first.parser import search_budget

        ranker = rank is rank_high if rank in (rank_low, rank_high) else _RankerCallback(rank)
        limits = search_budget(tokens), self.tally, in_force().forest_nodes
        table, feed = self.get_table().compiled, fixed_tokens(tokens)
        raw, overruled = native.engine.parse_shift_first(table, feed, ranker, *limits)
        outcome = outcome_of(raw)
        outcome.overruled = overruled
        return outcome

    def best_matches(self, given: Prepared) -> TokenList:
        if isinstance(given, TokenList):
            return given
        return self.close_native(self.open_native(given, None), given)

    def recogniser(self, general: bool) -> native.engine.Recogniser:
        return native.engine.Recogniser(self.get_table().compiled, general, in_force().forest_nodes)

    def longest_sentence(self, tokens: TokenList, general: bool) -> int:
        return self.recogniser(general).longest_sentence(fixed_tokens(tokens))

    def open_native(self, given: Prepared, table: Table | None) -> native.engine.Tokens:
        return self.lexer.open_native(given, table, self.names_skips, self.prefix or 0)

    def close_native(self, feed: native.engine.Tokens, given: Prepared) -> TokenList:
        if isinstance(given, Source):
            return self.lexer.closed(feed, given, exhausts=self.prefix is None)
        is_changed = self.lexer.grammar.lexer.end_token is not None
        return self.lexer.closed(feed, given.source, exhausts=False) if is_changed else given


def outcome_of(raw: native.engine.RawOutcome) -> Outcome:
    conflicts = {met[:2]: Encounter(*met) for met in raw[7]}
    return Outcome(*raw[:6], Stats(*raw[6]), conflicts, raw[8])


class _RankerCallback:
    """Lets the engine ask a Python ranker. `native/binding/callback.hpp` is the other end."""

    _KINDS: tuple[Kind, ...] = get_args(Kind)

    def __init__(self, rank: Ranker) -> None:
        self._rank = rank
        self._frames, self._records = array("i"), array("i")

    def __call__(
        self, kind: int, offered: list[int], top: int, terminal: int, frames: bytes, records: bytes
    ) -> list[int]:
        self._frames.frombytes(frames)
        self._records.frombytes(records)
        options = list(map(Option, offered[::3], offered[1::3], offered[2::3]))
        stack = _NativeCell(self._frames, top)
        ranked = self._rank(self._KINDS[kind], options, stack, terminal, self._records)
        return list(map(options.index, ranked))


class _NativeCell:
    __slots__ = ("_below", "_frames", "end", "node", "symbol")

    def __init__(self, frames: array[int], index: int) -> None:
        self._frames = frames
        self.symbol, self.node, self.end, self._below = frames[4 * index : 4 * index + 4]

    @property
    def below(self) -> _NativeCell | None:
        return _NativeCell(self._frames, self._below) if self._below >= 0 else None
