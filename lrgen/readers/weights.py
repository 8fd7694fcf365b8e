"""The `[0.3]` after an alternative, as `.pcfg` and `.lrg` files write it."""

from __future__ import annotations

import math
import re
from dataclasses import replace

from lrgen.base.diagnostics import Diagnostic, Span
from lrgen.grammar.model import Grammar, Rule, SymbolId
from lrgen.readers.builder import Builder

WEIGHT = r"\[[^\S\r\n]*[-+]?[0-9.][^\[\]\s]*[^\S\r\n]*\]"
"""What is meant as a weight, even if it is no number."""
TOLERANCE = 0.01  # NLTK's

_NUMBER = r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?"


def weight_of(builder: Builder, bracketed: str, span: Span) -> float:
    digits = bracketed[1:-1].strip()
    if re.fullmatch(_NUMBER, digits) and float(digits) <= 1:
        return float(digits)
    builder.error("bad-weight", f"the weight {digits} is not a number from 0 to 1", span)
    return 1.0


def with_sums_checked(grammar: Grammar) -> Grammar:
    """The grammar, with a warning for each symbol whose rules are no probability distribution."""
    rules_of: dict[SymbolId, list[Rule]] = {}
    for rule in grammar.rules[1:]:
        rules_of.setdefault(rule.lhs, []).append(rule)
    notes = []
    for symbol, rules in rules_of.items():
        total = math.fsum(1.0 if rule.weight is None else rule.weight for rule in rules)
        if abs(total - 1) >= TOLERANCE:
            message = f"the weights of '{grammar.names[symbol]}' sum to {total:.6g}, not 1"
            hint = "they are used as they stand"
            notes.append(Diagnostic("warning", "weight-sum", message, rules[0].span, hint))
    return replace(grammar, notes=(*grammar.notes, *notes))
