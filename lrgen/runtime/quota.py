"""The limit `forest_nodes`. `native/engine/runtime/quota.hpp` is the twin.

A node is a reading that GLR records where it has a choice, an arc or a phrase of a chart, or a
record of a chart's forest. Plain LR steps are free, as their tree is no larger than the input
makes it. A chart takes cubic time in quadratic space, so its attempts to make an arc count too.
"""

from __future__ import annotations

from lrgen.base.errors import LimitError
from lrgen.base.limits import in_force, passed

STEPS_PER_NODE = 16


def forest_full() -> LimitError:
    advice = "parse it in shorter pieces or by a less ambiguous grammar"
    return passed("forest_nodes", "this input", advice=advice)


class Quota:
    """What one forest or one chart may still use."""

    __slots__ = ("_left",)

    def __init__(self) -> None:
        self._left = in_force().forest_nodes * STEPS_PER_NODE

    def node(self) -> None:
        self._left -= STEPS_PER_NODE
        if self._left < 0:
            raise forest_full()

    def step(self, count: int = 1) -> None:
        self._left -= count
        if self._left < 0:
            raise forest_full()
