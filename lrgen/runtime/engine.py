"""The three runtimes on the native engine.

With `tally`, GLR and shift-first count the conflicts that they meet, as their twins always do.
"""

from __future__ import annotations

from array import array
from typing import get_args

from lrgen import native
from lrgen.base.limits import in_force
from lrgen.lexing.engine import fixed_tokens
from lrgen.lr.table import Table
from lrgen.runtime.outcome import Encounter, Outcome, Stats
from lrgen.runtime.shift_first.decisions import Kind, Option, Ranker, high, low
from lrgen.trees.arena import Node, Records
from lrgen.trees.tokens import TokenList


def parse_lr(table: Table, feed: native.engine.Tokens) -> Outcome:
    return outcome_of(native.engine.parse_lr(table.compiled, feed))


def parse_glr(table: Table, feed: native.engine.Tokens, tally: bool = False) -> Outcome:
    return outcome_of(native.engine.parse_glr(table.compiled, feed, tally, in_force().forest_nodes))


def parse_shift_first(
    table: Table, tokens: TokenList, rank: Ranker, tally: bool = False
) -> Outcome:
    from lrgen.runtime.shift_first.parser import step_budget

    ranker = rank is high if rank in (low, high) else _Callback(rank)
    arguments = (fixed_tokens(tokens), ranker, step_budget(tokens), tally, in_force().forest_nodes)
    return outcome_of(native.engine.parse_shift_first(table.compiled, *arguments))


def preferred_tree(records: Records, root: Node, dprecs: tuple[int, ...]) -> tuple[Records, Node]:
    assert isinstance(records, memoryview)
    return native.engine.preferred_tree(records, root, dprecs)


def outcome_of(raw: native.engine.RawOutcome) -> Outcome:
    conflicts = {met[:2]: Encounter(*met) for met in raw[7]}
    return Outcome(*raw[:6], Stats(*raw[6]), conflicts, raw[8])


class _Callback:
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
        stack = _Cell(self._frames, top)
        ranked = self._rank(self._KINDS[kind], options, stack, terminal, self._records)
        return list(map(options.index, ranked))


class _Cell:
    __slots__ = ("_below", "_frames", "end", "node", "symbol")

    def __init__(self, frames: array[int], index: int) -> None:
        self._frames = frames
        self.symbol, self.node, self.end, self._below = frames[4 * index : 4 * index + 4]

    @property
    def below(self) -> _Cell | None:
        return _Cell(self._frames, self._below) if self._below >= 0 else None
