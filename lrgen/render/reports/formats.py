"""The formats of `conflicts`, `compare` and `diff`, each with its renderer."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, TypeVar

from lrgen.base.diagnostics import input_name
from lrgen.base.errors import UsageError
from lrgen.compare.reports.comparison import Comparison
from lrgen.compare.reports.difference import GrammarDiff
from lrgen.compare.reports.explanation import ConflictExplanation
from lrgen.conflicts.mending import mend
from lrgen.render.document.blocks import Document
from lrgen.render.formats import Renderer, with_breaks
from lrgen.render.reports.conflict_json import report_as_json
from lrgen.render.reports.conflicts import conflicts_document
from lrgen.render.reports.diff import difference_as_json, difference_document
from lrgen.render.reports.encounters import add_tally_to_json, add_tally_to_sarif
from lrgen.render.reports.methods import methods_as_json, methods_document
from lrgen.render.reports.sarif import report_as_sarif
from lrgen.render.reports.strategies import strategies_document
from lrgen.render.reports.strategy_data import strategies_as_json, strategies_csv
from lrgen.render.text import Json, to_json

_R = TypeVar("_R")


def _as_json(data: Callable[[_R], Json]) -> Renderer[_R]:
    return lambda report: [to_json(data(report)), "\n"]


def _common(
    document: Callable[[_R, bool], Document], data: Callable[[_R], Json]
) -> dict[str, Renderer[_R]]:
    """`document` is told whether it is for a page."""
    return {
        "text": lambda report: document(report, False),
        "json": _as_json(data),
        "markdown": lambda report: document(report, False),
        "html": lambda report: document(report, True),
        "latex": lambda report: document(report, False),
    }


def _conflicts(report: ConflictExplanation, page: bool) -> Document:
    return conflicts_document(
        report._found, every=report._every, settled=report._settled, page=page, tally=report.inputs
    )


def _conflicts_json(report: ConflictExplanation) -> Json:
    data = report_as_json(report._found, report._settled)
    return add_tally_to_json(data, report.table.grammar, report.inputs)


def _conflicts_sarif(report: ConflictExplanation) -> Json:
    log = report_as_sarif(report._found, report._path)
    return add_tally_to_sarif(log, report.table.grammar, report.groups, report.inputs)


def _comparison(report: Comparison, page: bool) -> Document:
    if report._of_strategies is None:
        assert report._of_methods is not None
        return methods_document(report._of_methods, report._every)
    name_of = partial(input_name, by_line=report._by_line)
    return strategies_document(
        report._of_strategies, report._of_methods, name_of, report._every, page
    )


def _comparison_json(report: Comparison) -> Json:
    if report._of_strategies is None:
        assert report._of_methods is not None
        return methods_as_json(report._of_methods)
    return strategies_as_json(report._of_strategies, report._of_methods)


def _comparison_csv(report: Comparison) -> Iterator[str]:
    if report._of_strategies is None:
        raise UsageError.of("bad-argument", "CSV needs inputs to compare on")
    return with_breaks(strategies_csv(report._of_strategies))


def _diff(report: GrammarDiff, page: bool) -> Document:
    return difference_document(report._found, report.inputs, every=report._every, page=page)


def _diff_json(report: GrammarDiff) -> Json:
    return difference_as_json(report._found, report.inputs)


CONFLICT_FORMATS: dict[str, Renderer[ConflictExplanation]] = {
    **_common(_conflicts, _conflicts_json),
    "sarif": _as_json(_conflicts_sarif),
    "patch": lambda report: [mend(report._found).patch().decode("utf-8", "replace")],
}
COMPARISON_FORMATS: dict[str, Renderer[Comparison]] = {
    **_common(_comparison, _comparison_json),
    "csv": _comparison_csv,
}
DIFF_FORMATS = _common(_diff, _diff_json)

FORMATS: dict[type, Mapping[str, Renderer[Any]]] = {
    ConflictExplanation: CONFLICT_FORMATS,
    Comparison: COMPARISON_FORMATS,
    GrammarDiff: DIFF_FORMATS,
}
