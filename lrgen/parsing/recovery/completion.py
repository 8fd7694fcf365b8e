"""What is left when the search gives up: skipping tokens, and completing the open phrases."""

from __future__ import annotations

import heapq
import math
from itertools import count
from typing import TypeAlias

from lrgen.grammar.model import Rule, SymbolId
from lrgen.grammar.yields import cheapest_yields
from lrgen.lr.automaton import StateId
from lrgen.lr.table import Table
from lrgen.parsing.recovery.search import PartialRepair, RepairEdit, insertion
from lrgen.parsing.recovery.streams import Bookmark, Stream
from lrgen.runtime.recogniser import Heads, Recogniser, StackNode

_WORD = 20  # the cost of a terminal, where a rule costs 1
LONGEST_PHRASE = 2000 * _WORD
_NEARBY_STEPS = 64
_NEARBY_TOKENS = 8

_Path: TypeAlias = "tuple[_Path, tuple[SymbolId, ...]] | None"


def shortest_phrases(table: Table) -> tuple[list[float], dict[SymbolId, Rule]]:
    return cheapest_yields(
        table.automaton.items.analysis,
        lambda terminal: 10 * _WORD if terminal == table.grammar.error_token else _WORD,
        LONGEST_PHRASE,
    )


class Completer:
    def __init__(self, recogniser: Recogniser, stream: Stream) -> None:
        self._recogniser, self._stream, self._table = recogniser, stream, recogniser.table
        self._costs, self._ways = shortest_phrases(self._table)

    def resume(self, heads: Heads, bookmark: Bookmark) -> PartialRepair | None:
        """Skip to a token that fits here, or once some of the nearest phrases are completed.
        At the end of input, complete them all. None if the table forbids that."""
        recogniser, stream = self._recogniser, self._stream
        nearby = self._completion(heads, _NEARBY_STEPS)[:_NEARBY_TOKENS]
        stops = [heads]
        for terminal in nearby:
            stops.append(recogniser.feed(stops[-1], terminal))
        edits: list[RepairEdit] = []
        while not (token := stream.token(bookmark)).is_end:
            for length, stop in enumerate(filter(None, stops)):
                after, taken = stream.offer(stop, bookmark)
                if after:
                    for terminal in nearby[:length]:
                        taken = taken._replace(after=stream.inserted(taken.after, terminal))
                    edits += (*map(insertion, nearby[:length]), RepairEdit("shift", taken))
                    return PartialRepair(after, taken.after, tuple(edits))
            edits.append(RepairEdit("delete", token))
            bookmark = stream.deleted(bookmark, token)
        for terminal in self._completion(heads, math.inf):
            if stream.ending(heads) is not None:
                break
            heads = recogniser.feed(heads, terminal)
            edits.append(insertion(terminal))
        ends = stream.ending(heads) is not None
        return PartialRepair(heads, bookmark, tuple(edits)) if ends else None

    def _completion(self, heads: Heads, most_steps: float) -> list[SymbolId]:
        """The shortest way to acceptance, or else to the lowest stack node that the steps reach."""
        table, items = self._table, self._table.automaton.items
        order = count()
        queue: list[tuple[float, int, StateId, StackNode, _Path]] = [
            (0, next(order), head.state, below, None) for head in heads for below in head.below
        ]
        if not queue:
            return self._spelt((None, (table.grammar.start,)))
        seen: set[tuple[StateId, StackNode]] = set()
        lowest: tuple[float, _Path] = (math.inf, None)
        while queue and len(seen) < most_steps:
            cost, _, state, below, path = heapq.heappop(queue)
            if (state, below) in seen:
                continue
            seen.add((state, below))
            if state == table.automaton.accept_state:
                return self._spelt(path)
            if below.depth < lowest[0]:
                lowest = below.depth, path
            for item in table.automaton.kernels[state]:
                rule, dot = table.grammar.rules[items.rule[item]], items.dot(item)
                cells = [below]
                for _ in range(dot - 1):
                    cells = list(dict.fromkeys(under for cell in cells for under in cell.below))
                rest = rule.rhs[dot:]
                total = cost + sum(self._costs[symbol] for symbol in rest)
                for cell in cells:
                    if (target := table.goto(cell.state, rule.lhs)) is not None:
                        heapq.heappush(queue, (total, next(order), target, cell, (path, rest)))
        return self._spelt(lowest[1])

    def _spelt(self, path: _Path) -> list[SymbolId]:
        """The terminals, as far as the first phrase that is too long to make up."""
        todo: list[SymbolId] = []
        while path:
            path, symbols = path
            todo += reversed(symbols)
        terminals = []
        while todo and self._costs[todo[-1]] < LONGEST_PHRASE:
            if (symbol := todo.pop()) in self._ways:
                todo += reversed(self._ways[symbol].rhs)
            else:
                terminals.append(symbol)
        return terminals
