"""Finding the user's action for a name, in a mapping or among an object's methods."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import wraps
from keyword import iskeyword
from typing import Any, TypeAlias

from lrgen.base.errors import UsageError

SemanticAction: TypeAlias = Callable[..., Any]


def located(action: SemanticAction) -> SemanticAction:
    """Mark an action that wants to know its place.

    A token's action then gets the `Token` instead of its text. A rule's action gets, before the
    children, a span with `start`, `end`, `line` and `column`.
    """

    @wraps(action, updated=())
    def marked(*arguments: Any) -> Any:
        return action(*arguments)

    marked.__dict__["_lrgen_located"] = True
    return marked


def is_located(action: SemanticAction) -> bool:
    return getattr(action, "_lrgen_located", False) is True


def reserved(method: SemanticAction) -> None:
    """Mark a method of ours, which is no action even if a rule has its name."""
    method.__dict__["_lrgen_reserved"] = True


def action_for(actions: object, name: str) -> SemanticAction | None:
    """A method for a name that is a Python keyword ends in an underscore."""
    if isinstance(actions, Mapping):
        if name not in actions:
            return None
        action: SemanticAction = actions[name]
        if not callable(action):
            message = f"the action for '{name}' must be callable, not {type(action).__name__}"
            raise UsageError.of("bad-action", message)
        return action
    if name.startswith("__") and name.endswith("__"):
        return None
    method = getattr(actions, f"{name}_" if iskeyword(name) else name, None)
    ours = getattr(method, "_lrgen_reserved", False) is True
    return method if callable(method) and not ours else None
