"""Whether workers pay: a short input is parsed in less time than its result takes to arrive."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from lrgen.parsing.options import ParserOptions

FEWEST_INPUTS, SAMPLES = 8, 3
"""Inputs stay here only after so many batches in a row, each of so many inputs, did not pay."""
TRIAL_INPUTS = 32
"""The most in a batch until then, which bounds the cost of finding out."""
LEAST_GAIN = 1.1
LONGER = 4
"""An input this many times longer than any that was measured goes to a worker."""


def runs_users_code(options: ParserOptions) -> bool:
    """Such code could end its process, so with several jobs it always runs in a worker."""
    homes = (getattr(resolver, "__module__", None) or "" for resolver in options.resolvers or ())
    given = options.morphology, options.hooks, options.predicates
    return any(code is not None for code in given) or any(
        not home.startswith("lrgen.") for home in homes
    )


class BatchCost(NamedTuple):
    """The seconds for one input."""

    working: float
    sending: float
    """What a worker spends besides, to pack the answer."""
    receiving: float


class Payoff:
    def __init__(self, cores: int) -> None:
        self._cores, self._longest = cores, 0
        self._costs: deque[BatchCost] = deque(maxlen=SAMPLES)
        self._working: deque[float] = deque(maxlen=SAMPLES)

    @property
    def is_measured(self) -> bool:
        return len(self._costs) == SAMPLES

    def sent(self, inputs: int, longest: int, cost: BatchCost) -> None:
        """Workers have answered a batch."""
        if inputs >= FEWEST_INPUTS:
            self._costs.append(cost)
            self._longest = max(self._longest, longest)
        self._working.append(cost.working)

    def kept(self, working: float) -> None:
        """A batch was answered here. If the inputs have become harder, they go to workers again."""
        self._working.append(working)

    def keeps(self, longest: int) -> bool:
        """Whether to answer a batch here. The least costs count, since noise only adds to them."""
        if not self.is_measured or longest > LONGER * self._longest:
            return False
        _, sending, receiving = map(min, zip(*self._costs, strict=True))
        working = min(self._working)
        with_workers = max(receiving, (working + sending + receiving) / self._cores)
        return bool(working < LEAST_GAIN * with_workers)
