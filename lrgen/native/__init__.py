"""The C++ engine: `engine/` holds the algorithms, and `binding/` their Python interface."""

from __future__ import annotations

import warnings
from functools import cache
from typing import Literal, cast

from lrgen.base.diagnostics import Diagnostic
from lrgen.base.errors import BackendWarning, UsageError, check_choice

Backend = Literal["native", "python"]
BACKENDS = ("native", "python")

_HINT = "install a C++17 compiler and then lrgen again; 'pip install -v' shows the build"

MISSING = ""
"""Why the engine cannot run; empty if it can."""

try:
    import lrgen.native._engine as engine
except ModuleNotFoundError:
    MISSING = "the native engine was not built"
except ImportError as error:
    MISSING = f"the native engine does not load: {error}"

__all__ = ["BACKENDS", "MISSING", "Backend", "choose_backend", "engine"]


def choose_backend(backend: str | None) -> Backend:
    """The backend asked for. By default that is the engine, or with a warning Python."""
    if backend is None:
        if MISSING:
            _warn_once()
        return "python" if MISSING else "native"
    check_choice("backend", backend, BACKENDS)
    if backend == "native" and MISSING:
        raise UsageError.of("no-native-engine", MISSING, hint=_HINT)
    return cast(Backend, backend)


@cache
def _warn_once() -> None:
    message = f"{MISSING}, so the slower Python backend runs"
    diagnostic = Diagnostic("warning", "no-native-engine", message, hint=_HINT)
    warnings.warn(BackendWarning(diagnostic), stacklevel=4)
