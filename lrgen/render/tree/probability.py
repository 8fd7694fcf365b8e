"""Probabilities as text and as JSON, from logarithms, so that a tiny one is not shown as 0."""

from __future__ import annotations

import math
from decimal import MAX_EMAX, MIN_EMIN, Context

from lrgen.trees.forest.weights import probability_of

_DIGITS = 12
_LARGEST_LOG = 700  # of a float, nearly


def probability_text(log: float) -> str:
    if abs(log) < _LARGEST_LOG or log == -math.inf:
        return f"{math.exp(log):.{_DIGITS}g}"
    context = Context(prec=_DIGITS - 3, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return f"{context.exp(Context(prec=20).create_decimal(log)).normalize(context):g}"


def probability_as_json(key: str, log: float | None) -> dict[str, float | None]:
    """The probability and its log. JSON has no infinity, so that becomes null."""
    values = (None, None) if log is None else (probability_of(log), log)
    finite = (value if value is not None and math.isfinite(value) else None for value in values)
    return dict(zip((key, f"log_{key}"), finite, strict=True))
