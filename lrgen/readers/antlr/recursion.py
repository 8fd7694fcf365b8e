"""Left-recursive rules, with the precedence that ANTLR gives their alternatives.

Alternative i of n, from 0, has precedence n - i. A *level* of the rule is a primary followed by a
loop of the operators that have at least that precedence. An operand on the right is the level just
above its operator's, or with `<assoc=right>` or after a prefix, the operator's own. That is
ambiguous on purpose, as it is in ANTLR: the loop is greedy, so the innermost takes the operator.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from lrgen.readers.antlr.model import Alternative, Element, RuleSpec


class LeveledAlternative(NamedTuple):
    number: int
    """From 1."""
    alternative: Alternative
    operands: dict[Element, str]
    """The nonterminal for each operand at either end."""


def levels_of(rule: RuleSpec) -> Iterator[tuple[str, list[LeveledAlternative]]]:
    """The rule's own name and each other level in use, with its alternatives in ANTLR's order."""
    name, count = rule.name.name, len(rule.alternatives)
    numbered = list(enumerate(rule.alternatives, 1))
    lefts = {n: left for n, a in numbered if (left := left_operand(name, a))}
    if not lefts:
        yield name, [LeveledAlternative(n, alternative, {}) for n, alternative in numbered]
        return
    rights = {n: right for n, a in numbered if (right := _right_operand(name, a))}
    numbered.sort(key=lambda pair: 0 if pair[0] not in lefts else 1 if pair[0] in rights else 2)

    # A level is known by the last alternative that it holds as an operator.
    def level_up_to(last: int) -> int:
        return max((number for number in lefts if number <= last), default=0)

    def name_of(level: int) -> str:
        return name if level == max(lefts) else f"{name}[{count + 1 - level}]"

    inner = {
        n: level_up_to(n - 1 if n in lefts and not _is_right_associative(a) else n)
        for n, a in numbered
        if n in rights
    }
    for level in sorted({max(lefts), *inner.values()}, reverse=True):
        alternatives = []
        for number, alternative in numbered:
            operands = {rights[number]: name_of(inner[number])} if number in rights else {}
            if number in lefts:
                operands[lefts[number]] = name_of(level)
            if number not in lefts or number <= level:
                alternatives.append(LeveledAlternative(number, alternative, operands))
        yield name_of(level), alternatives


def _is_operand(name: str, element: Element) -> bool:
    return element.kind == "rule" and element.text == name and not element.suffix


def left_operand(name: str, alternative: Alternative) -> Element | None:
    elements = alternative.elements
    return elements[0] if elements and _is_operand(name, elements[0]) else None


def _right_operand(name: str, alternative: Alternative) -> Element | None:
    """Only code may follow it."""
    rest = [e for e in alternative.elements[1:] if e.kind not in ("action", "predicate")]
    return rest[-1] if rest and _is_operand(name, rest[-1]) else None


def _is_right_associative(alternative: Alternative) -> bool:
    return "assoc" in alternative.options and alternative.options["assoc"].name == "right"
