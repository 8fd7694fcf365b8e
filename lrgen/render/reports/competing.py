"""Competing actions in brief, without examples."""

from __future__ import annotations

from collections.abc import Sequence

from lrgen.base.diagnostics import listing
from lrgen.conflicts.sites import CompetingActions
from lrgen.grammar.model import Grammar
from lrgen.render.document.blocks import Grid
from lrgen.render.reports.conflict_json import rule_as_json
from lrgen.render.reports.conflicts import MOST_NAMES
from lrgen.render.reports.rule_sources import rule_location
from lrgen.render.text import Json

MOST_RULES = 4


def competing_grid(
    competing: Sequence[CompetingActions], grammar: Grammar, most: int | None
) -> Grid:
    """With `most`, that many are listed, and each is cut short."""
    shown = competing if most is None or len(competing) <= most + 1 else competing[:most]
    rows = []
    for actions in shown:
        names = [grammar.names[token] for token in actions.tokens]
        rules = actions.rules if most is None else actions.rules[:MOST_RULES]
        rows += [(rule_location(grammar, rule), grammar.rule_text(rule)) for rule in rules]
        if len(rules) < len(actions.rules):
            rows.append(("...", f"{len(actions.rules) - len(rules):,} more"))
        tokens = listing(names, most=len(names) if most is None else MOST_NAMES)
        rows.append(("", f"  {actions.kind} on {tokens}"))
    if len(shown) < len(competing):
        rows.append(("...", f"{len(competing) - len(shown):,} more like these (see --all)"))
    return Grid(rows)


def competing_as_json(competing: Sequence[CompetingActions], grammar: Grammar) -> list[Json]:
    return [
        {
            "kind": actions.kind,
            "rules": [rule_as_json(grammar, rule) for rule in actions.rules],
            "tokens": [grammar.names[token] for token in actions.tokens],
        }
        for actions in competing
    ]
