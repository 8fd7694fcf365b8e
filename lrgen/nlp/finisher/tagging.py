"""A trigram tagger over a lattice.

A tag's *regret* is the cost of the best path through it, less the cost of the best path of all.
The tags with no regret are those that a Viterbi tagger would choose.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from lrgen.nlp.finisher.lexicon import TagReading
from lrgen.nlp.finisher.model import EDGE
from lrgen.nlp.finisher.viterbi import NAT, NO_CUT, cost_of

_BEAM, _NOVELTY, _CACHED = 12 * NAT, 6, 1 << 15
_State = tuple[str, str]
_START = (EDGE, EDGE)


class TaggedEdge(NamedTuple):
    """An edge of the lattice, between two nodes."""

    start: int
    end: int
    text: str
    cost: int
    reading: TagReading


class Tagger:
    def __init__(self, trigrams: Mapping[tuple[str, ...], int]) -> None:
        self._after: dict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
        for (first, second, tag), count in trigrams.items():
            for context in (), (second,), (first, second):
                self._after[context][tag] += count
        self._cost = lru_cache(_CACHED)(self._smoothed)

    def _smoothed(self, state: _State, tag: str) -> int:
        """Witten and Bell's interpolation."""
        share = 0.01
        for context in (), state[1:], state:
            if seen := self._after.get(context):
                novel = _NOVELTY * len(seen)
                share = (seen[tag] + novel * share) / (seen.total() + novel)
        return cost_of(share)

    def regrets(self, words: Sequence[TaggedEdge], cuts: Sequence[int]) -> dict[int, int]:
        """The regret of each edge that is within the beam, by its index in `words`."""
        leaving = defaultdict(list)
        for index, word in enumerate(words):
            leaving[word.start].append(index)
        forward: list[dict[_State, int]] = [{} for _ in cuts]
        forward[0][_START] = 0
        moves: list[tuple[int, _State, int, _State, int, int]] = []

        def move(start: int, old: _State, end: int, new: _State, cost: int, index: int) -> None:
            moves.append((start, old, end, new, cost, index))
            total = forward[start][old] + cost
            forward[end][new] = min(total, forward[end].get(new, total))

        for node, states in enumerate(forward):
            if node and cuts[node] != NO_CUT:
                for state in list(states):
                    move(node, state, node, _START, self._cost(state, EDGE) + cuts[node], -1)
            limit = min(states.values(), default=0) + _BEAM
            for state in [state for state, cost in states.items() if cost <= limit]:
                for index in leaving[node]:
                    _, end, _, cost, reading = words[index]
                    cost += reading.cost + self._cost(state, reading.tag)
                    move(node, state, end, (state[1], reading.tag), cost, index)
        backward = {(len(cuts) - 1, _START): 0}
        regrets: dict[int, int] = {}
        for start, old, end, new, cost, index in reversed(moves):
            if (end, new) in backward:
                rest = cost + backward[end, new]
                backward[start, old] = min(rest, backward.get((start, old), rest))
                regret = forward[start][old] + rest - forward[-1][_START]
                regrets[index] = min(regret, regrets.get(index, regret))
        del regrets[-1]
        return regrets
