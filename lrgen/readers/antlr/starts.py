"""A `.g4` grammar names no start rule, since ANTLR's parser has a method for every rule."""

from __future__ import annotations

from collections.abc import Sequence

from lrgen.readers.antlr.model import RuleSpec
from lrgen.readers.builder import Builder

_MOST_CANDIDATES = 200


def choose_starts(builder: Builder, rules: Sequence[RuleSpec]) -> None:
    """Any rule that no other uses may be a start.

    The default is one with `EOF`, or else one that leads to the first rule, or else that rule.
    Of several, it is the one that reaches the most rules.
    """
    calls = {r.name.name: {e.text for e in r.elements() if e.kind == "rule"} for r in rules}
    used = {callee for name, callees in calls.items() for callee in callees if callee != name}
    first, roots = rules[0], [rule for rule in rules if rule.name.name not in used]

    def merit(rule: RuleSpec) -> tuple[bool, int]:
        has_end = any(e.kind == "token" and e.text == "EOF" for e in rule.elements())
        reached = _reached(calls, rule.name.name)
        return has_end, len(reached) if has_end or first.name.name in reached else 0

    start = max((first, *roots[:_MOST_CANDIDATES]), key=merit)
    builder.start = start.name
    builder.starts += [rule.name for rule in dict.fromkeys((start, *roots))]
    builder.guesses_starts = True


def _reached(calls: dict[str, set[str]], start: str) -> set[str]:
    seen, todo = {start}, [start]
    while todo:
        new = calls[todo.pop()] - seen
        seen |= new
        todo += new
    return seen
