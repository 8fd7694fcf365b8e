"""The views of the grammar: sets, items, table, automaton and conflicts. No input changes them."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from functools import partial

from lrgen.conflicts.model import ConflictGroup, Fix
from lrgen.grammar.model import Grammar
from lrgen.lr.store.writer import dump_table
from lrgen.lr.table import METHODS
from lrgen.play.stages import Stages
from lrgen.play.views.base import Exports, PlayView, as_format, counter, document_exports
from lrgen.render.document.blocks import Block, Document, Paragraph, Section
from lrgen.render.reports.conflicts import conflicts_document
from lrgen.render.scene.graphviz import lay_out
from lrgen.render.table.automaton_dot import around_dot, automaton_dot
from lrgen.render.table.formats import TableParts
from lrgen.render.table.grid import table_csv
from lrgen.render.table.report import table_document
from lrgen.render.text import Json

MOST_LISTED_STATES = 150
MOST_DRAWN_STATES = 40
"""A larger table is shown a state at a time."""


def sets_view(stages: Stages) -> PlayView:
    return _of_document(TableParts(stages.grammar, with_sets=True).document())


def items_view(stages: Stages) -> PlayView:
    state, field = _chosen_state(stages, "State", MOST_LISTED_STATES)
    parts = TableParts(stages.grammar, False, stages.table, state, stages.settings.backend)
    view = _of_document(parts.document(), without=("Table", "Conflicts"))
    return PlayView(view.shown | field, view.exports)


def table_view(stages: Stages) -> PlayView:
    table = stages.table
    view = _of_document(table_document(table))
    data: Exports = {
        ".csv": lambda: "".join(f"{line}\n" for line in table_csv(table)),
        ".json": partial(dump_table, table),
    }
    return PlayView(view.shown, {**view.exports, **data})


def automaton_view(stages: Stages) -> PlayView:
    state, field = _chosen_state(stages, "Around state", MOST_DRAWN_STATES)
    dot = automaton_dot(stages.table) if state is None else around_dot(stages.table, state, 1)
    svg = lay_out(dot, "svg").decode("utf-8", "replace")
    return PlayView({"svg": svg, **field}, {".svg": lambda: svg, ".dot": lambda: dot})


def conflicts_view(stages: Stages) -> PlayView:
    """The buttons take the place of the report's advice on how to apply a fix."""
    report = stages.explanation
    settled = bool(report.table.rulings)
    whole = conflicts_document(report._found, every=False, settled=settled, page=True)
    blocks = [b for b in whole.blocks if not (isinstance(b, Paragraph) and b.label == "Next")]
    fixes = [
        {"id": name, "safe": fix.safe, "method": _method_of(fix)}
        for name, fix in report.fixes.items()
        if fix.edits or _method_of(fix)
    ]
    shown: Json = {
        "html": as_format(replace(whole, blocks=blocks), "html"),
        "fixes": fixes,
        "samples": [_sample(report.table.grammar, group) for group in report.groups],
    }
    formats = {".html": "html", ".md": "markdown", ".txt": "text", ".json": "json"}
    return PlayView(shown, {suffix: partial(report.render, f) for suffix, f in formats.items()})


def _of_document(document: Document, without: Collection[str] = ()) -> PlayView:
    """The rules come last, since the grammar is in sight. An export has the whole document."""
    blocks = [block for block in document.blocks if _title(block) not in without]
    blocks.sort(key=lambda block: _title(block) == "Rules")
    shown = as_format(replace(document, summary="", blocks=blocks), "html")
    return PlayView({"html": shown}, document_exports(document))


def _title(block: Block) -> str:
    return block.title if isinstance(block, Section) else ""


def _chosen_state(stages: Stages, label: str, most: int) -> tuple[int | None, Json]:
    """None for all the states."""
    count, number = len(stages.table.states), stages.query.number
    field: Json = {"counter": counter(label, 0, count, "all" if count <= most else "0")}
    if not number:
        return None if count <= most else 0, field
    return min(number, count) - 1, field


def _method_of(fix: Fix) -> str:
    """The method that a fix advises, if it is an option and not an edit."""
    words = " ".join(fix.lines).split() if fix.kind == "method" and not fix.edits else []
    return next((word for word in words if word in METHODS), "")


def _sample(grammar: Grammar, group: ConflictGroup) -> str | None:
    """The group's example as an input, if each of its terminals has a spelling."""
    example = group.conflicts[0].example
    symbols = [grammar.symbols[grammar.ids[name]] for name in example.sentence]
    if not (example.parses and symbols and all(symbol.literals for symbol in symbols)):
        return None
    return " ".join(symbol.literals[0] for symbol in symbols)
