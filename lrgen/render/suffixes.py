"""The format that a file's name stands for."""

from __future__ import annotations

import os
from collections.abc import Collection

from lrgen.base.diagnostics import listing
from lrgen.base.errors import UsageError

IMAGES = ("svg", "png", "pdf")

_FORMATS = {
    ".txt": "text",
    ".sexpr": "sexpr",
    ".mrg": "sexpr",
    ".tex": "latex",
    ".conllu": "conllu",
    ".csv": "csv",
    ".md": "markdown",
    ".json": "json",
    ".html": "html",
    ".sarif": "sarif",
    ".patch": "patch",
    ".diff": "patch",
    ".dot": "dot",
    **{f".{image}": image for image in IMAGES},
}


def implied_format(path: str) -> str | None:
    return _FORMATS.get(os.path.splitext(path)[1].lower())


def format_among(formats: Collection[str], path: str, whose: str) -> str:
    """The format that the suffix implies. If it is none of these, the error ends in `whose`."""
    implied = implied_format(path)
    if implied is None or implied not in formats:
        known = listing((s for s, name in _FORMATS.items() if name in formats), "or", most=12)
        message = f"the name '{path}' does not tell a format {whose}"
        raise UsageError.of("unknown-format", message, hint=f"use the suffix {known}")
    return implied
