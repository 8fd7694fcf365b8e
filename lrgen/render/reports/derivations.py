"""A conflict's example as blocks of a document: the sentence, and a tree for each action."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from lrgen.base.diagnostics import printable
from lrgen.conflicts.model import MARK, Conflict, Derivation, Reading
from lrgen.grammar.model import Grammar
from lrgen.lr.table import Action, Cell
from lrgen.render.document.blocks import Block, Figure, Figures, Paragraph, Sentence
from lrgen.render.tree.layout import Node

REACH = 30
"""The terminals shown on each side of the conflict."""


def standing(cell: Cell) -> list[Action]:
    """The competing actions. LR takes the first: the shift, or else the earliest rule."""
    return [action for action in cell.actions if not action.removed]


def action_words(action: Action, token: str) -> str:
    if action.kind == "reduce":
        rule = action.items[0].removesuffix(" •")
        return f"reduce by {rule}{' ε' * rule.endswith(' →')}"
    return f"shift {token}" if action.kind == "shift" else "accept"


def marked(sentence: Sequence[str], position: int, label: str = "") -> Sentence:
    before, after = list(sentence[:position]), list(sentence[position:])
    if len(before) > REACH + 1:
        before[:-REACH] = [f"({len(before) - REACH:,} more)"]
    if len(after) > REACH + 1:
        after[REACH:] = [f"({len(after) - REACH:,} more)"]
    return Sentence([*before, None, *after], label)


def example_blocks(conflict: Conflict, grammar: Grammar) -> Iterator[Block]:
    cell, example = conflict.cell, conflict.example
    actions = standing(cell)

    def figure(reading: Reading) -> Figure:
        default = " (LR's default)" * (reading.action == actions[0])
        caption = action_words(reading.action, cell.terminal) + default
        own = marked(reading.sentence, reading.position, "Input")
        tree = derivation_tree(reading.derivation, grammar)
        return Figure(caption[0].upper() + caption[1:], tree, None if one else own)

    one = example.ambiguous or not example.readings
    if one:
        label = "Ambiguous input" if example.ambiguous else "Input that leads here"
        yield marked(example.sentence, example.position, label)
    if example.readings:
        yield Figures(list(map(figure, example.readings)))
    shown = [reading.action for reading in example.readings]
    others = [
        action_words(action, cell.terminal) + " (LR's default)" * (action == actions[0])
        for action in actions
        if action not in shown
    ]
    if others:
        label = "Also in this cell" if len(shown) > 1 else "No example for"
        yield Paragraph("; ".join(others), label)


def derivation_tree(derivation: Derivation, grammar: Grammar) -> Node:
    """The phrase that holds the mark is the focus. A chain of unit rules is one node."""
    top = Node("", "phrase")
    todo = [(derivation, top)]
    while todo:
        part, node = todo.pop()
        chain = [part.symbol]
        while len(part.children) == 1 and _is_plain_phrase(part.children[0]):
            part = part.children[0]
            chain.append(part.symbol)
        if len(chain) > 2:
            chain[1:-1] = ["..."]
        node.label = printable(" → ".join(chain))
        if part.rule is None:
            symbol = grammar.ids.get(part.symbol)
            is_word = symbol is None or grammar.is_terminal(symbol)
            node.role = "mark" if part is MARK else "word" if is_word else "category"
            continue
        node.role = "focus" if MARK in part.children else "phrase"
        node.children = [Node("", "phrase") for _ in part.children]
        todo += zip(part.children, node.children, strict=True)
        if all(child is MARK for child in part.children):
            node.children.insert(0, Node("ε", "empty"))
    return top


def _is_plain_phrase(part: Derivation) -> bool:
    return part.rule is not None and MARK not in part.children
