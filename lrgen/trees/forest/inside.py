"""The inside probability of a forest: the sum over its trees, in log space.

A cycle keeps the width of its phrases, so the nodes of one width make a system of equations. It is
solved by Newton's method in the form of Esparza, Kiefer and Luttenberger's "Newtonian Program
Analysis", which never subtracts. Only empty phrases make a system nonlinear; any other is exact
after one round. `native/engine/trees/forest/inside.hpp` is the twin.
"""

from __future__ import annotations

import math
from itertools import groupby

from lrgen import native
from lrgen.base import parts
from lrgen.trees.arena import (
    NO_NODE,
    START,
    STOP,
    Node,
    Records,
    alternatives_of,
    children_of,
    postorder,
)
from lrgen.trees.forest.weights import Weights

LOG_ZERO = -math.inf
_EXACT, _CLOSE = -32, -14  # logarithms of a round's relative change: to stop at, and to accept
_NEARLY_ONE = -1e-12
_SPARE_ROUNDS = 100

_Equation = dict[int, float]


def log_inside(logs: Weights, records: Records, root: Node) -> tuple[float, Node]:
    """The logarithm of the root's sum and `NO_NODE`, or a node whose sum does not converge."""
    if parts.ENGINE and isinstance(records, memoryview):
        return native.engine.log_inside(records, root, logs)
    return _Inside(records, logs).of(root)


def log_add(a: float, b: float) -> float:
    if a < b:
        a, b = b, a
    return a if b == LOG_ZERO else a + math.log1p(math.exp(b - a))


def _add_to(row: _Equation, column: int, value: float) -> None:
    if value > LOG_ZERO:
        row[column] = log_add(row.get(column, LOG_ZERO), value)


class _Inside:
    def __init__(self, records: Records, logs: Weights) -> None:
        self._records, self._logs = records, logs
        self._total: dict[Node, float] = {}
        self._place: dict[Node, int] = {}  # in the group in hand

    def of(self, root: Node) -> tuple[float, Node]:
        nodes, cyclic = postorder(self._records, root)
        self._total = dict.fromkeys(nodes, LOG_ZERO)
        if not cyclic:
            for node in nodes:
                self._total[node] = self._sum(node)
            return self._total[root], NO_NODE

        def width(node: Node) -> int:
            return self._records[node + STOP] - self._records[node + START]

        for _, group in groupby(sorted(nodes, key=width), width):
            if (endless := self._newton(list(group))) != NO_NODE:
                return 0, endless
        return self._total[root], NO_NODE

    def _readings(self, node: Node) -> list[tuple[float, list[Node]]]:
        records = self._records
        return [
            (self._logs.of(records, record), [c for c in children_of(records, record) if c >= 0])
            for record in alternatives_of(records, node)
        ]

    def _sum(self, node: Node) -> float:
        total = LOG_ZERO
        for weight, children in self._readings(node):
            total = log_add(total, sum(map(self._total.__getitem__, children), weight))
        return total

    def _newton(self, group: list[Node]) -> Node:
        self._place = {node: i for i, node in enumerate(group)}
        steps = list(map(self._sum, group))
        endless, change = NO_NODE, 0.0
        for _ in range(len(group) + _SPARE_ROUNDS):
            if change <= _EXACT or max(steps) == LOG_ZERO:
                return NO_NODE
            if (endless := self._solve(group, steps)) != NO_NODE:
                break
            rests = [self._rest(node, steps) for node in group]
            change = LOG_ZERO
            for node, step in zip(group, steps, strict=True):
                self._total[node] = log_add(self._total[node], step)
                if step > LOG_ZERO:
                    change = max(change, step - self._total[node])
            steps = rests
        return NO_NODE if change < _CLOSE else endless if endless != NO_NODE else group[0]

    def _slopes(self, node: Node) -> _Equation:
        """The derivatives of a node's sum by the sums of its group."""
        row: _Equation = {}
        for weight, children in self._readings(node):
            for i, child in enumerate(children):
                if child in self._place:
                    others = (self._total[other] for j, other in enumerate(children) if j != i)
                    _add_to(row, self._place[child], sum(others, weight))
        return row

    def _solve(self, group: list[Node], steps: list[float]) -> Node:
        """Gaussian elimination, in place. It gives a node whose cycles weigh 1 or more, if any."""
        rows: list[_Equation] = []
        for i, node in enumerate(group):
            row = self._slopes(node)
            while (earlier := min(row, default=i)) < i:
                slope = row.pop(earlier)
                steps[i] = log_add(steps[i], slope + steps[earlier])
                for later, other in rows[earlier].items():
                    _add_to(row, later, slope + other)
            if i in row:
                if row[i] > _NEARLY_ONE:
                    return node
                star = -math.log(-math.expm1(row.pop(i)))
                steps[i] += star
                row = {later: slope + star for later, slope in row.items()}
            rows.append(row)
        for i in reversed(range(len(group))):
            for later, slope in rows[i].items():
                steps[i] = log_add(steps[i], slope + steps[later])
        return NO_NODE

    def _rest(self, node: Node, steps: list[float]) -> float:
        """What the tangent missed: the products in which more than one child takes its step."""
        total = LOG_ZERO
        for weight, children in self._readings(node):
            none, one, more = weight, LOG_ZERO, LOG_ZERO
            for child in children:
                old = self._total[child]
                step = steps[self._place[child]] if child in self._place else LOG_ZERO
                more = log_add(more + log_add(old, step), one + step)
                one = log_add(one + old, none + step)
                none += old
            total = log_add(total, more)
        return total
