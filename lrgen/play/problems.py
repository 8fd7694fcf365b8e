"""Diagnostics as the page takes them."""

from __future__ import annotations

from collections.abc import Iterable

from lrgen.base.diagnostics import Diagnostic, Source
from lrgen.play.settings import PlaySettings
from lrgen.render.text import Json, diagnostic_as_json

MOST_PROBLEMS = 200


def problems(diagnostics: Iterable[Diagnostic], source: Source | None = None) -> list[Json]:
    """Those that lie in the editor's `source` get their offsets, and the others their excerpt."""
    found = []
    for diagnostic in list(diagnostics)[:MOST_PROBLEMS]:
        entry, span = diagnostic_as_json(diagnostic), diagnostic.span
        if span and span.source == source:
            entry |= {"start": span.start, "end": span.end}
        elif span:
            entry["excerpt"] = str(diagnostic).partition("\n")[2]
        found.append(entry)
    return found


def failure(code: str, message: str, hint: str = "") -> Json:
    """The answer of a query that has no view."""
    return {"failure": problems([Diagnostic("error", code, message, hint=hint)])}


def out_of_memory(settings: PlaySettings) -> Json:
    message = f"the work was stopped at the limit of {settings.megabytes:,} MB of memory"
    return failure("out-of-memory", message, "raise the limit with --memory")


def out_of_time(settings: PlaySettings) -> Json:
    message = f"the work was stopped at the limit of {settings.seconds:g} s"
    return failure("out-of-time", message, "raise the limit with --timeout")
