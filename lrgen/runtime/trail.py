"""The stacks along an input, found again by the recogniser when a hint needs them.

So a hint is the same whichever strategy rejected the input, and a parse keeps nothing for it.
`native/engine/runtime/trail.hpp` is the twin.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from lrgen import native
from lrgen.base import parts
from lrgen.base.limits import in_force
from lrgen.grammar.model import SymbolId
from lrgen.lexing.engine import fixed_tokens
from lrgen.lr.frames import CLOSES, IN_TAIL, frames_of
from lrgen.lr.rows import int_array
from lrgen.lr.table import Table
from lrgen.runtime.backend import Runtimes
from lrgen.runtime.engine import NativeRuntimes
from lrgen.runtime.recogniser import Heads, Recogniser
from lrgen.trees.tokens import TokenList


class Trail:
    """It takes LR's defaults, and follows every stack only if those fail."""

    def __init__(self, table: Table, tokens: TokenList, general: bool = False) -> None:
        self._recogniser, self._tokens = Recogniser(table, general), tokens
        self._heads = [self._recogniser.start]
        self._lower = [0]
        """For each count of tokens, the last smaller count that left a lower stack."""

    def opener(self, count: int) -> tuple[int, SymbolId]:
        """The position and closer of the innermost pair that is open after so many tokens."""
        frames, is_closed = frames_of(self._recogniser.table), False
        for node in self._reach(count)[:1]:
            while node.depth:
                size, closer, above = frames[3 * node.state : 3 * node.state + 3]
                if closer > 0 and not is_closed:
                    while self._heads[count][0].depth > node.depth - above:
                        count = self._lower[count]
                    return count - 1, closer
                is_closed = closer == CLOSES or (is_closed and closer == IN_TAIL)
                for _ in range(size):
                    node = node.below[0]
        return -1, 0

    def mends(self, at: int, keyword: SymbolId, count: int, refused: Sequence[SymbolId]) -> bool:
        """Whether the refused token could follow `count` tokens, if one of them were a keyword."""
        heads = self._reach(count) and self._heads[at]
        between = map(self._tokens.categories, range(at + 1, count))
        for categories in (keyword,), *between:
            heads = heads and self._recogniser.feed_any(heads, categories)
        return any(self._recogniser.can_shift(heads, terminal) for terminal in refused)

    def _reach(self, count: int) -> Heads:
        heads, lower = self._heads, self._lower
        while (at := len(heads) - 1) < count and heads[at]:
            heads.append(after := self._recogniser.feed_any(heads[at], self._tokens.categories(at)))
            while after and heads[at][0].depth >= after[0].depth:
                at = lower[at]
            lower.append(at)
        found = heads[count] if count < len(heads) else ()
        if parts.AMBIGUITY and not (found or self._recogniser.general):
            vars(self).update(vars(Trail(self._recogniser.table, self._tokens, general=True)))
            return self._reach(count)
        return found


class ReadTokens:
    """The tokens that a parser took. The errors of one input share it, and with it one replay."""

    def __init__(self, runtimes: Runtimes, tokens: TokenList) -> None:
        self.runtimes, self.tokens = runtimes, tokens

    @cached_property
    def trail(self) -> Any:
        table = self.runtimes.get_table()
        if parts.ENGINE and isinstance(self.runtimes, NativeRuntimes):
            tokens, frames = fixed_tokens(self.tokens), int_array(frames_of(table))
            return native.engine.Trail(table.compiled, tokens, frames, in_force().forest_nodes)
        return Trail(table, self.tokens)
