"""Gathering the conflicts that share a cause, and saying what that cause is."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal

from lrgen.base.diagnostics import listing
from lrgen.conflicts.model import Conflict, ConflictGroup
from lrgen.conflicts.sites import shifting_items
from lrgen.grammar.digraph import components
from lrgen.grammar.model import Rule
from lrgen.lr.table import Table

Shape = Literal["dangling", "operators", "shift/reduce", "reduce/reduce"]

_VERDICTS = {
    "ambiguity": "The grammar is ambiguous: some sentences allow both.",
    "merging": "The grammar is not at fault: what comes before always tells which, but {method} "
    "forgets it.",
    "lookahead": "This is no ambiguity: a later token always tells which, but the parser sees "
    "only the next.",
    "precedence": "Precedence has removed what would follow one of the two, so that one is a "
    "dead end.",
    "undecided": "The search found no sentence that allows both, and no proof that there is none.",
}


class ClassifiedConflict:
    """The rules of a conflict, and the familiar shape that they have, if any."""

    def __init__(self, table: Table, conflict: Conflict) -> None:
        grammar, items = table.grammar, table.automaton.items
        self.conflict = conflict
        self.terminal = grammar.ids[conflict.cell.terminal]
        cell_id = conflict.cell.state, self.terminal
        self.reducing: list[Rule] = [grammar.rules[rule] for rule in table.options(*cell_id)[1]]
        self.shifting = [
            (grammar.rules[items.rule[item]], items.dot(item))
            for item in shifting_items(table, *cell_id)
        ]
        self.shape: Shape = "shift/reduce" if self.shifting else "reduce/reduce"
        done = self.reducing[0]
        open_ended = done.rhs and not grammar.is_terminal(done.rhs[-1])
        if conflict.cause != "ambiguity" or len(self.reducing) > 1 or not open_ended:
            return
        # Dangling: after the shift the short rule is outermost, after the reduction a longer one.
        outer, longer = (grammar.rules[r.derivation.rule or 0] for r in conflict.example.parses)
        extends = longer.lhs == done.lhs and longer.rhs[:-1][: len(done.rhs)] == done.rhs
        if self.shifting and outer is done and extends:
            self.shape = "dangling"
        elif any(dot == 1 and rule.rhs[0] == rule.lhs == done.lhs for rule, dot in self.shifting):
            self.shape = "operators"

    def group_keys(self) -> Iterator[object]:
        """Keys for grouping: conflicts of one cause and shape that share a key are grouped."""
        yield from (rule.lhs for rule in self.reducing)
        if self.shape == "shift/reduce":
            yield frozenset((rule.number, dot) for rule, dot in self.shifting)


def group_conflicts(table: Table, conflicts: Sequence[Conflict]) -> list[ConflictGroup]:
    cases = [ClassifiedConflict(table, conflict) for conflict in conflicts]
    edges: list[list[int]] = [[] for _ in cases]
    first_with: dict[object, int] = {}
    for index, case in enumerate(cases):
        for key in case.group_keys():
            other = first_with.setdefault((case.conflict.cause, case.shape, key), index)
            edges[index].append(other)
            edges[other].append(index)
    parts = sorted(map(sorted, components(edges)), key=lambda part: (-len(part), part))
    return [_group(table, [cases[index] for index in part]) for part in parts]


def _group(table: Table, cases: list[ClassifiedConflict]) -> ConflictGroup:
    def clarity(case: ClassifiedConflict) -> tuple[int, int]:
        parses = case.conflict.example.parses
        return -len(parses), sum(len(parse.sentence) for parse in parses)

    best = min(cases, key=clarity)
    cases = [best, *(case for case in cases if case is not best)]
    title, explanation = _describe(table, cases)
    conflicts = tuple(case.conflict for case in cases)
    return ConflictGroup(best.conflict.cause, title, explanation, conflicts, ())


def _describe(table: Table, cases: list[ClassifiedConflict]) -> tuple[str, str]:
    best, names = cases[0], table.grammar.names
    said = dict.fromkeys(names[c.terminal] if c.terminal else "the end of input" for c in cases)
    token, tokens = next(iter(said)), listing(said, "or", most=3)
    done = best.reducing[0]
    lhs = names[done.lhs]
    left_sides = dict.fromkeys(names[rule.lhs] for case in cases for rule in case.reducing)
    if best.shape == "dangling":
        opener = names[done.rhs[0]] if table.grammar.is_terminal(done.rhs[0]) else lhs
        return f"dangling {tokens}", (
            f"The {token} part of {lhs} is optional. So when one {opener} sits directly inside "
            f"another and only one {token} follows, it can belong to the inner {opener} (shift) "
            "or to the outer one (reduce). The grammar allows both."
        )
    if best.shape == "operators":
        return f"operators of {lhs} without precedence", (
            f"After {table.grammar.rule_text(done.number)}, nothing says whether {token} takes "
            f"only the last {names[done.rhs[-1]]} as its operand (shift) or the whole {lhs} "
            "(reduce). The grammar allows both."
        )
    if best.shape == "reduce/reduce":
        names_said = listing(left_sides, "or", most=3)
        title = f"reduce to {names_said}" if len(left_sides) > 1 else f"two ways to end {lhs}"
        rules = (table.grammar.rule_text(rule.number) for rule in best.reducing)
        question = f"it has just read {listing(rules, 'or', most=2)}"
    else:
        ending = listing(left_sides, "or", most=2)
        other = f"shift {tokens}" if best.terminal else "accept"
        title = f"{'end' if done.rhs else 'empty'} {ending}, or {other}"
        here = f"{lhs} ends here" if done.rhs else f"an empty {lhs} stands here"
        rule, dot = best.shifting[0]
        goes_on = f"{token} {'continues' if dot else 'begins'} {names[rule.lhs]} (shift)"
        question = f"{here} (reduce) or {goes_on if best.terminal else 'all is done (accept)'}"
    verdict = _VERDICTS[best.conflict.cause].format(method=table.method.upper())
    return title, f"With {token} next, the parser cannot tell whether {question}. {verdict}"
