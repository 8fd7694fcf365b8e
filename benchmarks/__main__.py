"""Run lrgen and its peers on the same inputs, check that they agree, and print the ratios."""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks import report
from benchmarks.measure import Failure, race
from benchmarks.model import ROOT, Figure, Row
from benchmarks.rows import all_rows


def run(row: Row, quick: bool) -> list[Figure]:
    print(f"{row.name}: {row.timed}", flush=True)
    if missing := row.missing():
        print(f"  skipped: {'; '.join(missing)}")
        return []
    samples = race(row.contenders, 2 if quick else row.rounds, row.once)
    figures = [claim.figure(samples) for claim in row.claims]
    print("\n".join(f"  {report.line(figure)}" for figure in figures), flush=True)
    return figures


def main(folder: Path) -> int:
    names = [row.name for row in all_rows(True, folder)]
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument(
        "--only", nargs="+", action="extend", choices=names, metavar="NAME", help=", ".join(names)
    )
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--quick", action="store_true", help="try the rows on small inputs")
    mode.add_argument("--write", action="store_true", help="renew the manual's table and chart")
    options = parser.parse_args()
    if sys.platform != "linux":
        parser.error("the benchmarks need Linux, to measure memory")
    rows, failed = all_rows(options.quick, folder), False
    for row in rows:
        if row.name in (options.only or names):
            try:
                if (figures := run(row, options.quick)) and options.write:
                    report.write(ROOT, rows, {row.name: figures})
            except Failure as failure:
                print(f"  {row.name} FAILED: {failure}", file=sys.stderr)
                failed = True
    if options.quick:
        print("The inputs were scaled down: these figures say nothing about the targets.")
    return int(failed)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch)))
