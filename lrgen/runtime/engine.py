"""The three runtimes on the native engine.

With `tally`, GLR and shift-first count the conflicts that they meet, as their twins always do.
"""

from __future__ import annotations

from lrgen import native
from lrgen.lr.table import Table
from lrgen.runtime.outcome import Encounter, Outcome, Stats
from lrgen.runtime.shift_first import step_budget
from lrgen.trees.arena import Node, Records
from lrgen.trees.tokens import TokenList


def parse_lr(table: Table, tokens: TokenList) -> Outcome:
    return _outcome(native.engine.parse_lr(table.compiled, tokens.kinds, tokens.category_sets))


def parse_glr(table: Table, tokens: TokenList, tally: bool = False) -> Outcome:
    arguments = (tokens.kinds, tokens.category_sets, tally)
    return _outcome(native.engine.parse_glr(table.compiled, *arguments))


def parse_shift_first(
    table: Table, tokens: TokenList, resolver: str, tally: bool = False
) -> Outcome:
    arguments = (tokens.kinds, tokens.category_sets, resolver == "high", step_budget(tokens), tally)
    return _outcome(native.engine.parse_shift_first(table.compiled, *arguments))


def preferred_tree(records: Records, root: Node) -> tuple[Records, Node]:
    assert isinstance(records, memoryview)
    return native.engine.preferred_tree(records, root)


def _outcome(raw: native.engine.RawOutcome) -> Outcome:
    conflicts = {met[:2]: Encounter(*met) for met in raw[7]}
    return Outcome(*raw[:6], Stats(*raw[6]), conflicts)
