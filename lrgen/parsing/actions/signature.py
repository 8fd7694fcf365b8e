"""Checking that an action can take its node's children as keywords, before any text is parsed."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Collection, Iterable

from lrgen.base.diagnostics import did_you_mean, listing, plural
from lrgen.base.errors import UsageError
from lrgen.grammar.fields import NodeType
from lrgen.grammar.model import Grammar


def check_signature(
    grammar: Grammar,
    node: NodeType,
    action: Callable[..., object],
    keywords: Collection[str],
    positional: tuple[int, int | None] = (0, 0),
) -> None:
    """Raise `UsageError` if a call with these keywords could fail to bind.

    `positional` has the least and the most arguments that come before them; None is no limit.
    """
    try:
        parameters = inspect.signature(action).parameters
    except (TypeError, ValueError):  # some built-in functions do not tell
        return
    if fault := _mismatch(list(parameters.values()), keywords, *positional):
        called = getattr(action, "__name__", type(action).__name__)
        which = "" if called in (node.name, "<lambda>") else f", {called},"
        rules = [grammar.rules[number] for number in node.rules]
        rule = next((rule for rule in rules if fault[0] in rule.shape.roles), rules[0])
        message = f"the action for '{node.name}'{which} {fault[1]}"
        raise UsageError.of("bad-signature", message, rule.span, fault[2])


def _mismatch(
    parameters: list[inspect.Parameter], keywords: Collection[str], least: int, most: int | None
) -> tuple[str, str, str] | None:
    """The name at fault, what is wrong, and a hint."""
    in_order = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    by_name = {p.name for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
    has_rest = any(p.kind == p.VAR_POSITIONAL for p in parameters)
    has_others = any(p.kind == p.VAR_KEYWORD for p in parameters)
    single = (p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD))
    unfed = [p for p in single if p not in in_order[:least] and p.name not in keywords]
    refused = [] if has_others else [name for name in keywords if name not in by_name]

    for p in in_order[least:]:
        if p.name in keywords and p.name not in by_name:
            return p.name, f"takes '{p.name}' by position only", "the child comes as a keyword"
    for name in refused:
        spare = [p.name for p in unfed]
        hint = f"its parameters are {_quoted(p.name for p in parameters)}"
        if near := did_you_mean(name, spare):
            hint = f"it has {near.removeprefix('did you mean ')[:-1]}; did you mean '{name}'?"
        return name, f"has no parameter for the child '{name}'", hint if parameters else ""
    for p in in_order[:most]:
        if p.name in keywords and p.name in by_name:
            hint = "the span and the children without a name come first, by position"
            return p.name, f"would get two values for '{p.name}'", hint
    if not has_rest and (most is None or most > len(in_order)):
        count = "any number of arguments" if most is None else plural(most, "argument")
        hint = "name or drop the children that have no name, or add *children"
        return "", f"cannot take {count} by position", hint
    for p in unfed:
        if p.default is p.empty:
            known = f"its children are {_quoted(keywords)}" if keywords else "no child has a name"
            hint = did_you_mean(p.name, keywords) or known
            return p.name, f"needs '{p.name}', but no child has that name", hint
    return None


def _quoted(names: Iterable[str]) -> str:
    return listing([f"'{name}'" for name in names])
