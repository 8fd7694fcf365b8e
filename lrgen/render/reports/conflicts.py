"""What `lrgen conflicts` tells people, as a document."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from lrgen.base.diagnostics import listing, plural
from lrgen.compare.encounters import GroupUse, InputTally
from lrgen.conflicts.follow import follow_reasons
from lrgen.conflicts.model import Conflict, ConflictGroup, ConflictReport
from lrgen.conflicts.names import display_name, display_rule
from lrgen.grammar.model import Grammar, RuleId
from lrgen.lr.bison_numbers import bison_state_numbers
from lrgen.lr.table import Cell, SharedWord, Table
from lrgen.readers.notation import notation_of
from lrgen.render.document.blocks import Block, Document, Grid, Paragraph, Section
from lrgen.render.reports.derivations import example_blocks
from lrgen.render.reports.encounters import tally_blocks, tally_summary, use_blocks, use_words
from lrgen.render.reports.fixes import FixWriter, how_to_apply
from lrgen.render.reports.rule_conflicts import rule_conflicts_document
from lrgen.render.reports.rule_sources import rule_location, rule_source
from lrgen.render.table.text import (
    METHOD_NAMES,
    BisonNumbers,
    conflict_counts,
    file_name,
    shared_word_lines,
    state_name,
)
from lrgen.render.text import shorten

MOST_GROUPS = 20
"""Later groups get one line each, except in HTML, which has a table of contents."""
MOST_RULES = 6
MOST_CELL_GROUPS = 4
MOST_NAMES = 6
MOST_WORDS = 20
LONGEST_SOURCE = 160


def conflicts_document(
    report: ConflictReport,
    *,
    every: bool,
    settled: bool,
    page: bool,
    tally: InputTally | None = None,
) -> Document:
    table = report.table
    if table.grammar.policy.ordered:
        return rule_conflicts_document(report, every, tally)
    blocks = list(group_sections(report, every, page, met=tally.met if tally else ()))
    blocks += tally_blocks(tally, table.grammar, every) if tally else ()
    if words := list(table.shared_words()):
        blocks.append(words_section("Words of several categories", words, every))
    if settled:
        blocks.append(_settled(table))
    blocks += how_to_apply(report, is_ranked=tally is not None)
    summary = report_summary(report) + (tally_summary(tally) if tally else "")
    return Document(file_name(table.grammar), summary, blocks)


def report_summary(report: ConflictReport) -> str:
    table = report.table
    text = f"{METHOD_NAMES[table.method]}, {conflict_counts(table.summary)}"
    if cells := cell_count(report):
        causes = ", ".join(f"{count:,} {cause}" for cause, count in cause_counts(report).items())
        text += f" in {plural(cells, 'cell')}" + f" ({causes})" * bool(causes)
        text += f", {plural(len(report.groups), 'group')}"
    return text + f"; {table.summary.settled:,} settled by precedence" * bool(table.summary.settled)


def cell_count(report: ConflictReport) -> int:
    return sum(len(group.conflicts) for group in report.groups) + report.omitted


def cause_counts(report: ConflictReport) -> dict[str, int]:
    return dict(Counter(conflict.cause for conflict in report.conflicts).most_common())


def group_sections(
    report: ConflictReport, every: bool, page: bool, lead: str = "", met: Sequence[GroupUse] = ()
) -> Iterator[Block]:
    """A section for each group, and then what the limits left out."""
    groups = report.groups
    whole = len(groups) if every or page or len(groups) <= MOST_GROUPS + 1 else MOST_GROUPS
    grammar = report.table.grammar
    writer, bison = FixWriter(grammar), bison_state_numbers(report.table) if groups else None
    for number, group in enumerate(groups[:whole], 1):
        fixes = writer.blocks(group, number, every)
        blocks = list(_group(group, report.table, every, fixes, bison))
        note = plural(len(group.conflicts), "cell")
        if len(group.conflicts) == 1:
            note = _cell_words(group.conflicts[0].cell, grammar, bison)
        if met:
            blocks[:0] = use_blocks(met[number - 1])
            note += f"; {use_words(met[number - 1])}"
        yield Section(f"{number}. {lead}{group.title}", blocks, group.cause, note)
    if whole < len(groups):
        yield _in_brief(groups[whole:], grammar, met[whole:])
    if report.omitted:
        more = plural(report.omitted, "more conflicting cell")
        yield Paragraph(f"{more} not explained; raise --limit.", "Limit reached")
    if undecided := cause_counts(report).get("undecided"):
        advice = "The search found neither an ambiguity nor a proof that there is none."
        if report.starved:
            advice = (
                f"The budget ran out for {report.starved:,}; a larger --budget may decide them."
            )
        yield Paragraph(f"{plural(undecided, 'cell')}. {advice}", "Undecided")


def group_rules(group: ConflictGroup) -> list[RuleId]:
    """The group's rules: each conflict's first reduction, and then the others."""
    firsts = [conflict.rules[0] for conflict in group.conflicts]
    rest = [rule for conflict in group.conflicts for rule in conflict.rules]
    return [rule for rule in dict.fromkeys(firsts + rest) if rule]  # rule 0 is not the user's


def settled_groups(table: Table) -> dict[tuple[RuleId, str], tuple[list[str], list[int]]]:
    """For each rule and winner, the tokens and the states where precedence decided so."""
    found: dict[tuple[RuleId, str], tuple[set[int], set[int]]] = {}
    for state, terminal, rule, winner in table.rulings:
        terminals, states = found.setdefault((rule, winner), (set(), set()))
        terminals.add(terminal)
        states.add(state)
    return {
        key: ([table.grammar.names[t] for t in sorted(terminals)], sorted(states))
        for key, (terminals, states) in sorted(found.items())
    }


def _group(
    group: ConflictGroup, table: Table, every: bool, fixes: Iterable[Block], bison: BisonNumbers
) -> Iterator[Block]:
    best, *others = group.conflicts
    grammar = table.grammar
    yield Paragraph(group.explanation)
    yield _rules(grammar, group_rules(group), every)
    if others:
        yield Paragraph(_cell_words(best.cell, grammar, bison), "Example")
    yield from example_blocks(best, grammar)
    if others and not every:
        yield Paragraph(_cell_summary(others, grammar, bison), "Also in")
    yield from fixes
    for conflict in others if every else ():
        reasons = follow_reasons(table, conflict.cell.state, grammar.ids[conflict.cell.terminal])
        blocks: list[Block] = [Paragraph(f"{reason}.") for reason in reasons]
        blocks += [_rules(grammar, conflict.rules, every), *example_blocks(conflict, grammar)]
        yield Section(_cell_words(conflict.cell, grammar, bison), blocks)


def _in_brief(
    groups: Sequence[ConflictGroup], grammar: Grammar, met: Sequence[GroupUse]
) -> Section:
    rows = []
    for index, group in enumerate(groups):
        location = rule_location(grammar, group_rules(group)[0])
        size = use_words(met[index]) if met else plural(len(group.conflicts), "cell")
        rows.append((location, group.cause, size, group.title))
    note = "--all or HTML has their examples and fixes"
    return Section(plural(len(groups), "more group"), [Grid(rows)], note=note)


def _cell_words(cell: Cell, grammar: Grammar, bison: BisonNumbers) -> str:
    token = display_name(grammar, cell.terminal)
    return f"{cell.conflict} in state {state_name(cell.state, bison)} on {token}"


def _rules(grammar: Grammar, rules: Sequence[RuleId], every: bool) -> Grid:
    written: dict[object, RuleId] = {}  # the expansions of an alternative share its span
    for rule in rules:
        written.setdefault((grammar.rules[rule].lhs, grammar.rules[rule].span or rule), rule)
    rules = list(written.values())
    shown = rules if every or len(rules) <= MOST_RULES + 1 else rules[:MOST_RULES]
    rows = [(rule_location(grammar, rule), _as_written(grammar, rule)) for rule in shown]
    if len(shown) < len(rules):
        rows.append(("...", f"{len(rules) - len(shown):,} more rules (see --all)"))
    return Grid(rows)


def _as_written(grammar: Grammar, rule: RuleId) -> str:
    source = rule_source(grammar, rule)
    if source and grammar.symbols[grammar.rules[rule].lhs].helper:
        return shorten(source, LONGEST_SOURCE)
    if not source or not grammar.rules[rule].rhs:
        return display_rule(grammar, rule)
    lhs, template = grammar.names[grammar.rules[rule].lhs], notation_of(grammar).alternative
    return template.removesuffix(" ;").format(lhs, shorten(source, LONGEST_SOURCE))


def _cell_summary(conflicts: Iterable[Conflict], grammar: Grammar, bison: BisonNumbers) -> str:
    """The cells in brief, with the states that have the same tokens put together."""
    tokens: dict[int, list[str]] = {}
    for conflict in conflicts:
        tokens.setdefault(conflict.cell.state, []).append(
            display_name(grammar, conflict.cell.terminal)
        )
    states: dict[tuple[str, ...], list[str]] = {}
    for state in sorted(tokens):
        states.setdefault(tuple(sorted(tokens[state])), []).append(state_name(state, bison))
    parts = [
        f"state{'s' * (len(numbers) > 1)} {listing(numbers, most=MOST_NAMES)} "
        f"on {listing(names, most=MOST_NAMES)}"
        for names, numbers in states.items()
    ]
    if len(parts) > MOST_CELL_GROUPS + 1:
        rest = sum(map(len, list(states.values())[MOST_CELL_GROUPS:]))
        parts[MOST_CELL_GROUPS:] = [f"{rest:,} more states (see --all)"]
    return "; ".join(parts)


def words_section(title: str, words: Sequence[SharedWord], every: bool) -> Section:
    lines = list(shared_word_lines(words))
    note = plural(len(lines), "word")
    if not every and len(lines) > MOST_WORDS + 1:
        lines = [*lines[:MOST_WORDS], f"... {len(lines) - MOST_WORDS:,} more (see --all)"]
    return Section(title, [Grid([[line] for line in lines])], "shift/shift", note)


def _settled(table: Table) -> Section:
    grammar, rows, last = table.grammar, [], None
    for (rule, winner), (tokens, _) in settled_groups(table).items():
        if rule != last:
            level = grammar.rules[rule].precedence
            rank = f"  (%{level.associativity} {level.name})" if level else ""
            rows.append((rule_location(grammar, rule), grammar.rule_text(rule) + rank))
        rows.append(("", f"  {winner} on {' '.join(tokens)}"))
        last = rule
    blocks: list[Block] = [Grid(rows)] if rows else []
    return Section("Settled by precedence", blocks, note=plural(len(table.rulings), "decision"))
