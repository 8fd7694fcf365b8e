"""Run lrgen and its peers on the same inputs, check that they agree, and print the figures."""

from __future__ import annotations

import argparse
import sys
import tempfile
import time
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from benchmarks import page, results, tables
from benchmarks.measure import Failure, apart, race
from benchmarks.model import ROOT, Row
from benchmarks.results import Outcome
from benchmarks.rows import all_rows


def run(row: Row, outcome: Outcome) -> None:
    if missing := row.missing():
        outcome.problem = f"skipped: {'; '.join(missing)}"
        return
    try:
        if row.study:
            outcome.cells = apart(row.name, row.study.measure)
        else:
            outcome.samples = race(row.contenders, 2 if outcome.quick else row.rounds, row.once)
    except Failure as failure:
        outcome.problem = f"FAILED: {failure}"


def measure(rows: Sequence[Row], outcomes: dict[str, Outcome], path: Path, quick: bool) -> None:
    began, machine = datetime.now().isoformat(timespec="seconds"), results.machine()
    for number, row in enumerate(rows, 1):
        print(f"{row.name} ({number} of {len(rows)})", end="", flush=True)
        start, outcomes[row.name] = time.monotonic(), Outcome(began, machine, quick)
        run(row, outcome := outcomes[row.name])
        results.save(path, outcomes)
        shown = outcome.problem or tables.table_of([(row, outcome)], row.table)
        print(f", {time.monotonic() - start:.0f} s\n{shown}\n", flush=True)


def arguments(names: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    add, which = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    add("--write", action="store_true", help="rewrite the page, its chart and the README's table")
    add("--quick", action="store_true", help="try the rows on tiny inputs")
    listed = f"run only these rows, and keep the others' saved results: {', '.join(names)}"
    which("--only", nargs="+", action="extend", choices=names, metavar="NAME", help=listed)
    which("--saved", action="store_true", help="measure nothing: write from the saved results")
    kept = "the saved results (default: out/benchmarks.json, or out/benchmarks-quick.json)"
    add("--results", type=Path, metavar="FILE", help=kept)
    return parser


def main(folder: Path) -> int:
    parser = arguments(names := [row.name for row in all_rows(True, folder)])
    options = parser.parse_args()
    if sys.platform != "linux":
        parser.error("the benchmarks need Linux, to measure memory")
    path = options.results or ROOT / "out" / f"benchmarks{'-quick' * options.quick}.json"
    try:
        outcomes = results.load(path)
    except (OSError, ValueError, TypeError, KeyError, AttributeError) as error:
        parser.error(f"{path} holds no saved results: {error}")
    if any(outcome.quick != options.quick for outcome in outcomes.values()):
        parser.error(f"{path} is of a run {'without' if options.quick else 'with'} --quick")
    rows = all_rows(options.quick, folder)
    asked = [row for row in rows if row.name in (options.only or names)]
    if not options.saved:
        measure(asked, outcomes, path, options.quick)
        print(f"The results are in {path}.{' The inputs were tiny.' * options.quick}")
    problems = {row.name: outcomes[row.name].problem for row in asked if row.name in outcomes}
    for name, problem in problems.items():
        if problem:
            print(f"{name} {problem}", file=sys.stderr)
    if options.write or options.saved:
        if all(outcome.problem for outcome in outcomes.values()):
            sys.exit(f"Nothing was written, since {path} has no figures.")
        try:
            page.write(ROOT, rows, outcomes)
        except page.MissingMarker as error:
            sys.exit(f"{error}. Add them, and run again with --saved.")
    return int(any(problem.startswith("FAILED") for problem in problems.values()))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch)))
