"""`%extend` and `%override`. Both stay definitions of their own, so that imports can merge them."""

from __future__ import annotations

from collections import defaultdict

from lrgen.base.diagnostics import did_you_mean
from lrgen.readers.builder import Builder
from lrgen.readers.lrg.statements import Definition, Statement


def with_changes(statements: list[Statement], builder: Builder) -> list[Statement]:
    """Check the changes that the builder's file makes, and mark what is overridden."""
    by_name: defaultdict[str, list[Definition]] = defaultdict(list)
    for statement in statements:
        if isinstance(statement, Definition):
            by_name[statement.name.name].append(statement)
    checked: list[Statement] = []
    overridden: set[object] = set()
    for statement in statements:
        if isinstance(statement, Definition) and statement.verb:
            if statement.name.span.source is builder.source:
                statement = _resolved(statement, by_name, builder)
            overridden.update((statement.name.name, span) for span in statement.overrides)
        checked.append(statement)
    return [
        statement._replace(alternatives=[], is_overridden=True)
        if overridden and isinstance(statement, Definition) and statement.name in overridden
        else statement
        for statement in checked
    ]


def _resolved(
    change: Definition, by_name: dict[str, list[Definition]], builder: Builder
) -> Definition:
    (name, span), action = change.name, change.verb[1:]
    imported = [old for old in by_name[name] if old.name.span.source is not builder.source]
    own = [old for old in by_name[name] if not old.verb and action == "extend"]
    if not (targets := imported or own):
        known = [other for other, found in by_name.items() if other != name and found]
        message = f"there is no {'imported ' * (action == 'override')}'{name}' to {action}"
        hint = did_you_mean(name, known) or f"import it, or define it without {change.verb}"
        builder.error("undefined-symbol", message, span, hint)
        return change._replace(verb="")
    if (targets[0].forms is None) != (change.forms is None):
        kind, sign = ("rule", ":") if targets[0].forms is None else ("token", "=")
        message = f"'{name}' is a {kind}"
        builder.error("syntax", message, span, f"write {change.verb} {name} {sign} ...")
        return change._replace(alternatives=[], is_overridden=True)
    if action == "extend":
        return change
    return change._replace(overrides=frozenset(old.name.span for old in imported))
