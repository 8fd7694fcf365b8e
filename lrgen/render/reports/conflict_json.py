"""A conflict report as JSON."""

from __future__ import annotations

from lrgen.conflicts.model import (
    MARK,
    Conflict,
    ConflictReport,
    ExampleParse,
    Fix,
    PartialDerivation,
    fix_id,
)
from lrgen.grammar.model import Grammar, RuleId
from lrgen.lr.bison_numbers import bison_state_numbers
from lrgen.lr.table import Action
from lrgen.render.reports.conflicts import cause_counts, cell_count, settled_groups
from lrgen.render.reports.derivations import competing_actions
from lrgen.render.reports.rule_sources import rule_source
from lrgen.render.table.text import summary_as_json
from lrgen.render.text import Json


def report_as_json(report: ConflictReport, settled: bool) -> Json:
    table = report.table
    counts = {"cells": cell_count(report), "causes": cause_counts(report)}
    data: Json = {
        "grammar": table.grammar.name,
        "summary": summary_as_json(table) | counts,
        **explanations_as_json(report),
        "shared_words": [shared._asdict() for shared in table.shared_words()],
    }
    if settled:
        data["settled"] = [
            {"rule": rule_as_json(table.grammar, rule), "winner": w, "tokens": t, "states": s}
            for (rule, w), (t, s) in settled_groups(table).items()
        ]
    return data


def explanations_as_json(report: ConflictReport) -> Json:
    conflicts, grammar = report.conflicts, report.table.grammar
    index = {conflict.cell: i for i, conflict in enumerate(conflicts)}
    group_of = {c.cell: i for i, group in enumerate(report.groups) for c in group.conflicts}
    bison = bison_state_numbers(report.table) if conflicts else None
    return {
        "conflicts": [
            _conflict(c, grammar)
            | {"group": group_of[c.cell], "bison_state": bison[c.cell.state] if bison else None}
            for c in conflicts
        ],
        "groups": [
            {
                "title": group.title,
                "cause": group.cause,
                "explanation": group.explanation,
                "conflicts": [index[conflict.cell] for conflict in group.conflicts],
                "fixes": [_fix(fix, fix_id(number, i)) for i, fix in enumerate(group.fixes)],
                "why_no_fix": group.why_no_fix or None,
            }
            for number, group in enumerate(report.groups, 1)
        ],
        "omitted": report.omitted,
        "steps": report.steps,
        "budget": report.budget,
    }


def rule_as_json(grammar: Grammar, rule: RuleId) -> Json:
    span = grammar.rules[rule].span
    return {
        "number": rule,
        "text": grammar.rule_text(rule),
        "line": span.line if span else None,
        "source": rule_source(grammar, rule),
    }


def _fix(fix: Fix, name: str) -> Json:
    change: Json | None = None
    if fix.change:
        trees = {"before": fix.change.before, "after": fix.change.after}
        change = {"sentence": fix.change.sentence, "parser": "glr" if fix.change.by_glr else "lr"}
        change |= {when: tree and _derivation(tree) for when, tree in trees.items()}
    return {
        "id": name,
        "kind": fix.kind,
        "advice": fix.advice,
        "lines": fix.lines,
        "safe": fix.safe,
        "removes": dict(zip(("shift_reduce", "reduce_reduce"), fix.removes, strict=True)),
        "change": change,
        "note": fix.note or None,
        "edits": [edit._asdict() for edit in fix.edits],
    }


def _conflict(conflict: Conflict, grammar: Grammar) -> Json:
    cell, example = conflict.cell, conflict.example
    actions = competing_actions(cell)
    return {
        "state": cell.state,
        "token": cell.terminal,
        "kind": cell.conflict,
        "cause": conflict.cause,
        "actions": [_action(action, actions[0]) for action in actions],
        "rules": [rule_as_json(grammar, rule) for rule in conflict.rules],
        "example": {
            "ambiguous": example.ambiguous,
            "sentence": example.sentence,
            "position": example.position,
            "readings": [_parse(parse, actions[0]) for parse in example.parses],
        },
    }


def _action(action: Action, default: Action) -> Json:
    rule = action.number if action.kind == "reduce" else None
    return {"kind": action.kind, "rule": rule, "items": action.items, "default": action == default}


def _parse(parse: ExampleParse, default: Action) -> Json:
    return {
        "action": _action(parse.action, default),
        "sentence": parse.sentence,
        "position": parse.position,
        "derivation": _derivation(parse.derivation),
    }


def _derivation(derivation: PartialDerivation) -> list[Json]:
    """The nodes in preorder. JSON's writers and readers recurse, so they are not nested."""
    nodes: list[Json] = []
    todo: list[tuple[PartialDerivation, int | None]] = [(derivation, None)]
    while todo:
        part, parent = todo.pop()
        todo += ((child, len(nodes)) for child in reversed(part.children))
        node: Json = {"symbol": part.symbol, "parent": parent}
        if part is MARK:
            node["mark"] = True
        elif part.rule is None:
            node["words"] = part.words
        else:
            node["rule"] = part.rule
        nodes.append(node)
    return nodes
