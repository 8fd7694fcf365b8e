"""The answer to one query: a check of the grammar, a view, a view as a file, or a fixed text."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial

from lrgen.base.diagnostics import Diagnostic, in_file_order, plural
from lrgen.base.errors import Error, check_choice
from lrgen.conflicts.by_rule import conflicts_by_rule
from lrgen.grammar.lint import lint
from lrgen.lexing.lint import lint_lexer
from lrgen.lr.never_reduced import never_reduced_warnings
from lrgen.lr.precedence import useless_precedence
from lrgen.play.problems import failure, problems
from lrgen.play.requests import PlayQuery
from lrgen.play.stages import Stages
from lrgen.play.views import of_grammar, of_input
from lrgen.play.views.base import PlayView
from lrgen.render.table.text import summary_words
from lrgen.render.text import Json

_OF_INPUT: dict[str, Callable[[Stages], PlayView]] = {
    "tree": of_input.tree_view,
    "outline": of_input.outline_view,
    "tokens": of_input.tokens_view,
    "steps": of_input.steps_view,
}
_OF_GRAMMAR: dict[str, Callable[[Stages], PlayView]] = {
    "sets": of_grammar.sets_view,
    "items": of_grammar.items_view,
    "table": of_grammar.table_view,
    "automaton": of_grammar.automaton_view,
    "conflicts": of_grammar.conflicts_view,
}
VIEWS = (*_OF_INPUT, *_OF_GRAMMAR)
MOST_STARTS = 1000


def answer(stages: Stages, query: PlayQuery) -> Json:
    """An `lrgen.Error` becomes the answer's `failure`."""
    stages.take(query)
    if not query.view:
        return stages.kept("check", partial(_check_grammar, stages))
    reply: Json = {}
    try:
        check_choice("view", query.view, VIEWS)
        if query.fix:
            only = None if query.fix == "safe" else query.fix
            return {"fixed": stages.explanation.fixed_text(only)}
        if query.export:
            return {"file": _export(stages)}
        reply["input"] = _check_input(stages)
        view = _view(stages)
        return reply | view.shown | {"exports": list(view.exports)}
    except Error as error:
        return reply | {"failure": problems(error.diagnostics[:1])}


def _view(stages: Stages) -> PlayView:
    name = stages.query.view
    if name in _OF_INPUT:
        return _OF_INPUT[name](stages)
    return stages.kept((name, stages.query.number), partial(_OF_GRAMMAR[name], stages))


def _export(stages: Stages) -> Json:
    exports, query = _view(stages).exports, stages.query
    check_choice("format of this view", query.export, exports)
    stem = os.path.splitext(os.path.basename(stages.source.name))[0]
    return {"name": f"{stem}-{query.view}{query.export}", "text": exports[query.export]()}


def _check_grammar(stages: Stages) -> Json:
    """What `lrgen check` finds, and where each rule is written."""
    report: Json = {"rules": []}
    found: list[Diagnostic] = []
    source = None
    try:
        source = stages.source
        grammar = stages.grammar
        names = (grammar.symbols[number] for number in grammar.nonterminals)
        report["starts"] = [symbol.name for symbol in names if not symbol.helper][:MOST_STARTS]
        report["rules"] = [
            (span.start, span.end) if span and span.source == source else None
            for span in (rule.span for rule in grammar.rules)
        ]
        report["summary"] = plural(len(grammar.rules) - 1, "rule")
        found += lint(grammar)
        if stages.needs_table:
            table = stages.table
            report["summary"] = summary_words(table)
            report["conflicts"] = table.summary.shift_reduce + table.summary.reduce_reduce
            if grammar.policy.ordered:
                report["conflicts"] = len(conflicts_by_rule(table).conflicts)
            if not stages.query.ignore_precedence:
                found += useless_precedence(table.grammar, table.rulings)
                found += never_reduced_warnings(table)
            found += lint_lexer(table)
    except Error as error:
        report["problems"] = problems(error.diagnostics, source)
        first = next((d for d in error.diagnostics if d.severity == "error"), error.diagnostics[0])
        if first.span:
            place = f"{os.path.basename(first.span.source.name)}:{first.span.line}"
            return {"grammar": report} | failure(first.code, f"{place}: {first.message}")
        return {"grammar": report} | failure(first.code, first.message, first.hint)
    return {"grammar": report | {"problems": problems(in_file_order(found), source)}}


def _check_input(stages: Stages) -> Json:
    try:
        result = stages.result()
    except Error as error:
        return {"problems": problems(error.diagnostics, stages.input)}
    found = [*(each for error in result.errors for each in error.diagnostics), *result.warnings]
    if result.forest is None:
        summary = f"Rejected by {result.strategy}"
    else:
        verdict = "Repaired" if result.errors else "Accepted"
        counts = plural(result.tokens, "token")
        if not stages.grammar.policy.ordered:  # there the forest ignores precedence
            counts += f", {of_input.count_words(result.forest)}"
        summary = f"{verdict} by {result.strategy}: {counts}"
    return {"problems": problems(found, stages.input), "summary": summary}
