"""The limits that a user can adjust.

They are given to a public function or to the command line, and are in force for all that it calls.
The code that can pass one reads it from `in_force()`, and raises what `passed` makes.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, fields
from typing import Any

from lrgen.base.diagnostics import Span
from lrgen.base.errors import LimitError, UsageError


def _limit(default: int, unit: str, highest: int = 2**63 - 1) -> Any:
    return field(default=default, metadata={"unit": unit, "highest": highest})


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Bounds on the work. Past one, it stops with a `LimitError` that names it.

    Args:
        file_size: The bytes of a file, or of an input that is an open file or bytes.
        nesting: The depth of nesting in a grammar, a saved table, a model or a lattice. It can be
            raised to 200. An input can nest to any depth.
        states: The states of a table.
        dfa_states: The states of the lexer's automaton.
        forest_nodes: The nodes of one forest or chart.
        trees: The trees that a command lists for one input.
    """

    file_size: int = _limit(2**28, "bytes in a file")
    nesting: int = _limit(100, "levels of nesting in a grammar", highest=200)
    states: int = _limit(200_000, "states in a table")
    dfa_states: int = _limit(50_000, "states in the automaton of the tokens")
    forest_nodes: int = _limit(20_000_000, "nodes in a forest or a chart")
    trees: int = _limit(100_000, "trees listed for an input")

    def __post_init__(self) -> None:
        for limit in fields(self):
            value, highest = getattr(self, limit.name), limit.metadata["highest"]
            if type(value) is not int or not 0 < value <= highest:
                allowed = f"from 1 to {highest:,}" if highest < 2**31 else "from 1"
                message = f"the limit {limit.name} is a whole number {allowed}, not {value!r}"
                raise UsageError.of("bad-argument", message)


UNITS: dict[str, str] = {limit.name: limit.metadata["unit"] for limit in fields(Limits)}

_DEFAULTS = Limits()
_IN_FORCE = ContextVar("limits", default=_DEFAULTS)


def in_force() -> Limits:
    return _IN_FORCE.get()


@contextmanager
def use_limits(limits: Limits | None) -> Iterator[None]:
    """With None, those in force stay."""
    token = _IN_FORCE.set(checked(limits))
    try:
        yield
    finally:
        _IN_FORCE.reset(token)


def checked(limits: object) -> Limits:
    if limits is not None and not isinstance(limits, Limits):
        message = f"limits is an lrgen.Limits, not {type(limits).__name__}"
        raise UsageError.of("bad-argument", message)
    return limits or in_force()


def scaled(default: int, limits: Limits | None = None) -> int:
    """A bound on work that is raised in proportion to `forest_nodes`, and never lowered."""
    return max(default, default * (limits or in_force()).forest_nodes // _DEFAULTS.forest_nodes)


def how_to_raise(name: str) -> str:
    return f"raise the limit with {flag_of(name)}, or Limits({name}=...) in Python"


def flag_of(name: str) -> str:
    return f"--max-{name.replace('_', '-')}"


def passed(name: str, what: str, span: Span | None = None, advice: str = "") -> LimitError:
    """The error that `what`, such as "this forest", passes the limit of this name."""
    message = f"{what} passes the limit of {getattr(in_force(), name):,} {UNITS[name]}"
    hint = how_to_raise(name)
    code = f"too-many-{name.replace('_', '-')}"
    return LimitError.of(
        _CODES.get(name, code), message, span, f"{advice}, or {hint}" if advice else hint
    )


_CODES = {"file_size": "file-too-large", "nesting": "too-deep"}
