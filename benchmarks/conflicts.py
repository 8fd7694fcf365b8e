"""Time `lrgen conflicts` against `bison -Wcounterexamples`, as whole processes.

python -m benchmarks.conflicts [onetrueawk.y] [sql_yacc.yy] ...

One rule of fifty operators is always run, after the grammars given. A missing file is skipped.
"""

from __future__ import annotations

import json
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks.measure import timed
from benchmarks.process_peers import output_of

BISON_SECONDS = int(os.environ.get("BISON_SECONDS", 600))
"""Bison may search for five seconds a conflict, which is hours for thousands."""


def operators(number: int) -> str:
    signs = [f"O{index}" for index in range(number)]
    rules = "".join(f"\n  | e {sign} e" for sign in signs)
    return f"%token N {' '.join(signs)}\n%%\ne : N{rules} ;\n"


def measured(
    command: list[str], folder: Path
) -> tuple[float, str, subprocess.CompletedProcess[str]]:
    """The seconds, the same in words with the peak memory, and the output."""
    peak = folder / "peak"
    seconds, run = timed(output_of, ["time", "-f", "%M", "-o", str(peak), *command])
    return seconds, f"{seconds:.1f} s, {int(peak.read_text()) / 1024:.0f} MB", run


def race(grammar: Path, folder: Path) -> None:
    print(grammar.name)
    command = [sys.executable, "-m", "lrgen", "conflicts", str(grammar), "--format", "json"]
    ours, cost, run = measured(command, folder)
    causes = Counter(conflict["cause"] for conflict in json.loads(run.stdout)["conflicts"])
    shown = f"{causes['ambiguity']} of {causes.total()} cells shown ambiguous"
    print(f"  lrgen: {cost}, {shown}, {causes['undecided']} undecided")
    # `timeout` exits with 124 when it stops Bison, and the reports so far still count.
    script = f'timeout {BISON_SECONDS} bison "$@" || [ $? = 124 ]'
    options = ["-Wcounterexamples", "-d", "-o", str(folder / "parser.c"), str(grammar)]
    theirs, cost, run = measured(["sh", "-c", script, "sh", *options], folder)
    unifying = len(re.findall(r"^ *Example:", run.stderr, re.MULTILINE))
    reports = unifying + len(re.findall(r"^ *First example:", run.stderr, re.MULTILINE))
    stopped = theirs >= BISON_SECONDS
    print(
        f"  bison: {'stopped at ' * stopped}{cost}, {unifying} of {reports} reports shown ambiguous"
    )
    print(f"  lrgen is {'more than ' * stopped}{theirs / ours:.1f} times as fast")


def main(paths: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        (fifty := Path(name, "fifty-operators.y")).write_text(operators(50), "utf-8")
        for grammar in [*(Path(path).resolve() for path in paths), fifty]:
            if grammar.is_file():
                race(grammar, Path(name))
            else:
                print(f"{grammar}: skipped, since there is no such file")


if __name__ == "__main__":
    main(sys.argv[1:])
