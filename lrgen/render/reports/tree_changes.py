"""What `lrgen diff` says of the inputs whose trees changed, as blocks and as JSON."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator

from lrgen.base.diagnostics import plural, printable, text_at
from lrgen.compare.trees import CHANGE_KINDS, InputChanges, TreeChange
from lrgen.render.document.blocks import Block, Figure, Figures, Paragraph, Section, first_entries
from lrgen.render.reports.encounters import (
    MOST_LISTED,
    brief_grid,
    marked_line,
    rejected_as_json,
    rejected_section,
)
from lrgen.render.text import ELLIPSIS, Json, error_as_json, short_words, shorten
from lrgen.render.tree.layout import LayoutNode, abridged
from lrgen.trees.tree import Tree

MOST_RELABELLED = 3
"""One renaming shows in nearly every input."""
MOST_NODES = 6
"""The nodes of a drawn tree whose children are shown."""

_TITLES = {
    "rejected": "Newly rejected",
    "regrouped": "Grouped differently",
    "accepted": "Newly accepted",
    "relabelled": "Grouped as before, by other rules",
}
_ONLY = {"lr": "only for LR with its defaults", "auto": "only for lrgen parse"}
_UNDER = {"lr": " under LR with its defaults", "auto": " under lrgen parse"}


def changes_summary(inputs: InputChanges) -> str:
    under = _UNDER[inputs.strategies[0]] * (len(inputs.strategies) == 1)
    rejected = f", {len(inputs.rejected):,} rejected by both" * bool(inputs.rejected)
    return f"; {inputs.changed:,} of {plural(inputs.count, 'input')} changed{under}{rejected}"


def change_sections(inputs: InputChanges, every: bool) -> Iterator[Section]:
    for kind in CHANGE_KINDS:
        changes = [change for change in inputs.changes if change.kind == kind]
        most = MOST_RELABELLED if kind == "relabelled" else MOST_LISTED
        blocks = first_entries(changes, None if every else most, lambda c: _change(c, inputs))
        if count := len({id(change.span.source) for change in changes}):
            yield Section(_TITLES[kind], blocks, note=plural(count, "input"))
    if inputs.rejected:
        yield rejected_section("Rejected by both", inputs.rejected, every)
    if inputs.too_large:
        reason = "its forest is too large (see --max-forest-nodes)"
        rows = [(f"{source.name}:{source.first_line}", reason) for source in inputs.too_large]
        note = plural(len(rows), "input")
        yield Section("Not compared for lrgen parse", [brief_grid(rows, every)], note=note)


def changes_as_json(inputs: InputChanges) -> Json:
    return {
        "count": inputs.count,
        "changed": inputs.changed,
        "strategies": inputs.strategies,
        "changes": list(map(_change_as_json, inputs.changes)),
        "rejected": rejected_as_json(inputs.rejected),
        "too_large": [{"input": s.name, "line": s.first_line} for s in inputs.too_large],
    }


def _change_as_json(change: TreeChange) -> Json:
    span = change.span
    return {
        "kind": change.kind,
        "strategies": change.strategies,
        "input": span.source.name,
        "line": span.line,
        "column": span.column,
        "text": text_at(span),
        "old": change.old and change.old.sexpr(),
        "new": change.new and change.new.sexpr(),
        "error": change.error and error_as_json(change.error),
    }


def _change(change: TreeChange, inputs: InputChanges) -> Iterator[Block]:
    span, text = change.span, change.span.source.text
    label = printable(str(span))
    if change.strategies != inputs.strategies:
        label += f" ({_ONLY[change.strategies[0]]})"
    if change.old and change.new:
        yield Paragraph(short_words(text_at(span), 80) or "ε", label)
        before = Figure("Before", _drawn(change.old, change.new, text))
        yield Figures([before, Figure("After", _drawn(change.new, change.old, text))])
    elif change.error:
        yield marked_line(span, label)
        when = "Before" if change.kind == "accepted" else "Now"
        yield Paragraph(shorten(change.error.diagnostics[0].message, 200), when)


def _drawn(tree: Tree, other: Tree, text: str) -> LayoutNode:
    """A node that the other tree has too stands over its text. The others are spelt out."""
    extents = {(node.start, node.end) for node in other.walk()}
    named = {(node.symbol, node.start, node.end) for node in other.walk()}
    root = LayoutNode(printable(tree.symbol), "phrase")
    todo, spelt = deque([(tree, root)]), 0
    while todo:
        part, node = todo.popleft()
        extent = part.start, part.end
        if part.start < part.end and (part.symbol, *extent) not in named:
            node.role = "focus"
        is_open = (
            extent == (tree.start, tree.end) or extent not in extents or part.start == part.end
        )
        if not (is_open and part.parts and spelt < MOST_NODES):
            words = short_words(text[part.start : part.end], 24)
            node.children = [LayoutNode(words, "word") if words else LayoutNode("ε", "empty")]
            continue
        spelt += 1
        for child in abridged(part.parts):
            if isinstance(child, Tree):
                node.children.append(LayoutNode(printable(child.symbol), "phrase"))
                todo.append((child, node.children[-1]))
            else:
                words = ELLIPSIS if child is None else shorten(child.text, 24) or child.symbol
                node.children.append(LayoutNode(words, "word"))
    return root
