"""Calling an action with the named children of its node as keywords."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from keyword import iskeyword
from typing import Any, NamedTuple

from lrgen.base.diagnostics import Span
from lrgen.grammar.fields import UNNAMED
from lrgen.parsing.actions.lookup import NamedAction, SemanticAction, is_located, is_named
from lrgen.parsing.actions.values import CommonAction

PLACE_SLOTS = ("start", "end", "_source")
"""Where a node class keeps its offsets and its `Source`."""


class Keyword(NamedTuple):
    role: str
    """The children's name in the grammar."""
    parameter: str
    is_list: bool


@dataclass(frozen=True, slots=True)
class KeywordCall:
    """How the action of one label or rule gets its children.

    A *node class*, as `generate --ast` writes them, has `_lrgen_fields`: a mapping from child names
    to attributes. It is not called. Those attributes and `PLACE_SLOTS` are set on a new instance.
    """

    action: Any
    keywords: tuple[Keyword, ...]
    is_node_class: bool

    def __call__(self, span: Span, values: Sequence[Any], roles: Iterable[str]) -> Any:
        """`roles` has the name of each value."""
        groups: dict[str, list[Any]] = {}
        for value, role in zip(values, roles, strict=False):
            groups.setdefault(role, []).append(value)
        given = {
            parameter: groups.get(role, []) if is_list else groups.get(role, [None])[0]
            for role, parameter, is_list in self.keywords
        }
        if not self.is_node_class:
            return self.action(span, **given) if is_located(self.action) else self.action(**given)
        node = object.__new__(self.action)
        given.update(zip(PLACE_SLOTS, (span.start, span.end, span.source), strict=True))
        for attribute, value in given.items():
            object.__setattr__(node, attribute, value)
        return node


def keyword_call(
    flags_of: Callable[[str], Mapping[str, bool]], name: str, action: SemanticAction | None
) -> KeywordCall | None:
    """None if the action of this label or rule takes its children by position.

    `flags_of` gives the `list_flags` of a name.
    """
    inner, attributes = _node_class(action)
    if action is None or (attributes is None and not asks_for_keywords(action)):
        return None
    lists = dict(flags_of(name))
    if attributes is not None:
        fields = (Keyword(role, slot, lists.get(role, False)) for role, slot in attributes.items())
        return KeywordCall(inner, tuple(fields), is_node_class=True)
    lists.pop(UNNAMED, None)
    keywords = tuple(Keyword(role, parameter_for(role), many) for role, many in lists.items())
    return KeywordCall(action, keywords, is_node_class=False) if keywords else None


def asks_for_keywords(action: SemanticAction) -> bool:
    """Whether it is marked `named`, and is called: common actions and node classes are not."""
    inner, attributes = _node_class(action)
    return is_named(action) and attributes is None and not isinstance(inner, CommonAction)


def _node_class(action: SemanticAction | None) -> tuple[Any, Mapping[str, str] | None]:
    """The action without its mark, and its attributes if it is a node class."""
    inner = action.__wrapped__ if isinstance(action, NamedAction) else action
    return inner, getattr(inner, "_lrgen_fields", None) if isinstance(inner, type) else None


def parameter_for(role: str) -> str:
    return f"{role}_" if iskeyword(role) else role
