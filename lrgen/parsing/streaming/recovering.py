"""A stream that goes on after a syntax error."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Generator, Iterator
from functools import partial
from typing import Any

from lrgen.base.limits import use_limits
from lrgen.grammar.model import END
from lrgen.parsing.streaming.items import trees_of
from lrgen.parsing.streaming.repairs import StreamRepair, count_past, grafted_items
from lrgen.parsing.streaming.stream import ItemStream
from lrgen.parsing.streaming.window import WindowReading, append_tokens
from lrgen.trees.arena import end_of
from lrgen.trees.tokens import TokenList

_REPAIR_TOKENS = 300
"""How many tokens after an error recovery is shown at first."""


class RecoveringStream(ItemStream):
    _reported = -1
    """The offset of the last error. One just after an item may be met again."""

    def _round(self, is_last: bool) -> Iterator[Any]:
        ahead = _REPAIR_TOKENS
        while True:
            reading = self._read(is_last, ahead)
            if (yield from self._deliver_if_sound(reading, is_last)):
                return
            is_all = reading.rest.kinds[-1] == END
            if (yield from self._deliver_repaired(reading, is_last and is_all)):
                ahead = _REPAIR_TOKENS
            elif is_all:
                yield from () if is_last else self._wait(reading.progress)
                return
            else:
                self.window.retract(reading.progress)
                ahead *= 4

    def _deliver_repaired(
        self, reading: WindowReading, is_whole: bool
    ) -> Generator[Any, None, bool]:
        """Deliver the items up to one after the error, if there is text enough. Or else all.

        Says whether the lexer has moved on to a place from which the stream goes on.
        """
        window, rest = self.window, reading.rest
        tokens = window.tokens.copy_to(TokenList(window.source))
        append_tokens(
            tokens, rest, 0, bisect_right(rest.ends, len(window.source.text), 0, len(rest))
        )
        tokens.faults, tokens.skipped = rest.faults, sorted({*tokens.skipped, *rest.skipped})
        with use_limits(self.options.limits):
            repair = StreamRepair(self.strategy.for_input(tokens.finish()), tokens, window)
        if repair.arena is None:
            if is_whole or not repair.recovery.incidents:
                yield from self._deliver_complete(reading.progress)
                raise repair.errors[0]
            return False
        walk = self.spine.walk(repair.arena.records, repair.root)
        offset = window.base + rest.starts[0]
        count = len(walk.items) if is_whole else count_past(repair.arena, walk, self.done, offset)
        if count is None:
            return False
        cut = 0 if is_whole else end_of(repair.arena.records, walk.items[count - 1])
        end = len(window.source.text) if is_whole else repair.tokens.ends[cut - 1]
        following = tokens.starts[min(bisect_right(tokens.ends, end), len(tokens))]
        for error in repair.errors:
            if self._reported < error.offset <= window.base + max(end, following):
                self._reported = error.offset
                self.on_error(error)
        if self.evaluator:
            evaluate = partial(repair.evaluate, self.evaluator)
            yield from self._deliver(repair.arena, walk, count, evaluate)
        else:
            with use_limits(self.options.limits):
                arena, root = repair.grafted(bool(self.options.keep_skipped))
            items = grafted_items(self.spine, arena, root, self.done, count)
            for node, symbol in items:
                if arena.tokens.ends[max(end_of(arena.records, node) - 1, 0)] <= window.base + end:
                    yield from trees_of(arena, [node], [symbol], self._labels)
        if not is_whole:
            window.skip_to(end)
            window.tokens = append_tokens(TokenList(window.source), repair.tokens, 0, cut)
            self._forget(repair.arena, walk, count, end)
        return not is_whole
