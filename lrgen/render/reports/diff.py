"""What `lrgen diff` says, as a document and as JSON."""

from __future__ import annotations

from lrgen.base.diagnostics import plural
from lrgen.compare.diff import Difference
from lrgen.compare.trees import InputChanges
from lrgen.lr.table import Table
from lrgen.render.document.blocks import Block, Document, Grid, Section
from lrgen.render.reports.competing import competing_as_json, competing_grid
from lrgen.render.reports.conflict_json import explanations_as_json
from lrgen.render.reports.conflicts import group_sections, words_section
from lrgen.render.reports.tree_changes import change_sections, changes_as_json, changes_summary
from lrgen.render.table.text import METHOD_NAMES, file_name, summary_as_json
from lrgen.render.text import Json

MOST_REMOVED = 20

_HEAD = ("Grammar", "Method", "Rules", "States", "Shift/reduce", "Reduce/reduce", "Shift/shift")


def difference_document(
    difference: Difference, inputs: InputChanges | None, *, every: bool, page: bool
) -> Document:
    added, removed = difference.added, difference.removed
    rows = [_row("old", removed.table), _row("new", added.table)]
    blocks: list[Block] = [Grid(rows, _HEAD, numeric=True)]
    blocks += change_sections(inputs, every) if inputs else ()
    blocks += group_sections(difference.report, every, page, "Added: ")
    if removed.count:
        most = None if every else MOST_REMOVED
        grid = competing_grid(removed.competing, removed.table.grammar, most)
        blocks.append(Section("Removed", [grid], note=plural(removed.count, "conflict")))
    for verb, side in (("Added", added), ("Removed", removed)):
        if side.words:
            blocks.append(words_section(f"{verb}: words of several categories", side.words, every))
    title = f"{file_name(removed.table.grammar)} → {file_name(added.table.grammar)}"
    counts = f"{removed.count:,} removed, {difference.kept:,} unchanged"
    counts += changes_summary(inputs) if inputs else ""
    return Document(title, f"{plural(added.count, 'conflict')} added, {counts}", blocks)


def difference_as_json(difference: Difference, inputs: InputChanges | None) -> Json:
    added, removed = difference.added, difference.removed
    return {
        "old": {"grammar": removed.table.grammar.name, **summary_as_json(removed.table)},
        "new": {"grammar": added.table.grammar.name, **summary_as_json(added.table)},
        "summary": {"added": added.count, "removed": removed.count, "unchanged": difference.kept},
        "added": competing_as_json(added.competing, added.table.grammar),
        "removed": competing_as_json(removed.competing, removed.table.grammar),
        "added_words": [shared._asdict() for shared in added.words],
        "removed_words": [shared._asdict() for shared in removed.words],
        **explanations_as_json(difference.report),
        **({"inputs": changes_as_json(inputs)} if inputs else {}),
    }


def _row(name: str, table: Table) -> list[str]:
    summary = table.summary
    conflicts = (summary.shift_reduce, summary.reduce_reduce, summary.shift_shift)
    counts = (f"{count:,}" for count in (summary.rules, summary.states, *conflicts))
    return [name, METHOD_NAMES[table.method], *counts]
