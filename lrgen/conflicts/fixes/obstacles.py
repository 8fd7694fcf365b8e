"""Why a group has no fix, and what rewriting would help."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from lrgen.base.diagnostics import listing
from lrgen.conflicts.fixes.judging import TableJudge
from lrgen.conflicts.model import Cause
from lrgen.conflicts.names import display_rule
from lrgen.conflicts.sites import CellId
from lrgen.grammar.mid_rule import is_mid_rule_action
from lrgen.grammar.model import RuleId

_POSTPONE = (
    "Write {names} out in the rules that use {them}, so that the parser chooses only after the "
    "token that tells the two apart; or parse by GLR."
)
_BY_CAUSE = {
    "lookahead": "Each action is right for some sentences, so precedence would lose the others. "
    + _POSTPONE,
    "undecided": "Each action may be the only right one for some sentences, so precedence could "
    "lose those. " + _POSTPONE,
    "precedence": "The grammar's precedence leads to the dead end. Look with --settled at what it "
    "decides for the tokens after {names}, or remove the alternative that cannot be completed.",
    "merging": "No table method that fits the limits removes it. " + _POSTPONE,
}


def why_no_fix(
    judge: TableJudge, cause: Cause, cells: Sequence[CellId], dead: Collection[RuleId]
) -> str:
    """`dead` holds the rules that the proposals would have left unreachable."""
    grammar, written = judge.table.grammar, judge.written
    rules = sorted({rule for cell in cells for rule in judge.cells[cell].rules})
    owners = dict.fromkeys(grammar.names[grammar.rules[rule].lhs] for rule in rules)
    names, them = listing(owners, most=3), "it" if len(owners) == 1 else "them"
    if any(is_mid_rule_action(grammar, grammar.rules[rule].lhs) for rule in rules):
        return (
            "A mid-rule action forces the parser to choose before it, and cannot take a %prec. "
            "Move the action past the token that tells the alternatives apart, or start both "
            "alternatives with one empty rule that holds it."
        )
    if cause != "ambiguity":
        return _BY_CAUSE[cause].format(names=names, them=them)
    if not any(judge.cells[cell].shifts for cell in cells):
        return (
            "Precedence cannot choose between two reductions; LR takes the earlier rule. Let only "
            f"one rule of {names} derive the text that they share, and tell the cases apart after "
            "the parse. Under GLR, %dprec chooses."
        )
    split = f"Split {names} so that the form which this token cannot follow is a rule of its own"
    if written.notation.layout is None:
        return f"This format has no precedence declarations. {split}."
    if judge.ignores_precedence:
        return "The table was built without the grammar's own precedence, which may settle it."
    if dead:
        lost = listing((display_rule(grammar, rule) for rule in sorted(dead)), "or", most=2)
        return (
            f"With precedence to settle it, the parser would never reduce by {lost}. Remove the "
            "alternative that the others already cover, or give it a token of its own."
        )
    if not all(map(written.can_mark, rules)):
        return (
            f"The repetition {names} cannot take a %prec. Write it as a rule of its own, or put "
            "a separator or a closing token after it."
        )
    if not all(terminal for _, terminal in cells):
        return f"The end of input has no precedence. Remove the cycle through {names}."
    return f"Precedence that settled it would overturn other decisions. {split}."
