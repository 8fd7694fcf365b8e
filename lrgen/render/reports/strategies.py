"""The strategies compared, for people."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import TypeVar

from lrgen.base.diagnostics import Source, listing, plural
from lrgen.compare.filters import FilterRow
from lrgen.compare.methods import MethodComparison
from lrgen.compare.strategies import Bracket, MetConflict, ParseWork, StrategyComparison, Trial
from lrgen.lr.table import Table
from lrgen.render.document.blocks import (
    Block,
    Document,
    Figure,
    Figures,
    Grid,
    Paragraph,
    Plots,
    Section,
    first_entries,
)
from lrgen.render.document.plot import scatter
from lrgen.render.reports.differing_trees import DifferingParts
from lrgen.render.reports.methods import method_blocks
from lrgen.render.reports.rule_sources import rule_location
from lrgen.render.reports.strategy_data import shifts_of
from lrgen.render.table.text import METHOD_NAMES, file_name
from lrgen.render.text import short_words

MOST_INPUTS = 20
MOST_ENTRIES = 10
MOST_DETAILS = 3

T = TypeVar("T")

_NAMES = {"lr": "LR", "glr": "GLR"}
_FILTER_NAMES = {"none": "No filter", "lc": "LC", "la": "LA", "lc-la": "LC/LA"}
_FIGURES = ("Trees", "Steps", "Nodes", "δ-shifts", "Decisions", "Back-ups", "Hand-overs", "ms")
_FINISHES = {"alone": "alone", "backed-up": "after backing up", "handed-over": "by handing over"}


def strategies_document(
    comparison: StrategyComparison,
    methods: MethodComparison | None,
    name_of: Callable[[Source], str],
    every: bool,
    page: bool,
) -> Document:
    """A `page` has plots, and draws the trees that differ."""
    report, table = _StrategySections(comparison, name_of, every), comparison.table
    blocks: list[Block] = []
    basis = f"the {comparison.backend} backend"
    if table:
        method, states = METHOD_NAMES[table.method], plural(table.summary.states, "state")
        skipped = Paragraph(f"Skipped, since the {method} table has {states} (see --all).")
        blocks.append(Section("Table methods", method_blocks(methods) if methods else [skipped]))
        basis = f"the {method} table and {basis}"
    blocks.append(Section("Totals", list(report.totals())))
    if comparison.filters:
        blocks.append(Section("Chart filters", [_filter_grid(comparison.filters)]))
    if page and len({trial.tokens for trial in comparison.trials if trial.trees}) > 1:
        blocks.append(Section("Against input length", [report.plots()], note="accepted inputs"))
    differing = [trial for trial in comparison.trials if trial.differs]
    if differing:
        listed = report.listed(differing, MOST_ENTRIES, report.drawn if page else report.difference)
        blocks.append(Section("Differences", listed, note=plural(len(differing), "input")))
    if table and comparison.conflicts:
        listed = report.listed(comparison.conflicts, MOST_ENTRIES, partial(report.conflict, table))
        note = f"{len(comparison.conflicts):,}, the most often met first"
        blocks.append(Section("Conflicts met", listed, note=note))
    if len(comparison.trials) > 1 or any(not trial.trees for trial in comparison.trials):
        listed = report.listed(comparison.trials, MOST_INPUTS, report.trial)
        blocks.append(Section("Each input", listed))
    about = f"{plural(len(comparison.trials), 'input')} on {basis}"
    if table:
        about += f"; the strategies differ on {len(differing) or 'none'}"
    return Document(file_name(comparison.grammar), about, blocks)


def _filter_grid(filters: Sequence[FilterRow]) -> Grid:
    rows = []
    for name, default, (arcs, memory, seconds), relative in filters:
        figures = (f"{arcs:,}", f"{memory:,}", f"{seconds * 1000:,.3f}")
        shares = ("-" if share is None else f"{share:.0%}" for share in relative)
        cells = chain.from_iterable(zip(figures, shares, strict=True))
        rows.append([_FILTER_NAMES[name] + " (default)" * default, *cells])
    head = ("Filter", "Active arcs", "Relative", "Memory (bytes)", "Relative", "Time (ms)")
    return Grid(rows, (*head, "Relative"), numeric=True)


class _StrategySections:
    def __init__(
        self, comparison: StrategyComparison, name_of: Callable[[Source], str], every: bool
    ) -> None:
        self.comparison, self.name_of, self.every = comparison, name_of, every

    def listed(
        self, entries: Sequence[T], most: int, describe: Callable[[T], list[Block]]
    ) -> list[Block]:
        return first_entries(entries, None if self.every else most, describe)

    def brief(self, rows: list[tuple[str, str]]) -> list[tuple[str, str]]:
        if self.every or len(rows) <= MOST_DETAILS + 1:
            return rows
        return [*rows[:MOST_DETAILS], ("", f"... and {len(rows) - MOST_DETAILS:,} more")]

    def totals(self) -> Iterator[Block]:
        totals = self.comparison.totals
        columns = [[f"{total.accepted:,}", *_figures(total.work)] for total in totals]
        labels = ("Accepted", *_FIGURES[:-1], "Time (ms)")
        head = ["Strategy", *(_name(total.strategy) for total in totals)]
        yield Grid(list(zip(labels, *columns, strict=True)), head, numeric=True)
        if self.comparison.left_out:
            yield Paragraph(f"{self.comparison.left_out}.", "Left out")
        if self.comparison.filters and self.comparison.grammar.precedences:
            yield Paragraph("a chart keeps the readings that it would remove.", "Precedence")
        for total in totals:
            if total.finished and total.accepted:
                shares = (
                    f"{count:,} {_FINISHES[way]} ({count / total.accepted:.0%})"
                    for way, count in total.finished.items()
                )
                yield Paragraph(f"{listing(shares)}.", f"How {_name(total.strategy)} finished")

    def plots(self) -> Plots:
        """Times are not plotted: that of one short run is mostly noise."""

        def points(figure: str) -> dict[str, list[tuple[int, float]]]:
            return {
                _name(total.strategy): [
                    (trial.tokens, getattr(trial.runs[index].work, figure))
                    for trial in self.comparison.trials
                    if trial.runs[index].error is None
                ]
                for index, total in enumerate(self.comparison.totals)
            }

        return Plots([scatter(name, points(name.lower())) for name in ("Steps", "Nodes", "Trees")])

    def heading(self, trial: Trial) -> Paragraph:
        label = f"{self.name_of(trial.source)} ({plural(trial.tokens, 'token')})"
        return Paragraph(short_words(trial.source.text, 160) or "ε", label)

    def difference(self, trial: Trial) -> list[Block]:
        rows = _rejections(trial)
        for strategies, brackets in trial.trees:
            names = ", ".join(map(_name, strategies))
            nodes = [_bracket_text(trial.source, bracket) for bracket in brackets] or ["accepted"]
            rows += self.brief([(names * (i == 0), text) for i, text in enumerate(nodes)])
        return [self.heading(trial), Grid(rows)]

    def drawn(self, trial: Trial) -> list[Block]:
        if len(trial.trees) < 2:
            return self.difference(trial)
        words = partial(_words_between, trial.source, most=24)
        parts = DifferingParts(trial.trees, self.comparison.grammar, words)
        if not parts.extents:  # the trees' roots cover different text
            return self.difference(trial)
        names = [listing(map(_name, tree.strategies)) for tree in trial.trees]

        def figures(extent: tuple[int, int]) -> list[Block]:
            return [Figures(list(map(Figure, names, parts.drawings(extent))))]

        rejections = [Grid(rows)] if (rows := _rejections(trial)) else []
        return [
            self.heading(trial),
            *rejections,
            *self.listed(parts.extents, MOST_DETAILS, figures),
        ]

    def conflict(self, table: Table, conflict: MetConflict) -> list[Block]:
        grammar = table.grammar
        tokens = listing((grammar.names[token] for token in conflict.tokens), "or", most=6)
        on_table = (total.strategy for total in self.comparison.totals if total.strategy != "chart")
        times = (f"{_name(strategy)} {conflict.times[strategy]:,}" for strategy in on_table)
        about = (
            f"{conflict.kind} on {tokens} in state {conflict.state}, "
            f"in {plural(conflict.inputs, 'input')} ({', '.join(times)})"
        )
        rules = [
            (rule_location(grammar, r), f"reduce {grammar.rule_text(r)}") for r in conflict.rules
        ]
        shifts = [("", f"shift  {item}") for item in shifts_of(table, conflict)]
        heading = Paragraph(about, plural(conflict.times.total(), "time"))
        return [heading, Grid(self.brief(rules) + self.brief(shifts))] if rules else [heading]

    def trial(self, trial: Trial) -> list[Block]:
        rows = [(_name(run.strategy), *_figures(run.work)) for run in trial.runs]
        blocks: list[Block] = [self.heading(trial), Grid(rows, ("Strategy", *_FIGURES), True)]
        return blocks if trial.trees else [*blocks, Grid(_rejections(trial))]


def _name(strategy: str) -> str:
    return _NAMES.get(strategy, strategy)


def _figures(work: ParseWork) -> list[str]:
    trees = "infinite"
    if work.trees != math.inf:
        trees = f"{work.trees:,}" if work.trees < 10**12 else f"10^{math.log10(work.trees):.1f}"
    return [trees, *(f"{count:,}" for count in work[1:-1]), f"{work.seconds * 1000:,.3f}"]


def _words_between(source: Source, start: int, end: int, most: int) -> str:
    """Only the ends of a long phrase are read, so that a deep tree does not take quadratic time."""
    text, cut = source.text, end - start > 200
    return short_words(
        text[start : start + 100] + text[end - 100 : end] if cut else text[start:end], most
    )


def _bracket_text(source: Source, bracket: Bracket) -> str:
    parts = (
        f"[{symbol} {_words_between(source, start, end, 36) or 'ε'}]"
        for symbol, start, end in bracket.children
    )
    return f"{bracket.whole.symbol} → {' '.join(parts) or 'ε'}"


def _rejections(trial: Trial) -> list[tuple[str, str]]:
    alike: dict[str, list[str]] = {}
    for strategy, _, error, _ in trial.runs:
        if error:
            reason = f"rejected at {error.line}:{error.column}: {error.diagnostics[0].message}"
            alike.setdefault(reason, []).append(_name(strategy))
    return [(", ".join(names), reason) for reason, names in alike.items()]
