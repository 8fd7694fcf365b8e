"""Recovery in a stream: the tokens near an error are repaired, and the items up to it delivered."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from lrgen.base.io.excerpt import placed_error
from lrgen.grammar.model import SymbolId
from lrgen.parsing.recovery import recover
from lrgen.parsing.recovery.arena import ADDED_SYMBOLS, RepairedArena
from lrgen.parsing.recovery.outcome import Recovery
from lrgen.parsing.recovery.values import _RepairedMachine
from lrgen.parsing.strategies.base import Strategy
from lrgen.parsing.streaming.lists import Spine, SpineWalk
from lrgen.parsing.streaming.window import StreamWindow
from lrgen.trees.arena import NO_NODE, RULE, Node, Records, children_of, end_of, start_of
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tokens import TokenList
from lrgen.trees.tree import Arena

if TYPE_CHECKING:
    from lrgen.parsing.actions.evaluation import Evaluator

_UNSURE_TOKENS = 32
"""A repair among so many of the last tokens may be due only to their being the last."""


class StreamRepair:
    """What recovery makes of some tokens of a window, in the offsets of the whole input."""

    def __init__(self, strategy: Strategy, tokens: TokenList, window: StreamWindow) -> None:
        self._strategy, self._given, self._window = strategy, tokens, window
        self.recovery = self._recover()
        self.arena: Arena | None = None
        """That of the repaired `tokens`, if they have a tree."""
        self.tokens, self.root = tokens, NO_NODE
        if parsed := self.recovery.parsed():
            self.tokens, records, self.root = parsed
            self.tokens.skipped = tokens.skipped
            self.arena = Arena(strategy.grammar, window.placed(self.tokens), records)
        self.errors = [placed_error(e, window.source, window.whole) for e in self.recovery.errors]

    def grafted(self, keep_skipped: bool) -> tuple[RepairedArena, Node]:
        """The tree with `error` and `missing` nodes. A recovery gives only one tree."""
        arena, root = cast("Forest", self._recover().forest(keep_skipped))._best()
        arena.tokens.skipped = self._given.skipped
        return cast("RepairedArena", replace(arena, tokens=self._window.placed(arena.tokens))), root

    def evaluate(
        self, evaluator: Evaluator, tokens: TokenList, records: Records, node: Node
    ) -> Any:
        """The value of an item, with stand-ins for the tokens that are missing in it."""
        first, stop = start_of(records, node), end_of(records, node)
        if not any(first <= at < stop for at, _ in self._missing):
            return evaluator._on_tree(self._strategy.runtimes, tokens, records, node)
        machine = _RepairedMachine(evaluator._plan, tokens, self.recovery)
        try:
            machine.retell(records, node)
            return machine.result()
        except Exception as error:
            machine.note_stand_in(error)
            raise

    @cached_property
    def _missing(self) -> list[tuple[int, int]]:
        return self.recovery.missing()

    def _recover(self) -> Recovery:
        return cast("Recovery", recover(self._strategy, self._given, for_tree=True)[1])


def count_past(arena: Arena, walk: SpineWalk, done: int, offset: int) -> int | None:
    """The number of items up to the first that ends after an error, if that one is certain."""
    for count in range(done + 1, len(walk.items)):
        stop = end_of(arena.records, walk.items[count - 1])
        if stop and arena.tokens.ends[stop - 1] > offset:
            return count if stop + _UNSURE_TOKENS < len(arena.tokens.starts) else None
    return None


def grafted_items(
    spine: Spine, arena: RepairedArena, node: Node, done: int, count: int
) -> list[tuple[Node, SymbolId]]:
    """The items from `done` to `count`, with the `error` nodes that stand among them."""
    records, rules = arena.records, arena.grammar.rules
    error, own = len(arena.grammar.symbols) - len(ADDED_SYMBOLS), len(spine.grammar.rules)
    before: list[tuple[Node, SymbolId]] = []
    after: list[tuple[Node, SymbolId]] = []
    while True:
        number = records[node + RULE]
        rule, children = rules[number], children_of(records, node)
        moved = arena.added[number - own].moved if number >= own else range(len(children))
        items = {moved[at] for at in spine.items_at.get(rule.number, ())}
        onward = moved[spine.onward[rule.number]] if rule.number in spine.onward else len(children)
        shown = [at for at, symbol in enumerate(rule.rhs) if at in items or symbol == error]
        before += [(children[at], rule.rhs[at]) for at in shown if at < onward]
        after += [(children[at], rule.rhs[at]) for at in reversed(shown) if at > onward]
        if onward == len(children):
            break
        node = children[onward]
    found, seen = [], 0
    for node, symbol in before + after[::-1]:
        if symbol != error and (seen := seen + 1) > count:
            break
        is_empty = start_of(records, node) == end_of(records, node)
        if seen > done or (symbol == error and not is_empty):
            found.append((node, symbol))
    return found
