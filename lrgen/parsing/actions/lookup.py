"""Finding the user's action for a name, in a mapping or among an object's methods."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import update_wrapper, wraps
from keyword import iskeyword
from typing import Any, TypeAlias, TypeVar, cast

from lrgen.base import parts
from lrgen.base.diagnostics import Span
from lrgen.base.errors import ParseError, UsageError
from lrgen.trees.tokens import Token

SemanticAction: TypeAlias = Callable[..., Any]
_Actions = TypeVar("_Actions")


def located(action: SemanticAction) -> SemanticAction:
    """Mark an action that needs to know its position.

    A token's action then gets the `Token` instead of its text. A rule's action gets a `Span` before
    the children. The span of an empty rule lies at the end of the token before it.
    """

    @wraps(action, updated=())
    def marked(*arguments: Any, **keywords: Any) -> Any:
        return action(*arguments, **keywords)

    marked.__dict__["_lrgen_located"] = True
    if parts.VALUES:
        marked.__dict__.update(_lrgen_named=is_named(action), _lrgen_wrapper=marked)
    return marked


def named(actions: _Actions) -> _Actions:
    """Mark an action as taking its named children by keyword.

    It also marks all the actions of a mapping, an object or a `Transformer` class. A name that can
    repeat gives a list, and one that is absent gives None. A name that is a Python keyword gains an
    underscore, as in `else_`. Children without a name are left out, unless the rule names none:
    then they are positional arguments as usual.

    The engine fills a dataclass or a `NamedTuple` with no Python call, unless the class has its own
    `__init__`, `__new__`, `__setattr__` or `__post_init__`.
    """
    if isinstance(actions, type) and hasattr(actions, "_lrgen_actions"):  # a Transformer's class
        cast("Any", actions)._lrgen_all_named = True
        return actions
    if callable(actions):
        return cast("_Actions", NamedAction(actions))
    if hasattr(actions, "_lrgen_actions"):  # the copy can still `transform` and `visit`
        walker = object.__new__(type(actions))
        inner = cast("Any", actions)._lrgen_actions
        vars(walker).update(vars(actions))
        vars(walker)["_lrgen_actions"] = NamedActions(actions if inner is None else inner)
        return walker
    return cast("_Actions", NamedActions(actions))


class NamedAction:
    """What `named` makes of a callable. In a class, it binds as that callable does."""

    _lrgen_named = True
    __wrapped__: SemanticAction

    def __init__(self, action: SemanticAction) -> None:
        update_wrapper(self, action, updated=())
        self._lrgen_located = is_located(action)

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        return self.__wrapped__(*arguments, **keywords)

    def __get__(self, instance: object, owner: type | None = None) -> NamedAction:
        bind = getattr(type(self.__wrapped__), "__get__", None)
        return NamedAction(bind(self.__wrapped__, instance, owner)) if bind else self

    def __reduce__(self) -> str | tuple[object, ...]:
        """A decorated function is pickled by its name, which now stands for this wrapper."""
        name = vars(self).get("__qualname__", "")
        is_decorator = getattr(self.__wrapped__, "__globals__", {}).get(name) is self
        return name if is_decorator else (NamedAction, (self.__wrapped__,))


class NamedActions:
    """What `named` makes of a mapping or an object."""

    def __init__(self, actions: object) -> None:
        self.actions: object = without_marks(actions)


def without_marks(actions: object) -> object:
    """The mapping or the object that the user wrote."""
    return actions.actions if isinstance(actions, NamedActions) else actions


def is_located(action: SemanticAction) -> bool:
    return getattr(action, "_lrgen_located", False) is True


def token_value(action: SemanticAction | None, token: Token) -> Any:
    """A token without an action is its own value."""
    return token if action is None else action(token if is_located(action) else token.text)


def is_named(action: SemanticAction) -> bool:
    return getattr(action, "_lrgen_named", False) is True


def reserved(method: SemanticAction) -> None:
    """Mark a method of ours, which is no action even if a rule has its name."""
    method.__dict__["_lrgen_reserved"] = True


def action_for(actions: object, name: str) -> SemanticAction | None:
    """A method for a name that is a Python keyword ends in an underscore."""
    if parts.VALUES:
        action = _find_action(without_marks(actions), name)
        if getattr(action, "_lrgen_factory", False) is True:
            message = f"the action for '{name}' is values.{cast('Any', action).__name__} itself"
            raise UsageError.of("bad-action", message, hint="call it, to make an action")
        marks_all = getattr(actions, "_lrgen_all_named", False) is True
        if action is not None and (marks_all or isinstance(actions, NamedActions)):
            return action if is_named(action) else NamedAction(action)
        return action
    return _find_action(actions, name)


def _find_action(actions: object, name: str) -> SemanticAction | None:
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


def place_error(error: Exception, name: str, span: Span) -> None:
    """Give an action's syntax error the place of its node, or note that place on another error."""
    if isinstance(error, ParseError) and error.diagnostics[0].span is None:
        error._place(span)
    else:
        with suppress(AttributeError):  # a frozen dataclass
            error.add_note(f"in the action for '{name}' at {span}")
