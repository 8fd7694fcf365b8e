"""A conflict report whose groups are those of `by_rule`, with a few cells of each as examples."""

from __future__ import annotations

from dataclasses import replace

from lrgen.base.diagnostics import listing
from lrgen.base.recursion import Call, run
from lrgen.conflicts.by_rule import RuleConflict, conflicts_by_rule
from lrgen.conflicts.descriptions import UNDECIDED
from lrgen.conflicts.explain import Progress, search_cells
from lrgen.conflicts.model import Conflict, ConflictGroup, ConflictReport, PartialDerivation
from lrgen.conflicts.names import describe_symbol
from lrgen.conflicts.written import WrittenRules
from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import Grammar
from lrgen.lr.table import Table

MOST_GROUPS = 10
_MOST_EXAMPLES = 4  # of one group
_STEPS_FOR_ONE = 2500

_VERDICTS = {
    "ambiguity": "Some sentences allow either, so the order of alternatives decides.",
    "undecided": UNDECIDED,
}
_HARMLESS = "Other tokens tell which, so this costs only time."


def explain_by_rule(
    table: Table, budget: int, limit: int, every: bool, progress: Progress
) -> ConflictReport:
    """The largest groups, or `every` one. The ambiguous ones come first."""
    found, written = conflicts_by_rule(table), WrittenRules(table.grammar)
    chosen = found.conflicts[: limit if every else min(limit, MOST_GROUPS)]
    most = max(1, min(_MOST_EXAMPLES, limit // max(1, len(chosen))))
    pairs = [[pair for pair, _ in each.pairs.most_common(most)] for each in chosen]
    cells = sorted({c.examples[pair] for c, row in zip(chosen, pairs, strict=True) for pair in row})
    if not cells:
        return ConflictReport(table, (), found.cells, 0, budget)
    allowed = budget if every else min(budget, _STEPS_FOR_ONE * max(len(cells), 40))
    searches, steps = search_cells(table, cells, allowed, progress)
    by_cell = {cell: search.conflict() for cell, search in zip(cells, searches, strict=True)}
    groups = []
    for each, row in zip(chosen, pairs, strict=True):
        cases = {each.examples[pair]: pair for pair in row}
        own = [_as_written(written, table.grammar, by_cell[c], pair) for c, pair in cases.items()]
        groups.append(_group(table.grammar, each, own))
    groups.sort(key=lambda group: group.cause != "ambiguity")
    omitted = max(0, found.cells - sum(len(group.conflicts) for group in groups))
    return ConflictReport(table, tuple(groups), omitted, steps, budget)


def _group(grammar: Grammar, found: RuleConflict, conflicts: list[Conflict]) -> ConflictGroup:
    conflicts.sort(key=lambda c: (c.cause != "ambiguity", c.cause != "undecided"))
    cause, ending, other = conflicts[0].cause, found.ending, found.other
    names = (describe_symbol(grammar, terminal) for terminal in members_of(found.terminals))
    title, rival = f"{ending} or {other}?", f", or it is reading {other}"
    if ending == other:
        title, rival = f"Which way through {ending}?", ""
    tokens = listing(names, "or", most=4)
    text = f"With {tokens} next, the parser cannot tell whether a part of {ending} ends{rival}."
    text += f" {_VERDICTS.get(cause, _HARMLESS)}"
    advice = "GLR follows both, and takes the tree that ANTLR takes."
    return ConflictGroup(cause, title, text, tuple(conflicts), (), advice)


def _as_written(
    written: WrittenRules, grammar: Grammar, conflict: Conflict, pair: tuple[int, int]
) -> Conflict:
    """With derivations that show neither precedence levels nor the helpers of EBNF."""

    def shown(node: PartialDerivation, is_root: bool = False) -> Call[list[PartialDerivation]]:
        children: list[PartialDerivation] = []
        for child in node.children:
            children += yield shown(child)
        if (symbol := grammar.ids.get(node.symbol)) is None:
            return [node]
        if node.rule is not None and not written.is_own(symbol) and not is_root:
            return children
        return [replace(node, symbol=written.symbol_name(symbol), children=tuple(children))]

    parses = (
        replace(p, derivation=run(shown(p.derivation, True))[0]) for p in conflict.example.parses
    )
    example = replace(conflict.example, parses=tuple(parses))
    return replace(conflict, example=example, rules=tuple(dict.fromkeys(pair)))
