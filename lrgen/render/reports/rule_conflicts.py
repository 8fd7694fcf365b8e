"""What `lrgen conflicts` says of a grammar with ordered alternatives: rules, not states."""

from __future__ import annotations

from collections.abc import Iterator

from lrgen.base.diagnostics import plural
from lrgen.compare.encounters import InputTally
from lrgen.conflicts.by_rule import conflicts_by_rule
from lrgen.conflicts.model import ConflictGroup, ConflictReport, ExampleParse
from lrgen.conflicts.written import written_name
from lrgen.grammar.model import Grammar
from lrgen.render.document.blocks import Block, Document, Figure, Figures, Grid, Paragraph, Section
from lrgen.render.reports.derivations import derivation_tree, marked
from lrgen.render.reports.encounters import tally_blocks
from lrgen.render.reports.rule_sources import alternative_words, rule_location
from lrgen.render.table.text import file_name, rule_conflict_words

MOST_IN_FULL = 3
"""Later groups have only their alternatives and an ambiguous input."""


def rule_conflicts_document(
    report: ConflictReport, every: bool, tally: InputTally | None
) -> Document:
    """With inputs it tells only where those are ambiguous, since that is what changes a tree."""
    grammar = report.table.grammar
    if tally:
        rejected = f", {len(tally.rejected):,} rejected" * bool(tally.rejected)
        summary = f"{plural(tally.count, 'input')}, {tally.ambiguous:,} ambiguous{rejected}"
        return Document(file_name(grammar), summary, list(tally_blocks(tally, grammar, every)))
    found = conflicts_by_rule(report.table)
    blocks: list[Block] = []
    for number, group in enumerate(report.groups, 1):
        parts = list(_group(group, grammar, every or number <= MOST_IN_FULL))
        blocks.append(Section(f"{number}. {group.title}", parts, group.cause))
    if rest := len(found.conflicts) - len(report.groups):
        advice = "raise --limit" if every else "see --all"
        blocks.append(Paragraph(f"{plural(rest, 'smaller group')} ({advice}).", "Not shown"))
    if found.conflicts:
        advice = (
            "A conflict is no error: GLR follows both ways, and gives ANTLR's tree. Add input "
            "files to see where real text is ambiguous."
        )
        blocks.append(Paragraph(advice, "Next"))
    groups = f", {plural(len(found.conflicts), 'group')}" * bool(found.conflicts)
    return Document(file_name(grammar), rule_conflict_words(report.table) + groups, blocks)


def _group(group: ConflictGroup, grammar: Grammar, in_full: bool) -> Iterator[Block]:
    yield from [Paragraph(group.explanation)] * in_full
    shown = group.conflicts if in_full else group.conflicts[:1]
    rules = dict.fromkeys(rule for conflict in shown for rule in conflict.rules)
    yield Grid([(rule_location(grammar, r), alternative_words(grammar, r)) for r in rules])
    example = group.conflicts[0].example
    if example.ambiguous:
        yield marked(example.sentence, example.position, "Ambiguous input")
        trees = [(p, derivation_tree(p.derivation, grammar)) for p in example.parses]
        yield from [Figures([Figure(_action(p, grammar), tree) for p, tree in trees])] * in_full
    elif in_full:
        yield from (marked(p.sentence, p.position, _action(p, grammar)) for p in example.parses)


def _action(parse: ExampleParse, grammar: Grammar) -> str:
    kind, number, _, _ = parse.action
    if kind != "reduce" or number is None:
        return "Reading on"
    rule = grammar.rules[number]
    if rule.shape.inline or rule.origin is None:
        return f"{'Ending' if rule.rhs else 'Leaving out'} {grammar.names[rule.lhs]}"
    return f"Ending {written_name(grammar, number)}, alternative {rule.origin.alternative}"
