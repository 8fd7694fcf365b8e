"""Checking that an action can take its node's children as keywords, before any text is parsed."""

from __future__ import annotations

import inspect
from collections.abc import Collection, Iterable, Mapping

from lrgen.base.diagnostics import did_you_mean, listing, plural
from lrgen.base.errors import UsageError
from lrgen.grammar.fields import UNNAMED, NodeType
from lrgen.grammar.model import Grammar
from lrgen.parsing.actions.keywords import asks_for_keywords, parameter_for
from lrgen.parsing.actions.lookup import SemanticAction, is_located
from lrgen.trees.named import node_types

_SPAN_FIRST = "a located action gets the span as its first argument"


def check_signatures(grammar: Grammar, actions: Mapping[str, SemanticAction | None]) -> None:
    """Check each action, by its label or rule, that asks for keywords."""
    for name, action in actions.items():
        if (
            action is not None
            and asks_for_keywords(action)
            and (node := node_types(grammar).get(name))
        ):
            keywords = [parameter_for(f.name) for f in node.fields if f.name != UNNAMED]
            _check_signature(grammar, node, action, keywords)


def _check_signature(
    grammar: Grammar, node: NodeType, action: SemanticAction, keywords: Collection[str]
) -> None:
    """Raise `UsageError` if some call with these keywords would fail to bind.

    Without keywords, the children come by position.
    """
    counts = [0] if keywords else _numbers_of_children(grammar, node)
    try:
        parameters = list(inspect.signature(action).parameters.values())
    except (TypeError, ValueError):  # some built-in functions do not tell
        return
    span = is_located(action)
    if counts and (fault := _mismatch(parameters, keywords, span + counts[0], span + counts[-1])):
        called = getattr(action, "__name__", type(action).__name__)
        which = "" if called in (node.name, "<lambda>") else f", {called},"
        rules = [grammar.rules[number] for number in node.rules]
        rule = next((rule for rule in rules if fault[0] in rule.shape.roles), rules[0])
        message = f"the action for '{node.name}'{which} {fault[1]}"
        raise UsageError.of("bad-signature", message, rule.span, fault[2])


def _numbers_of_children(grammar: Grammar, node: NodeType) -> list[int]:
    """In rising order. None are known if an inlined rule supplies some of the children."""
    inlined, counts = {rule.lhs for rule in grammar.rules if rule.shape.inline}, set()
    for rule in (grammar.rules[number] for number in node.rules):
        shown = [symbol for i, symbol in enumerate(rule.rhs) if i not in rule.shape.dropped]
        if not inlined.isdisjoint(shown):
            return []
        counts.add(len(shown) + len(rule.shape.blanks))
    return sorted(counts)


def _mismatch(
    parameters: list[inspect.Parameter], keywords: Collection[str], least: int, most: int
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
        hint = f"its parameters are {_quoted_names(p.name for p in parameters)}"
        if near := did_you_mean(name, spare):
            hint = f"it has {near.removeprefix('did you mean ')[:-1]}; did you mean '{name}'?"
        return name, f"has no parameter for the child '{name}'", hint if parameters else ""
    for p in in_order[:most]:
        if p.name in keywords and p.name in by_name:
            return p.name, f"would get both the span and the child as '{p.name}'", _SPAN_FIRST
    if not has_rest and most > len(in_order):
        hint = _SPAN_FIRST if keywords else "no child has a name, so they all come by position"
        return "", f"cannot take {plural(most, 'argument')} by position", hint
    for p in unfed:
        if p.default is p.empty:
            known = (
                f"its children are {_quoted_names(keywords)}" if keywords else "no child has a name"
            )
            hint = did_you_mean(p.name, keywords) or known
            return p.name, f"needs '{p.name}', but no child has that name", hint
    return None


def _quoted_names(names: Iterable[str]) -> str:
    return listing([f"'{name}'" for name in names])
