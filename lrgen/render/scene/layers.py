"""Ordering and placing the rows of a layered graph.

After Sugiyama, Tagawa and Toda, "Methods for visual understanding of hierarchical system
structures". Every edge joins neighbouring rows, and the bottom row keeps its order.
"""

from __future__ import annotations

from bisect import bisect_right, insort
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean

SWEEPS = 4


@dataclass(eq=False, repr=False)
class LayerSlot:
    """The room in a row for a node, or for a line that passes through."""

    width: float
    above: list[LayerSlot] = field(default_factory=list)
    below: list[LayerSlot] = field(default_factory=list)
    x: float = 0


Rows = list[list[LayerSlot]]


def arrange(rows: Rows, gap: float) -> None:
    """Give every slot its `x`. The rows come from the bottom up."""
    _untangle(rows)
    widths = [sum(slot.width + gap for slot in row) for row in rows]
    spare = (max(widths) - widths[0]) / max(1, len(rows[0]))
    _settle(rows[0], [0] * len(rows[0]), gap + spare)
    for row in rows[1:]:
        _settle(row, [_mean(slot.below or [slot]) for slot in row], gap)
    for row in rows[2:] * SWEEPS:
        _settle(row, [_mean(slot.below * 2 + slot.above or [slot]) for slot in row], gap)
    left = min(row[0].x - row[0].width / 2 for row in rows if row)
    for row in rows:
        for slot in row:
            slot.x -= left


def crossings(rows: Rows) -> int:
    total = 0
    for row in rows:
        ends: list[float] = []
        for slot in row:
            total += sum(len(ends) - bisect_right(ends, child.x) for child in slot.below)
            for child in slot.below:
                insort(ends, child.x)
    return total


def _untangle(rows: Rows) -> None:
    """Sort each row by its neighbours, upwards and downwards in turn, and keep the best order."""
    for row in rows:
        _number(row)
    orders = []
    for sweep in range(2 * SWEEPS):
        for row in rows[:0:-1] if sweep % 2 else rows[1:]:
            row.sort(key=lambda slot: _mean((slot.above if sweep % 2 else slot.below) or [slot]))
            _number(row)
        for row in rows[1:] * 2:
            _swap_neighbours(row)
        orders.append((crossings(rows), [row[:] for row in rows]))
        if not orders[-1][0]:
            break
    rows[:] = min(orders, key=lambda order: order[0])[1]


def _swap_neighbours(row: list[LayerSlot]) -> None:
    for index in range(len(row) - 1):
        left, right = row[index : index + 2]
        gain = sum(
            (a.x > b.x) - (a.x < b.x)
            for mine, yours in ((left.below, right.below), (left.above, right.above))
            for a in mine
            for b in yours
        )
        if gain > 0:
            row[index : index + 2] = right, left
    _number(row)


def _number(row: list[LayerSlot]) -> None:
    for index, slot in enumerate(row):
        slot.x = (index + 0.5) / len(row)


def _mean(slots: list[LayerSlot]) -> float:
    return fmean([slot.x for slot in slots])


def _settle(row: list[LayerSlot], targets: list[float], gap: float) -> None:
    """Put slots as near their targets as their order allows. Colliding slots move as a block."""
    offsets = [0.0] * bool(row)
    for left, right in pairwise(row):
        offsets.append(offsets[-1] + (left.width + right.width) / 2 + gap)
    blocks: list[tuple[float, int]] = []
    for target, offset in zip(targets, offsets, strict=True):
        start, size = target - offset, 1
        while blocks and blocks[-1][0] > start:
            other, more = blocks.pop()
            start, size = (start * size + other * more) / (size + more), size + more
        blocks.append((start, size))
    starts = (start for start, size in blocks for _ in range(size))
    for slot, start, offset in zip(row, starts, offsets, strict=True):
        slot.x = start + offset
