"""Which of an input's trees `lrgen parse` shows, and what it says of the others."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from lrgen.base.errors import LimitError, UsageError
from lrgen.base.limits import in_force, passed
from lrgen.render.text import count_in_words, trees_in_words
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tree import Tree

SAMPLE = 10
"""How many trees are printed when there are infinitely many, or more than the limit."""
FARTHEST_ENDLESS = 1000
"""The largest `--nth` on an infinite forest, where the cost grows with the tree's number."""


@dataclass(frozen=True)
class TreeSelection:
    count: bool
    every: bool
    limit: int | None
    nth: int | None
    stats: bool
    k_best: int | None
    probability: bool

    @property
    def is_numbered(self) -> bool:
        """Whether any but the preferred tree is asked for."""
        return bool(self.every or self.limit or self.nth or self.k_best)

    def trees(self, name: str, forest: Forest) -> Iterator[tuple[int, Tree]]:
        """Yield numbered trees. If there are more than the limit, yield a sample and raise."""
        most = in_force().trees
        if self.k_best:
            is_past = self.k_best > most and forest.count() > most
            yield from enumerate(forest.k_best(min(SAMPLE, most) if is_past else self.k_best), 1)
        else:
            is_past = self.every and not self.limit and most < forest.count() < math.inf
            numbers = range(1, min(SAMPLE, most) + 1) if is_past else self._numbers(name, forest)
            yield from ((number, forest[number - 1]) for number in numbers)
        if is_past:
            listed = count_in_words(min(forest.count(), self.k_best or math.inf))
            advice = "lower --k-best, or use --limit N" if self.k_best else "use --limit N"
            raise passed("trees", f"listing {listed} trees of {name}", advice=advice)

    def remark(self, name: str, forest: Forest, last: int, is_weighted: bool) -> str:
        """A note about the trees that were not shown, or ""."""
        if self.k_best or self.nth or last == forest.count():
            return ""
        has = f"{name} has {trees_in_words(forest.count())}"
        if self.every or self.limit:
            return f"{has}; stopped after {last:,} (see --limit)"
        if is_weighted:
            return f"{has}; this is the most probable (see --k-best and --count)"
        return f"{has}; this is the preferred one (see --all, --nth and --count)"

    def _numbers(self, name: str, forest: Forest) -> range:
        total = forest.count()
        if self.nth:
            has = f"{name} has {trees_in_words(forest.count())}"
            if self.nth > total:
                raise UsageError.of("no-such-tree", f"{has}, so there is no tree {self.nth}")
            if total == math.inf and self.nth > FARTHEST_ENDLESS:
                message = f"{has}, of which --nth reaches the first {FARTHEST_ENDLESS:,}"
                raise LimitError.of("tree-limit", message)
            return range(self.nth, self.nth + 1)
        if self.limit or not self.every:
            return range(1, int(min(total, self.limit or 1)) + 1)
        return range(1, (total if isinstance(total, int) else min(SAMPLE, in_force().trees)) + 1)
