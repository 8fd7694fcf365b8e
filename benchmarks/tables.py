"""The page's tables, and the README's, as Markdown."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from benchmarks.figures import Figure, duration, number, typical
from benchmarks.model import Row
from benchmarks.results import Outcome

Measured = Sequence[tuple[Row, Outcome]]
MOST_HEADLINES = 8


class Comparison(NamedTuple):
    """A table of ratios. All its rows time the building of the parser, or none does."""

    title: str
    with_build: bool = False
    nodes: bool = False
    memory: bool = True
    peers: bool = True

    @property
    def build(self) -> str:
        return "included" if self.with_build else "left out"


COMPARISONS = {
    "objects": Comparison("From text to Python objects", nodes=True),
    "projects": Comparison("Lark's projects and ANTLR's grammars", nodes=True, memory=False),
    "native": Comparison("Trees and forests in native memory", nodes=True),
    "processes": Comparison("Whole processes", with_build=True),
    "nltk": Comparison("Natural language"),
    "options": Comparison("lrgen's options", memory=False, peers=False),
}


def markdown(heads: Iterable[str], lines: Iterable[Iterable[str]]) -> str:
    head, *body = ([cell.replace("|", r"\|") for cell in line] for line in (heads, *lines))
    written = [f"| {' | '.join(line)} |" for line in (head, *body)]
    return "\n".join([written[0], "|---" * len(head) + "|", *written[1:]])


def figures(measured: Measured, table: str) -> Iterator[Figure]:
    for row, outcome in measured:
        if row.table == table:
            yield from (Figure.of(claim, outcome.samples) for claim in row.claims)


def _milliseconds(*seconds: float) -> list[str]:
    return [number(1000 * each) for each in seconds]


def _megabytes(*peaks: int) -> str:
    return "/".join(f"{peak / 1e6:.{int(peak < 9.95e6)}f}" for peak in peaks)


def _bold_if_lost(figure: Figure, result: str) -> str:
    return f"**{result}**" if figure.verdict == "slower" else result


def _comparison(measured: Measured, table: str) -> str:
    kind = COMPARISONS[table]
    heads = ["Work", "Against", *["Nodes"] * kind.nodes, "Ours, ms", "Theirs, ms", "Result"]
    lines = [
        [
            figure.claim.work,
            figure.claim.against + "†" * (len(figure.theirs.seconds) == 1),
            *[f"{figure.ours.nodes:,}" if figure.ours.nodes else "–"] * kind.nodes,
            *_milliseconds(*figure.times),
            _bold_if_lost(figure, figure.result_with_spread()),
            *[_megabytes(figure.ours.peak, figure.theirs.peak)] * kind.memory,
        ]
        for figure in figures(measured, table)
    ]
    notes = [
        row.note.format_map({name: sample.remark for name, sample in outcome.samples.items()})
        for row, outcome in measured
        if row.note and row.table == table
    ]
    caption = " ".join([f"Building the parser is {kind.build}.", *notes])
    return f"{markdown([*heads, *['MB'] * kind.memory], lines)}\n\n{caption}"


def _growth(measured: Measured, table: str) -> str:
    """Here `ours` has the larger input."""
    lines = [
        [
            figure.claim.work,
            *_milliseconds(*reversed(figure.times)),
            f"{number(1 / figure.ratio, 2)}×",
            _megabytes(figure.theirs.peak, figure.ours.peak),
        ]
        for figure in figures(measured, table)
    ]
    return markdown(["Input", "Smaller, ms", "Larger, ms", "Growth", "MB"], lines)


def _waits(measured: Measured, table: str) -> str:
    lines = []
    for row, outcome in measured:
        for claim in row.claims if row.table == table else ():
            seconds = outcome.samples[claim.ours].seconds
            least, most = _milliseconds(typical(seconds), max(seconds))
            lines.append([claim.work, f"{least}–{most}"])
    return markdown(["Wait", "ms"], lines)


def _study(measured: Measured, table: str) -> str:
    for row, outcome in measured:
        if row.table == table and row.study:
            formats = row.study.columns.values()
            lines = (map(format, cells, formats) for cells in outcome.cells)
            return markdown(row.study.columns, lines)
    return "Not measured."


_WRITERS: Mapping[str, Callable[[Measured, str], str]] = {
    **dict.fromkeys(COMPARISONS, _comparison),
    "growth": _growth,
    "waits": _waits,
}


def table_of(measured: Measured, table: str) -> str:
    return _WRITERS.get(table, _study)(measured, table)


def headlines(measured: Measured) -> str:
    """The marked lines. If they lack a tie or a loss, one from the page takes a win's place."""
    every = [(f, kind) for name, kind in COMPARISONS.items() for f in figures(measured, name)]
    verdicts = [figure.verdict for figure, _ in every]
    chosen = [at for at, (figure, _) in enumerate(every) if figure.claim.headline]
    for verdict in ("tie", "slower"):
        if verdict in verdicts and all(verdicts[at] != verdict for at in chosen):
            chosen.append(verdicts.index(verdict))
    while len(chosen) > MOST_HEADLINES:
        chosen.remove(max(chosen, key=lambda at: every[at][0].ratio))
    lines = [
        [
            figure.claim.headline or figure.claim.work,
            figure.claim.against if kind.peers else f"lrgen, {figure.claim.against}",
            *map(duration, figure.times),
            _bold_if_lost(figure, figure.result()),
            kind.build,
        ]
        for figure, kind in (every[at] for at in sorted(chosen))
    ]
    return markdown(["Work", "Against", "Ours", "Theirs", "Result", "Building the parser"], lines)
