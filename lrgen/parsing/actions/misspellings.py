"""Warning of a method that looks like an action but has the name of no rule, label or token."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterator
from difflib import SequenceMatcher
from keyword import iskeyword
from types import CodeType, FunctionType, ModuleType

from lrgen.base.diagnostics import Diagnostic
from lrgen.parsing.actions.lookup import action_for

_LEAST_LIKENESS = 0.85


def warn_of_misspellings(actions: object, names: set[str]) -> None:
    """A helper stays silent: it is private, another method uses it, or it is like no free name."""
    methods = {f"{name}_" if iskeyword(name) else name: name for name in names}
    members = dict(_members(actions))
    strays = [name for name in members if name not in methods and not name.startswith("_")]
    free = sorted(m for m, name in methods.items() if strays and action_for(actions, name) is None)
    for stray in strays:
        meant = next((method for method in free if _is_slip(stray, method)), None)
        if meant is None or action_for(actions, stray) is None:
            continue
        if any(stray in _names_in(member) for name, member in members.items() if name != stray):
            continue
        message = f"the method '{stray}' is never called: no rule, label or token has that name"
        found = Diagnostic("warning", "unused-action", message, hint=f"did you mean '{meant}'?")
        warnings.warn(str(found), stacklevel=_levels_to_caller())


def _members(actions: object) -> Iterator[tuple[str, object]]:
    """Those that can be called. No property is evaluated."""
    kind = actions if isinstance(actions, type) else type(actions)
    owners = () if isinstance(actions, ModuleType) else kind.__mro__[:-1]
    for owner in (*reversed(owners), actions):
        for name, member in getattr(owner, "__dict__", {}).items():
            if callable(member) or isinstance(member, classmethod):
                yield name, member


def _is_slip(written: str, meant: str) -> bool:
    """Whether they differ in case or underscores, by one typing error, or else very little."""
    a, b = (name.lower().replace("_", "") for name in (written, meant))
    if a == b or not meant.isidentifier() or abs(len(a) - len(b)) > 2:
        return a == b
    if min(len(a), len(b)) > 6 and SequenceMatcher(None, a, b).ratio() >= _LEAST_LIKENESS:
        return True
    at = next((i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), len(min(a, b)))
    x, y = a[at:], b[at:]
    is_swap = x[:2] == y[1::-1] and x[2:] == y[2:]
    is_other_letter = x[1:] == y[1:] and len(b) > 3  # `sum` is no slip for `sub`
    return len(b) > 2 and (is_swap or is_other_letter or x[1:] == y or x == y[1:])


def _names_in(member: object) -> set[str]:
    """The attributes and the globals that a function mentions."""
    function = inspect.unwrap(member) if callable(member) else getattr(member, "__func__", None)
    todo = [function.__code__] if isinstance(function, FunctionType) else []
    for code in todo:
        todo += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return {name for code in todo for name in code.co_names}


def _levels_to_caller() -> int:
    """The `stacklevel` of the nearest frame outside this package."""
    frame, package, level = inspect.currentframe(), __name__.partition(".")[0], 0
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == package:
        frame, level = frame.f_back, level + 1
    return level
