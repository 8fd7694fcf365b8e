"""The three runtimes on the native engine, with the signatures of their Python twins."""

from __future__ import annotations

from array import array

from lrgen import native
from lrgen.lr.table import Table
from lrgen.runtime.outcome import Encounter, Outcome, Stats
from lrgen.runtime.shift_first import step_budget
from lrgen.trees.arena import Node, Records
from lrgen.trees.tokens import TokenList


def parse_lr(table: Table, tokens: TokenList) -> Outcome:
    return _outcome(native.engine.parse_lr(table.compiled, tokens.kinds, tokens.category_sets))


def parse_glr(table: Table, tokens: TokenList) -> Outcome:
    return _outcome(native.engine.parse_glr(table.compiled, tokens.kinds, tokens.category_sets))


def parse_shift_first(table: Table, tokens: TokenList, resolver: str) -> Outcome:
    arguments = (tokens.kinds, tokens.category_sets, resolver == "high", step_budget(tokens))
    return _outcome(native.engine.parse_shift_first(table.compiled, *arguments))


def preferred_tree(records: Records, root: Node) -> tuple[Records, Node]:
    assert isinstance(records, memoryview | array)
    tree, tree_root = native.engine.preferred_tree(records, root)
    return memoryview(tree), tree_root


def _outcome(raw: native.engine.Outcome) -> Outcome:
    return Outcome(
        memoryview(raw.take_records()),
        raw.root,
        raw.packed,
        raw.position,
        raw.expected,
        raw.endless,
        Stats(*raw.stats),
        {met[:2]: Encounter(*met) for met in raw.conflicts},
    )
