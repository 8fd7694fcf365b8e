"""Time `lrgen conflicts` against `bison -Wcounterexamples` on one grammar, as whole processes.

python -m benchmarks.conflicts onetrueawk.y
"""

from __future__ import annotations

import json
import os
import re
import sys
import tempfile

from benchmarks.measure import timed
from benchmarks.process_peers import output_of


def main(grammar: str) -> None:
    ours, run = timed(
        output_of, [sys.executable, "-m", "lrgen", "conflicts", grammar, "--format", "json"]
    )
    examples = [conflict["example"] for conflict in json.loads(run.stdout)["conflicts"]]
    shown = sum(example["ambiguous"] for example in examples)
    print(f"lrgen: {ours:.1f} s, {shown} of {len(examples)} cells shown ambiguous")
    with tempfile.TemporaryDirectory() as folder:
        theirs, run = timed(
            output_of, ["bison", "-Wcounterexamples", "-o", f"{folder}/parser.c", grammar]
        )
    unifying = len(re.findall(r"^ *Example:", run.stderr, re.MULTILINE))
    reports = unifying + len(re.findall(r"^ *First example:", run.stderr, re.MULTILINE))
    print(f"bison: {theirs:.1f} s, {unifying} of {reports} reports shown ambiguous")
    print(f"lrgen is {theirs / ours:.0f} times as fast")


if __name__ == "__main__":
    main(os.path.abspath(sys.argv[1]))
