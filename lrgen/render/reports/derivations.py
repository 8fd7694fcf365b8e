"""A conflict's example as blocks of a document: the sentence, and a tree for each action."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from lrgen.base.diagnostics import printable
from lrgen.conflicts.model import MARK, Conflict, ExampleParse, PartialDerivation
from lrgen.conflicts.names import (
    describe_symbol,
    display_name,
    display_rule,
    display_sentence,
)
from lrgen.grammar.mid_rule import is_mid_rule_action
from lrgen.grammar.model import Grammar
from lrgen.lr.table import Action, Cell
from lrgen.render.document.blocks import Block, Figure, Figures, MarkedSentence, Paragraph
from lrgen.render.tree.layout import LayoutNode

REACH = 30
"""The terminals shown on each side of the conflict."""


def competing_actions(cell: Cell) -> list[Action]:
    """The competing actions. LR takes the first: the shift, or else the earliest rule."""
    return [action for action in cell.actions if not action.removed]


def action_words(action: Action, token: str, grammar: Grammar | None = None) -> str:
    """With a grammar, tokens and mid-rule actions get the names that people know them by."""
    if action.kind != "reduce":
        name = display_name(grammar, token) if grammar else token
        return f"shift {name}" if action.kind == "shift" else "accept"
    if grammar is None or action.number is None:
        rule = action.items[0].removesuffix(" •")
        return f"reduce by {rule}{' ε' * rule.endswith(' →')}"
    if is_mid_rule_action(grammar, lhs := grammar.rules[action.number].lhs):
        return f"run {describe_symbol(grammar, lhs)}"
    return f"reduce by {display_rule(grammar, action.number)}"


def marked(sentence: Sequence[str], position: int, label: str = "") -> MarkedSentence:
    before, after = list(sentence[:position]), list(sentence[position:])
    if len(before) > REACH + 1:
        before[:-REACH] = [f"({len(before) - REACH:,} more)"]
    if len(after) > REACH + 1:
        after[REACH:] = [f"({len(after) - REACH:,} more)"]
    return MarkedSentence([*before, None, *after], label)


def example_blocks(conflict: Conflict, grammar: Grammar) -> Iterator[Block]:
    cell, example = conflict.cell, conflict.example
    actions = competing_actions(cell)

    def figure(parse: ExampleParse) -> Figure:
        default = " (LR's default)" * (parse.action == actions[0])
        caption = action_words(parse.action, cell.terminal, grammar) + default
        own = marked(display_sentence(grammar, parse.sentence), parse.position, "Input")
        tree = derivation_tree(parse.derivation, grammar)
        return Figure(caption[0].upper() + caption[1:], tree, None if one else own)

    one = example.ambiguous or not example.parses
    if one:
        label = "Ambiguous input" if example.ambiguous else "Input that leads here"
        yield marked(display_sentence(grammar, example.sentence), example.position, label)
    if example.parses:
        yield Figures(list(map(figure, example.parses)))
    shown = [parse.action for parse in example.parses]
    others = [
        action_words(action, cell.terminal, grammar) + " (LR's default)" * (action == actions[0])
        for action in actions
        if action not in shown
    ]
    if others:
        label = "Also in this cell" if len(shown) > 1 else "No example for"
        if conflict.cause == "merging" and [action.kind for action in shown] == ["shift"]:
            label = "Never right here"  # every prefix allows the shift, and none allows both
        yield Paragraph("; ".join(others), label)


def derivation_tree(derivation: PartialDerivation, grammar: Grammar) -> LayoutNode:
    """The node that holds the mark is highlighted. A chain of unit rules becomes one node."""
    top = LayoutNode("", "phrase")
    todo = [(derivation, top)]
    while todo:
        part, node = todo.pop()
        chain = [part.symbol]
        while len(part.children) == 1 and _is_unmarked_node(part.children[0]):
            part = part.children[0]
            chain.append(part.symbol)
        if len(chain) > 2:
            chain[1:-1] = ["..."]
        node.label = printable(" → ".join(display_sentence(grammar, chain)))
        if part.rule is None:
            symbol = grammar.ids.get(part.symbol)
            is_word = symbol is None or grammar.is_terminal(symbol)
            node.role = "mark" if part is MARK else "word" if is_word else "category"
            continue
        node.role = "focus" if MARK in part.children else "phrase"
        node.children = [LayoutNode("", "phrase") for _ in part.children]
        todo += zip(part.children, node.children, strict=True)
        if all(child is MARK for child in part.children):
            node.children.insert(0, LayoutNode("ε", "empty"))
    return top


def _is_unmarked_node(part: PartialDerivation) -> bool:
    return part.rule is not None and MARK not in part.children
