"""The warning for a tree that holds what a resolver vetoed."""

from __future__ import annotations

from collections.abc import Iterator

from lrgen.base.diagnostics import Diagnostic, Span, plural
from lrgen.grammar.model import Grammar
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.shift_first.guide import Constituent
from lrgen.trees.arena import RULE, children_of, end_of, postorder, start_of
from lrgen.trees.tokens import TokenList

_HOW_TO_REJECT = "to reject such an input, raise decision.error(...) in the resolver"


def overruled_vetoes(
    grammar: Grammar, tokens: TokenList, outcome: Outcome
) -> tuple[Diagnostic, ...]:
    """It shows the first. Of those that the run tried, some may not be in its tree."""
    used = set(outcome.overruled).intersection(_constituents(grammar, outcome))
    if not used:
        return ()
    rule, start, end = min(used, key=lambda made: made[::-1])
    if rule < 0:
        what = f"taking this word as {grammar.names[~rule]}"
    else:
        what = f"rule {rule} ({grammar.rule_text(rule)}) here"
    message = f"the resolver vetoed {what}, but no reading without a veto was found"
    if more := len(used) - 1:
        message += f"; the tree has {plural(more, 'more vetoed choice')}"
    first = tokens.span(start)
    span = Span(tokens.source, first.start, tokens.ends[end - 1] if start < end else first.start)
    return (Diagnostic("warning", "veto-overruled", message, span, _HOW_TO_REJECT),)


def _constituents(grammar: Grammar, outcome: Outcome) -> Iterator[Constituent]:
    records = outcome.records
    for node in postorder(records, outcome.root)[0]:
        rule = grammar.rules[records[node + RULE]]
        yield rule.number, start_of(records, node), end_of(records, node)
        for symbol, child in zip(rule.rhs, children_of(records, node), strict=True):
            if child < 0:
                yield ~symbol, ~child, ~child + 1
