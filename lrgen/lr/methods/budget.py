"""The limits on building an automaton. `native/engine/lr/methods/budget.hpp` is the twin."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from lrgen.base.errors import LimitError
from lrgen.base.limits import Limits, in_force

STEPS_PER_STATE = 250

_RAISE = "raise the limit with --max-states, or Limits(states=...) in Python"
_SMALLER = {
    "lr1": "use the method ielr, which makes the same decisions with far fewer states, or ",
    "ielr": "use the method lalr, with GLR for its conflicts, or ",
}


class Budget:
    """What one build may use. IELR can work long before it makes a state, so it counts steps."""

    def __init__(self, method: str) -> None:
        self._method = method
        self.max_states = min(in_force().states, 2**31 - 2)
        self.max_steps = STEPS_PER_STATE * max(self.max_states, Limits.states)
        self._steps = 0

    def check_states(self, states: int) -> None:
        if states > self.max_states:
            raise self._limit_error("states")

    def spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > self.max_steps:
            raise self._limit_error("steps")

    @contextmanager
    def in_engine(self) -> Iterator[tuple[int, int]]:
        """Yield the limits for a call of the engine, and turn its overflow into a `LimitError`."""
        try:
            yield self.max_states, self.max_steps
        except OverflowError as error:
            raise self._limit_error(str(error)) from None

    def _limit_error(self, unit: str) -> LimitError:
        limit = self.max_states if unit == "states" else self.max_steps
        message = f"the {self._method} table needs more than the limit of {limit:,} {unit}"
        if unit == "steps":
            message += f" ({STEPS_PER_STATE} for each state allowed)"
        return LimitError.of(
            f"too-many-{unit}", message, hint=_SMALLER.get(self._method, "") + _RAISE
        )
