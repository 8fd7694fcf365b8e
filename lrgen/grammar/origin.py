"""What a rule remembers of the alternative that the user wrote, where alternatives are ordered."""

from __future__ import annotations

from dataclasses import dataclass

STEP, LAZY, PREDICATE, FORK = 1, 2, 4, 8
"""A rule's *decision* is these flags, plus `FORK` times its fork."""


@dataclass(frozen=True, slots=True)
class RuleOrigin:
    """One alternative becomes several rules: for its options, its loops and each precedence level.

    A helper rule that several alternatives share has the origin of the first.
    """

    rule: str
    """The name of the user's rule."""
    alternative: int
    """From 1."""
    fork: int = 0
    """How many symbols come before the decision that tells this rule from the rule before it."""
    lazy: bool = False
    """Whether the loop that this rule belongs to exits as early as it can."""
    predicate: str | None = None
    """The code of a predicate. Its rule is empty, and its left side stands where it was written."""


def decision_of(origin: RuleOrigin | None, is_step: bool) -> int:
    """A left-recursive rule is a step of a loop, whose decision follows its first symbol."""
    origin = origin or RuleOrigin("", 0)
    flags = STEP * is_step + LAZY * origin.lazy + PREDICATE * (origin.predicate is not None)
    return flags + FORK * max(origin.fork, is_step)
