"""A group's title, which is the question that the parser cannot answer, and its explanation."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from lrgen.base.diagnostics import listing
from lrgen.conflicts.names import describe_symbol, display_rule
from lrgen.conflicts.shapes import ClassifiedConflict
from lrgen.grammar.mid_rule import is_mid_rule_action
from lrgen.grammar.model import Grammar, Rule, SymbolId
from lrgen.lr.table import Table

UNDECIDED = "The search found no sentence that allows both, and no proof that there is none."
_VERDICTS = {
    "ambiguity": "The grammar is ambiguous: some sentences allow both.",
    "merging": "The grammar is not at fault: what comes before always tells which, but {method} "
    "forgets it.",
    "lookahead": "This is not an ambiguity: a later token always tells which, but the parser sees "
    "only the next one.",
    "precedence": "Precedence has removed what would follow one of the two, so that one is a "
    "dead end.",
    "undecided": UNDECIDED,
}


def describe_group(table: Table, cases: Sequence[ClassifiedConflict]) -> tuple[str, str]:
    """The title and the explanation. The first conflict is the one whose example is shown."""
    grammar, best = table.grammar, cases[0]
    token, done = describe_symbol(grammar, best.terminal), best.reducing[0]
    tokens = _either(grammar, (case.terminal for case in cases), most=3)
    lhs = grammar.names[done.lhs]
    if best.shape == "dangling":
        opener = describe_symbol(grammar, done.rhs[0]) if grammar.is_terminal(done.rhs[0]) else lhs
        return f"Which {opener} takes the dangling {tokens}?", (
            f"The {token} part of {lhs} is optional. So when one {opener} sits directly inside "
            f"another and only one {token} follows, it can belong to the inner {opener} (shift) "
            "or to the outer one (reduce). The grammar allows both."
        )
    if best.shape == "operators":
        return f"How do the operators of {lhs} group?", (
            f"After {display_rule(grammar, done.number)}, nothing says whether {token} takes only "
            f"the last {lhs} as its operand (shift) or the whole {lhs} (reduce). The grammar "
            "allows both."
        )
    rules = [rule for case in cases for rule in case.reducing]
    if best.shifting:
        other = f"shift {tokens}" if best.terminal else "accept"
        title = f"{_reducing(grammar, rules)}, or {other}?"
        question = f"{_ending(grammar, done)} (reduce) or {_going_on(grammar, best)}"
    else:
        is_one = len({rule.lhs for rule in rules}) == 1
        title = f"Reduce {lhs} by which rule?" if is_one else f"{_reducing(grammar, rules)}?"
        question = _completing(grammar, best.reducing)
    verdict = _VERDICTS[best.conflict.cause].format(method=table.method.upper())
    explanation = f"With {token} next, the parser cannot tell whether {question}. {verdict}"
    if any(is_mid_rule_action(grammar, rule.lhs) for rule in best.reducing):
        explanation += " An action in the middle of a rule makes the parser choose that rule early."
    return title[0].upper() + title[1:], explanation


def _either(grammar: Grammar, symbols: Iterable[SymbolId], most: int) -> str:
    return listing((describe_symbol(grammar, s) for s in dict.fromkeys(symbols)), "or", most=most)


def _reducing(grammar: Grammar, rules: Sequence[Rule]) -> str:
    """`reduce a or b`, `reduce an empty a`, `run the action ...`, or some of each."""
    left_sides = dict.fromkeys(rule.lhs for rule in rules)
    actions = [symbol for symbol in left_sides if is_mid_rule_action(grammar, symbol)]
    others = [symbol for symbol in left_sides if symbol not in actions]
    parts = []
    if others:
        empty = "" if any(rule.rhs for rule in rules) else "an empty "
        parts.append(f"reduce {empty}{_either(grammar, others, most=2)}")
    if len(actions) == 1:
        parts.append(f"run {describe_symbol(grammar, actions[0])}")
    elif actions:
        parts.append(f"run one of {len(actions):,} mid-rule actions")
    return ", or ".join(parts)


def _ending(grammar: Grammar, rule: Rule) -> str:
    name = describe_symbol(grammar, rule.lhs)
    if is_mid_rule_action(grammar, rule.lhs):
        return f"{name} runs here"
    return f"{name} ends here" if rule.rhs else f"an empty {name} stands here"


def _completing(grammar: Grammar, rules: Sequence[Rule]) -> str:
    read = [display_rule(grammar, rule.number) for rule in rules if rule.rhs]
    parts = [f"it has just read {listing(read, 'or', most=2)}"] if read else []
    parts += (_ending(grammar, rule) for rule in rules if not rule.rhs)
    return listing(parts, "or", most=3)


def _going_on(grammar: Grammar, case: ClassifiedConflict) -> str:
    if not case.terminal:
        return "the input is complete (accept)"
    rule, dot = case.shifting[0]
    token = describe_symbol(grammar, case.terminal)
    return f"{token} {'continues' if dot else 'begins'} {grammar.names[rule.lhs]} (shift)"
