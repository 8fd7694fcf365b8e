"""What one parse found, as a `Result`, and as the warnings and errors that `parse` raises."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, TypeVar

from lrgen.base.diagnostics import Diagnostic
from lrgen.base.errors import ConflictWarning, Error, ParseError
from lrgen.parsing.strategies.base import Run, Strategy
from lrgen.runtime.backend import Prepared
from lrgen.runtime.outcome import Stats
from lrgen.trees.forest.forest import Forest

if TYPE_CHECKING:
    import typing_extensions

    from lrgen.parsing.recovery.outcome import Recovery

    _E_co = typing_extensions.TypeVar("_E_co", bound=Error, covariant=True, default=ParseError)
else:  # Python has defaults for type variables from 3.13
    _E_co = TypeVar("_E_co", bound=Error, covariant=True)

_E = TypeVar("_E", bound=Error)


@dataclass(frozen=True, slots=True)
class Result(Generic[_E_co]):
    """What `Parser.run` found: a forest or an error, with warnings and statistics.

    Attributes:
        strategy: The name of the strategy that ran.
        forest: The `Forest`, or None if the input is rejected.
        errors: Every error. Only with `recover` can there be several, or a forest beside them.
        warnings: A `Diagnostic` for each warning and note.
        stats: The work done, in counts that are the same on both backends: `shifts`, `reductions`,
            `nodes` and `steps`; under shift-first `delta_shifts`, `pseudo_shifts`, `splits`,
            `decisions`, `backups` and `handovers`; for a chart `arcs`, `memory` and `seconds`.
        tokens: The number of tokens.
    """

    strategy: str
    forest: Forest | None
    errors: tuple[_E_co, ...]
    warnings: tuple[Diagnostic, ...]
    stats: Stats
    tokens: int

    @property
    def error(self) -> _E_co | None:
        """The first of `errors`, or None."""
        return self.errors[0] if self.errors else None


def result_of(
    strategy: Strategy,
    given: Prepared,
    keep_skipped: bool,
    run: Run,
    recovery: Recovery | None = None,
) -> Result:
    name, tokens, outcome = run
    forest = None
    errors: tuple[ParseError, ...] = ()
    if outcome.accepted:
        forest = strategy.forest(run, given, keep_skipped)
    elif recovery:
        forest = recovery.forest(keep_skipped)
        errors = tuple(recovery.errors)
    else:
        errors = (strategy.error(run),)
    return Result(
        name,
        forest,
        errors,
        strategy.warnings(run),
        outcome.stats,
        tokens.length or len(tokens),
    )


def failure(strategy: str, _: object, error: _E) -> Result[_E]:
    return Result(strategy, None, (error,), (), Stats(), 0)


def warn_of(diagnostics: tuple[Diagnostic, ...], stacklevel: int) -> None:
    for diagnostic in diagnostics:
        if diagnostic.severity != "note":
            warnings.warn(ConflictWarning(diagnostic), stacklevel=stacklevel)


def forest_of(result: Result, stacklevel: int) -> Forest:
    warn_of(result.warnings, stacklevel)
    if result.forest is None:
        raise result.errors[0]
    return result.forest
