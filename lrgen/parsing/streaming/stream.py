"""The items of a top-level list, from a text that is read a window at a time.

The recogniser takes the window's tokens as far as they are certain, and finds the last place at
which the list could end. The tokens up to there, with a trailer, are a sentence, which the parser's
own strategy parses. Its items are delivered. Then their text is dropped, and so are their tokens,
as in the pumping lemma: what stays is the header and an item or two, which the next window follows.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from lrgen.base.diagnostics import LINE_BREAK, Diagnostic
from lrgen.base.errors import ConflictWarning, ParseError
from lrgen.base.io.arriving import ArrivingText
from lrgen.base.io.excerpt import placed, placed_error
from lrgen.base.io.files import BLOCK, check_size
from lrgen.base.limits import use_limits
from lrgen.grammar.model import END, SymbolId
from lrgen.parsing.options import ParserOptions
from lrgen.parsing.strategies.base import Strategy
from lrgen.parsing.strategies.by_table import Lr
from lrgen.parsing.streaming.endings import Endings
from lrgen.parsing.streaming.items import (
    Evaluate,
    evaluate_skipped,
    plain_labels,
    size_in_bytes,
    trees_of,
    values_of,
)
from lrgen.parsing.streaming.lists import Spine, SpineWalk
from lrgen.parsing.streaming.window import CONTEXT, StreamWindow, WindowReading, append_tokens
from lrgen.runtime.window import WindowProgress
from lrgen.trees.arena import Node, end_of, start_of
from lrgen.trees.tokens import TokenList
from lrgen.trees.tree import Arena

if TYPE_CHECKING:
    from lrgen.parsing.actions.evaluation import Evaluator


class ItemStream:
    def __init__(
        self,
        strategy: Strategy,
        options: ParserOptions,
        evaluator: Evaluator | None,
        text: ArrivingText,
        item: str | None,
    ) -> None:
        self.strategy = evaluator.suited(strategy) if evaluator else strategy
        self.options, self.evaluator, self.text = options, evaluator, text
        self.spine = Spine(strategy.grammar, item)
        self.endings = Endings(self.spine, strategy.runtimes.get_table().has_conflicts)
        self.window = StreamWindow(self.strategy.runtimes, text.name, text.first_line)
        self.done = 0
        """How many of the items among the window's tokens have been delivered."""
        self.report: Callable[[Diagnostic], None] = _warn_of_conflict
        """Is told of the first warning."""
        self.on_error: Callable[[ParseError], object] = lambda _: None
        """Is told of each error that is repaired."""
        self.before_read: Callable[[], None] = lambda: None
        """Is called before the stream may have to wait for its text."""
        self._has_warned, self._labels = False, plain_labels(strategy.grammar)

    def items(self) -> Generator[Any, None, None]:
        with closing(self.text):
            for text in self._texts():
                self.window.extend(text)
                yield from self._round(is_last=not text)
                if not text:
                    return

    def _texts(self) -> Iterator[str]:
        """A long item is read in ever larger steps, so that it takes linear time."""
        while True:
            window = self.window
            waiting = window.source.text[window.delivered :]
            self._check_size(len(waiting.encode("utf-8", "replace")))
            self.before_read()
            text = self.text.take(len(waiting) // 2 if len(waiting) > BLOCK // 4 else 1)
            if text and self.evaluator and self.options.hooks:  # an action may inform a hook
                yield from text.splitlines(keepends=True)
            else:
                yield text

    def _round(self, is_last: bool) -> Iterator[Any]:
        reading = self._read(is_last)
        if not (yield from self._deliver_if_sound(reading, is_last)):
            error = self._error(reading)
            yield from self._deliver_complete(reading.progress)
            raise error

    def _deliver_if_sound(
        self, reading: WindowReading, is_last: bool
    ) -> Generator[Any, None, bool]:
        """False if there is a syntax error to deal with."""
        if is_last and (whole := self._parse_whole(reading)):
            yield from self._deliver_last(*whole)
        elif reading.progress.is_waiting or not self._can_word_error(reading, is_last):
            yield from self._wait(reading.progress)
        else:
            return False
        return True

    def _wait(self, progress: WindowProgress) -> Iterator[Any]:
        self.window.retract(progress)
        if progress.solid == progress.taken:
            yield from self._deliver_complete(progress)

    def _read(self, is_last: bool, ahead: int = 0) -> WindowReading:
        lexer, source = self.strategy.runtimes.lexer, self.window.source
        with use_limits(self.options.limits):
            is_lr = isinstance(
                self.strategy.for_input(source) if lexer.scans else self.strategy, Lr
            )
            has_ties = not lexer.scans and self.options.strategy == "auto"
            return self.window.read(self.endings.trailers, has_ties or not is_lr, is_last, ahead)

    def _can_word_error(self, reading: WindowReading, is_last: bool) -> bool:
        """A message shows the rest of the line. A hook may yet match, if more text comes."""
        text, end, hooks = self.window.source.text, reading.rest.ends[0], self.options.hooks
        if hooks and hooks.match:
            return is_last or len(text) - end > BLOCK
        return is_last or len(text) - end > CONTEXT or bool(LINE_BREAK.search(text, end - 1))

    def _with_next(self, reading: WindowReading) -> TokenList:
        """The tokens that were taken, the one after them, and the end of input."""
        kept = self.window.tokens
        tokens = append_tokens(kept.copy_to(TokenList(kept.source)), reading.rest, 0, 1)
        tokens.faults = reading.rest.faults
        return tokens if tokens.kinds[-1] == END else tokens.finish()

    def _parse_whole(self, reading: WindowReading) -> tuple[Arena, Node] | None:
        return self._parse(self._with_next(reading)) if reading.rest.kinds[0] == END else None

    def _parse(self, tokens: TokenList) -> tuple[Arena, Node] | None:
        """The preferred tree, in the offsets of the whole input; or None if there is none."""
        with use_limits(self.options.limits):
            strategy = self.strategy.for_input(tokens)
            run = strategy.run_for_tree(tokens)
            if not run.outcome.accepted:
                return None
            for warning in () if self._has_warned else strategy.warnings(run):
                self._has_warned = True
                self.report(placed(warning, self.window.source, self.window.whole))
            arena, root = strategy.forest(run, tokens, bool(self.options.keep_skipped))._best()
            arena.tokens.skipped = tokens.skipped
        return replace(arena, tokens=self.window.placed(arena.tokens)), root

    def _error(self, reading: WindowReading) -> ParseError:
        with use_limits(self.options.limits):
            strategy = self.strategy.for_input(tokens := self._with_next(reading))
            error = strategy.error(strategy.run_for_tree(tokens))
        return placed_error(error, self.window.source, self.window.whole)

    def _deliver_last(self, arena: Arena, root: Node) -> Iterator[Any]:
        walk, window = self.spine.walk(arena.records, root), self.window
        if not walk.is_found:
            message = "this input is a sentence, but it has no list of the items to stream"
            raise ParseError(Diagnostic("error", "no-list", message, arena.tokens.span(0)))
        yield from self._deliver(arena, walk, len(walk.items))
        if self.evaluator and arena.tokens.skipped:
            stop = end_of(arena.records, walk.items[-1]) if len(walk.items) > self.done else 0
            start = arena.tokens.ends[stop - 1] if stop else window.base + window.delivered
            evaluate_skipped(arena, self.evaluator, start, len(arena.tokens.source.text))

    def _deliver_complete(self, progress: WindowProgress) -> Iterator[Any]:
        """Deliver the items before the boundary that no more text can change, and forget them."""
        window, boundary = self.window, progress.boundary
        if boundary <= 0:
            return
        tokens = append_tokens(TokenList(window.source), window.tokens, 0, boundary)
        tokens.skipped, end = window.tokens.skipped, tokens.ends[-1]
        for terminal in self.endings.trailers[progress.trailer]:
            tokens.add(end, end, (terminal,))
        if not (tree := self._parse(tokens.finish())):
            return
        arena, walk = tree[0], self.spine.walk(tree[0].records, tree[1])
        count = len(walk.items)
        while count > self.done and not self._is_complete(arena, walk, count - 1, progress):
            count -= 1
        if count > self.done and (cut := end_of(arena.records, walk.items[count - 1])):
            yield from self._deliver(arena, walk, count)
            self._forget(arena, walk, count, tokens.ends[cut - 1])

    def _forget(self, arena: Arena, walk: SpineWalk, count: int, end: int) -> None:
        cut = end_of(arena.records, walk.items[count - 1])
        dropped, number = walk.pumped(arena.records, cut)
        self.window.forget(cut, dropped, end)
        self.done = count - number

    def _is_complete(
        self, arena: Arena, walk: SpineWalk, index: int, progress: WindowProgress
    ) -> bool:
        node, tokens, boundary = walk.items[index], self.window.tokens, progress.boundary
        if (stop := end_of(arena.records, node)) != boundary:
            return stop < boundary
        has_next = boundary < len(tokens.kinds)
        ahead: Any = tokens.categories(boundary) if has_next else progress.expected
        symbol: SymbolId = walk.symbols[index]
        is_empty = start_of(arena.records, node) == stop
        return not (is_empty or self.endings.may_extend(symbol, tokens.categories(stop - 1), ahead))

    def _deliver(
        self, arena: Arena, walk: SpineWalk, count: int, evaluate: Evaluate | None = None
    ) -> Iterator[Any]:
        """The items that are new, up to any that passes the limit of size."""
        window, evaluator, nodes = self.window, self.evaluator, walk.items[self.done : count]
        sizes = []
        if 4 * len(window.source.text) > (limits := self.options.limits).file_size:
            sizes = [size_in_bytes(arena, node) for node in nodes]
            del nodes[next((at for at, n in enumerate(sizes) if n > limits.file_size), count) :]
        symbols = walk.symbols[self.done : self.done + len(nodes)]
        if evaluator is None:
            yield from trees_of(arena, nodes, symbols, self._labels)
        else:
            evaluate = evaluate or partial(evaluator._on_tree, self.strategy.runtimes)
            items, reached = zip(nodes, symbols, strict=True), window.base + window.delivered
            yield from values_of(arena, items, evaluator, evaluate, reached)
        self._check_size(max(sizes, default=0))

    def _check_size(self, size: int) -> None:
        check_size(size, f"an item of {self.text.name}", self.options.limits)


def _warn_of_conflict(diagnostic: Diagnostic) -> None:
    if diagnostic.severity == "warning":
        warnings.warn(ConflictWarning(diagnostic), stacklevel=6)
