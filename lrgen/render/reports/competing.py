"""Competing actions in brief, without examples."""

from __future__ import annotations

from collections.abc import Sequence

from lrgen.base.diagnostics import listing
from lrgen.conflicts.sites import Clash
from lrgen.grammar.model import Grammar
from lrgen.render.document.blocks import Grid
from lrgen.render.reports.conflict_json import rule_as_json
from lrgen.render.reports.conflicts import MOST_NAMES, rule_place
from lrgen.render.text import Json

MOST_RULES = 4


def clash_grid(clashes: Sequence[Clash], grammar: Grammar, most: int | None) -> Grid:
    """With `most`, that many are listed, and each is cut short."""
    shown = clashes if most is None or len(clashes) <= most + 1 else clashes[:most]
    rows = []
    for clash in shown:
        names = [grammar.names[token] for token in clash.tokens]
        rules = clash.rules if most is None else clash.rules[:MOST_RULES]
        rows += [(rule_place(grammar, rule), grammar.rule_text(rule)) for rule in rules]
        if len(rules) < len(clash.rules):
            rows.append(("...", f"{len(clash.rules) - len(rules):,} more"))
        tokens = listing(names, most=len(names) if most is None else MOST_NAMES)
        rows.append(("", f"  {clash.kind} on {tokens}"))
    if len(shown) < len(clashes):
        rows.append(("...", f"{len(clashes) - len(shown):,} more like these (see --all)"))
    return Grid(rows)


def clashes_as_json(clashes: Sequence[Clash], grammar: Grammar) -> list[Json]:
    return [
        {
            "kind": clash.kind,
            "rules": [rule_as_json(grammar, rule) for rule in clash.rules],
            "tokens": [grammar.names[token] for token in clash.tokens],
        }
        for clash in clashes
    ]
