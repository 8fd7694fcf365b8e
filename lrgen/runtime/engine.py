"""A lexer and a table joined to the runtimes of the native engine."""

from __future__ import annotations

from array import array
from typing import get_args

from lrgen import native
from lrgen.base.limits import in_force
from lrgen.lexing.engine import close_feed, fixed_tokens, open_feed
from lrgen.runtime.backend import Prepared, Runtimes
from lrgen.runtime.outcome import Encounter, Outcome, Stats
from lrgen.runtime.shift_first.decisions import Kind, Option, Ranker, rank_high, rank_low
from lrgen.trees.tokens import TokenList


class NativeRuntimes(Runtimes):
    def lr(self, given: Prepared) -> tuple[TokenList, Outcome]:
        feed = open_feed(self.lexer, given)
        outcome = outcome_of(native.engine.parse_lr(self.get_table().compiled, feed))
        return close_feed(self.lexer, feed, given), outcome

    def glr(self, given: Prepared) -> tuple[TokenList, Outcome]:
        feed, most = open_feed(self.lexer, given), in_force().forest_nodes
        raw = native.engine.parse_glr(self.get_table().compiled, feed, self.tally, most)
        return close_feed(self.lexer, feed, given), outcome_of(raw)

    def shift_first(self, tokens: TokenList, rank: Ranker) -> Outcome:
        from lrgen.runtime.shift_first.parser import step_budget

        ranker = rank is rank_high if rank in (rank_low, rank_high) else _RankerCallback(rank)
        limits = step_budget(tokens), self.tally, in_force().forest_nodes
        table, feed = self.get_table().compiled, fixed_tokens(tokens)
        return outcome_of(native.engine.parse_shift_first(table, feed, ranker, *limits))

    def best_matches(self, given: Prepared) -> TokenList:
        if isinstance(given, TokenList):
            return given
        return close_feed(self.lexer, open_feed(self.lexer, given), given)

    def recogniser(self, general: bool) -> native.engine.Recogniser:
        return native.engine.Recogniser(self.get_table().compiled, general, in_force().forest_nodes)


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
        options = [Option(*offered[at : at + 3]) for at in range(0, len(offered), 3)]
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
