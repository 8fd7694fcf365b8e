"""A rule as the user wrote it, and where."""

from __future__ import annotations

import os

from lrgen.base.diagnostics import printable, text_at
from lrgen.conflicts.written import written_name
from lrgen.grammar.model import Grammar, RuleId
from lrgen.render.text import shorten

LONGEST_ALTERNATIVE = 120


def rule_location(grammar: Grammar, rule: RuleId) -> str:
    span = grammar.rules[rule].span
    if span is None:
        return f"rule {rule}"
    return f"{printable(os.path.basename(span.source.name))}:{span.line}"


def rule_source(grammar: Grammar, rule: RuleId) -> str | None:
    """The rule as the user wrote it, on one line. A saved table has no source."""
    span = grammar.rules[rule].span
    return " ".join(text_at(span).split()) if span else None


def alternative_words(grammar: Grammar, number: RuleId) -> str:
    """`stat, alternative 2: 'if' expr stat`, or where they are not numbered, `stat : IF stat`."""
    rule, name = grammar.rules[number], written_name(grammar, number)
    plain = grammar.rule_text(number).partition(" → ")[2]
    source = rule_source(grammar, number) or plain
    text = "ε" if source in (":", "|", "->") else shorten(source, LONGEST_ALTERNATIVE)
    if rule.origin and rule.shape.inline:
        return f"{shorten(grammar.names[rule.lhs], LONGEST_ALTERNATIVE)}, here and elsewhere"
    if rule.origin is None:
        return f"{name} : {text}"
    return f"{name}, alternative {rule.origin.alternative}: {text}"
