"""Holding a route's outcomes against the case, and against the other routes."""

from collections.abc import Callable, Sequence
from functools import cache

import pytest

import lrgen
from conformance.cases import Case
from conformance.routes import Outcomes, on_texts

MOST_SHOWN = 8


@cache
def _reference(case: Case, strategy: str) -> Outcomes:
    """The routes agree with each other if each agrees with `parse` on the Python backend."""
    return on_texts(case, lrgen.Parser(case.grammar, strategy, "python", **case.options).parse)


def disagreements(case: Case, strategy: str, outcomes: Outcomes) -> list[str]:
    """Shift-first has its own choice among several trees. The other strategies share one."""
    model = strategy if strategy == "shift-first" else case.strategies[0]
    found = []
    for given, outcome, other in zip(case.inputs, outcomes, _reference(case, model), strict=True):
        if outcome is None:
            continue
        wanted = given.mismatch(outcome, strategy)
        is_same = all(mine in (None, theirs) for mine, theirs in zip(outcome, other, strict=True))
        if wanted is None and not is_same:
            wanted = f"{other}, as from parse by {model} in Python"
        if wanted is not None:
            found.append(f"{strategy} on {given.text!r}\n  gave   {outcome}\n  wanted {wanted}")
    return found


def check(case: Case, strategies: Sequence[str], route: Callable[[str], Outcomes]) -> None:
    """`route` runs the case by one strategy."""
    assert strategies, f"no strategy applies to {case.name}"
    found, compared = [], 0
    for strategy in strategies:
        try:
            outcomes = route(strategy)
        except Exception as error:
            error.add_note(f"by {strategy}, in {case.name}:\n{case.source}")
            raise
        compared += sum(outcome is not None for outcome in outcomes)
        found += disagreements(case, strategy, outcomes)
    if found:
        heading = f"{len(found)} of {compared} results are wrong in {case.name}:\n{case.source}"
        pytest.fail("\n".join([heading, *found[:MOST_SHOWN]]), pytrace=False)
