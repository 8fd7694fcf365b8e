"""Put one run's figures between the markers of the manual's page and of the README."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from benchmarks import tables
from benchmarks.chart import chart
from benchmarks.model import Row
from benchmarks.results import Outcome
from lrgen.base.io.files import write_atomically


class MissingMarker(Exception):
    """A file has no place for a table."""


def filled(path: Path, blocks: Mapping[str, str]) -> str:
    """The file's text, with each block between `<!-- NAME -->` and `<!-- /NAME -->`."""
    text = path.read_text("utf-8")
    for name, block in blocks.items():
        if not (old := re.search(f"<!-- ?{name} ?-->(.*?)<!-- ?/{name} ?-->", text, re.DOTALL)):
            raise MissingMarker(f"{path} lacks <!-- {name} --> and <!-- /{name} -->")
        text = f"{text[: old.start(1)]}\n\n{block}\n\n{text[old.end(1) :]}"
    return text


def _main_run(measured: tables.Measured) -> tuple[str, str]:
    """The time and the machine of the run that gave the most rows."""
    return Counter((each.run, each.machine) for _, each in measured).most_common(1)[0][0]


def _gaps(rows: Sequence[Row], outcomes: Mapping[str, Outcome], run: tuple[str, str]) -> str:
    """The rows that are not of that run."""
    names = defaultdict(list)
    for row in rows:
        outcome = outcomes.get(row.name)
        if outcome is None or outcome.problem:
            names["Not measured"].append(f"`{row.name}`")
        elif (outcome.run, outcome.machine) != run:
            where = "" if outcome.machine == run[1] else ", with another machine or version"
            names[f"From another run{where}"].append(f"`{row.name}`")
    return " ".join(f"{what}: {', '.join(which)}." for what, which in names.items())


def write(root: Path, rows: Sequence[Row], outcomes: Mapping[str, Outcome]) -> None:
    """The page, the chart and the README each say so if the run was not a whole one."""
    saved = [(row, outcomes[row.name]) for row in rows if row.name in outcomes]
    measured = [(row, outcome) for row, outcome in saved if not outcome.problem]
    began, machine = run = _main_run(measured)
    gaps = _gaps(rows, outcomes, run)
    quick = any(outcome.quick for _, outcome in measured)
    warning = "A trial on tiny inputs: these figures mean nothing." if quick else ""
    warning = warning or ("These figures are not from one complete run." if gaps else "")
    notice = f"**{warning}** {gaps}".strip() + "\n\n" if warning else ""
    blocks = {row.table: tables.table_of(measured, row.table) for row in rows}
    blocks["run"] = f"{notice}Measured on {began[:10]} with {machine}."
    page, readme = root / "docs" / "performance.md", root / "README.md"
    write_atomically(page, filled(page, blocks))
    write_atomically(root / "viz" / "performance.svg", chart(measured, warning))
    write_atomically(readme, filled(readme, {"speed": notice + tables.headlines(measured)}))
