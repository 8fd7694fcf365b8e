"""A Viterbi chart over a lattice, with a beam, that finds the cheapest sequence of sentences.

A sentence is a `GOAL`, or a run of fragments. Each node of the lattice keeps two paths: the best
that ends a sentence there, and the best that is inside a run of fragments. Costs are integers, so
that the twin, `native/engine/nlp/finisher/viterbi.hpp`, breaks ties in the same way.
"""

from __future__ import annotations

from collections import defaultdict
from math import log
from typing import NamedTuple

GOAL, NONE, NO_CUT = 0, -1, 1 << 30
NAT = 100
"""The cost of a factor of 1/e."""

_WORD, _NEVER = -2, 1 << 61


def cost_of(probability: float) -> int:
    return round(-NAT * log(probability))


class ViterbiRules:
    """`rules` is rows of parent, left, right (or `NONE`) and a cost that is not negative.

    For each symbol, `priors` is added to its cost in the beam (`NONE`: it is never pruned), and
    `fragments` is the cost of using it as a fragment (`NONE`: it is no whole phrase).
    """

    def __init__(self, rules: list[int], priors: list[int], fragments: list[int]) -> None:
        self.priors, self.fragments = priors, fragments
        self.binary: list[list[tuple[int, int, int]]] = [[] for _ in priors]
        self.unary: list[list[tuple[int, int, int]]] = [[] for _ in priors]
        for at in range(0, len(rules), 4):
            parent, left, right, cost = rules[at : at + 4]
            (self.unary if right == NONE else self.binary)[left].append((parent, right, cost))

    def parse(self, edges: list[int], cuts: list[int], longest: int, beam: int) -> list[int]:
        """`edges` is rows of start, end, symbol and cost. `cuts` has each node's cost as an end.

        The result is a flat list of pairs, parents first and from right to left. A pair is `NONE`
        and a sentence's last node; a symbol and its number of children; or a symbol and `~edge`.
        """
        return _ViterbiChart(self, cuts, longest, beam).parse(edges)


class _ViterbiItem(NamedTuple):
    cost: int
    left: int
    """An edge or a node; for a unary rule in the cell being filled, a symbol."""
    right: int
    symbol: int


class _PathStep(NamedTuple):
    cost: int = _NEVER
    start: int = 0
    node: int = NONE
    opens: bool = True


class _ViterbiChart:
    def __init__(self, rules: ViterbiRules, cuts: list[int], longest: int, beam: int) -> None:
        self.rules, self.cuts, self.longest, self.beam = rules, cuts, longest, beam
        self.nodes: list[_ViterbiItem] = []
        self.cells: dict[tuple[int, int], dict[int, int]] = {}
        self.best: dict[int, _ViterbiItem] = {}
        self.made: dict[int, int] = {}
        self.ended = [_PathStep(0)] + [_PathStep()] * (len(cuts) - 1)
        self.inside = [_PathStep()] * len(cuts)

    def parse(self, edges: list[int]) -> list[int]:
        words = defaultdict(list)
        for at in range(0, len(edges), 4):
            words[edges[at], edges[at + 1]].append(at // 4)
        for end in range(1, len(self.cuts)):
            for start in reversed(range(max(0, end - self.longest), end)):
                for edge in words[start, end]:
                    self.offer(edges[4 * edge + 2], edges[4 * edge + 3], edge, _WORD)
                self.combine(start, end)
                self.close()
                self.extend_paths(start, end)
                self.prune(start, end)
            step = min(self.ended[end], self.inside[end], key=lambda step: step.cost)
            cuts = self.cuts[end] != NO_CUT and step.cost < _NEVER
            self.ended[end] = step._replace(cost=step.cost + self.cuts[end] if cuts else _NEVER)
        return self.read_path()

    def offer(self, symbol: int, cost: int, left: int, right: int) -> bool:
        if symbol in self.best and cost >= self.best[symbol].cost:
            return False
        self.best[symbol] = _ViterbiItem(cost, left, right, symbol)
        return True

    def combine(self, start: int, end: int) -> None:
        nodes = self.nodes
        for middle in range(start + 1, end):
            rights = self.cells[middle, end]
            for symbol, left in self.cells[start, middle].items():
                for parent, wanted, cost in self.rules.binary[symbol]:
                    if (right := rights.get(wanted)) is not None:
                        self.offer(parent, nodes[left].cost + nodes[right].cost + cost, left, right)

    def close(self) -> None:
        queue, queued = list(self.best), set(self.best)
        for child in queue:
            queued.remove(child)
            for parent, _, cost in self.rules.unary[child]:
                better = self.offer(parent, self.best[child].cost + cost, child, NONE)
                if better and parent not in queued:
                    queued.add(parent)
                    queue.append(parent)

    def keep(self, symbol: int) -> int:
        """Make a node of an item of this cell, and of the unary chain under it."""
        chain, at = [], symbol
        while at not in self.made:
            chain.append(item := self.best[at])
            if item.right != NONE:
                break
            at = item.left
        for item in reversed(chain):
            self.made[item.symbol] = len(self.nodes)
            unary = item.right == NONE
            self.nodes.append(item._replace(left=self.made[item.left]) if unary else item)
        return self.made[symbol]

    def extend_paths(self, start: int, end: int) -> None:
        ended, inside = self.ended[start].cost, self.inside[start].cost
        prices = self.rules.fragments
        if ended < _NEVER and GOAL in self.best:
            cost = ended + self.best[GOAL].cost
            if cost < self.ended[end].cost:
                self.ended[end] = _PathStep(cost, start, self.keep(GOAL))
        pieces = [(i.cost + prices[s], s) for s, i in self.best.items() if prices[s] != NONE]
        if pieces and (before := min(ended, inside)) < _NEVER:
            cost, symbol = min(pieces)
            if before + cost < self.inside[end].cost:
                self.inside[end] = _PathStep(
                    before + cost, start, self.keep(symbol), ended < inside
                )

    def prune(self, start: int, end: int) -> None:
        ranked: list[list[tuple[int, int]]] = [[], [], []]  # phrases, prefixes, and those exempt
        for symbol, item in self.best.items():
            prior = self.rules.priors[symbol]
            kind = 2 if prior == NONE else self.rules.fragments[symbol] == NONE
            ranked[kind].append((item.cost + prior, symbol))
        phrases, prefixes, exempt = map(sorted, ranked)
        kept = phrases[: self.beam] + prefixes[: self.beam] + exempt
        self.cells[start, end] = {symbol: self.keep(symbol) for _, symbol in kept}
        self.best, self.made = {}, {}

    def read_path(self) -> list[int]:
        out: list[int] = []
        end, opens = len(self.cuts) - 1, True
        while end > 0:
            step = (self.ended if opens else self.inside)[end]
            if step.node == NONE:
                return []
            out += (NONE, end) if opens else ()
            todo = [step.node]
            while todo:
                _, left, right, symbol = self.nodes[todo.pop()]
                children = [] if right == _WORD else [left] if right == NONE else [left, right]
                out += (symbol, len(children) or ~left)
                todo += children
            end, opens = step.start, step.opens
        return out
