"""Two threads or two processes against one."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import lrgen
from benchmarks.measure import (
    Job,
    digest,
)
from benchmarks.model import Claim, Row
from benchmarks.rows.forests import with_phrases
from benchmarks.rows.json_trees import our_tree, sample
from benchmarks.rows.processes import output_of
from benchmarks.rows.visiting import by_walk


def our_threads(text: str, parses: int, threads: int) -> Job:
    job, pool = our_tree(text), ThreadPoolExecutor(threads)

    def share(text: str) -> Any:
        for _ in range(parses // threads):
            tree = job.run(text)
        return tree

    return Job(
        lambda text: list(pool.map(share, [text] * threads)),
        [text],
        lambda trees: {len(by_walk(tree)) for tree in trees},
    )


def many(grammar: str, texts: list[str], jobs: int) -> Job:
    """Starting the workers is timed."""
    parser = lrgen.Parser(lrgen.load_grammar(grammar))

    def run(given: list[str]) -> list[object]:
        return [
            (result.stats.steps, result.error) for result in parser.parse_many(given, jobs=jobs)
        ]

    return Job(run, [texts], digest)


def command(texts: list[str], folder: Path, jobs: int) -> Job:
    (path := folder / "inputs.txt").write_text("\n".join(texts), "utf-8")
    arguments = ["parse", "pp-attachment", str(path), "--lines", f"--jobs={jobs}"]
    line = [sys.executable, "-m", "lrgen", *arguments]
    return Job(output_of, [line], lambda run: digest(run.stdout))


def rows(quick: bool, folder: Path) -> Iterator[Row]:
    short = [with_phrases(number % 4) for number in range(40 if quick else 15_000)]
    english = ["I saw a dog on the hill.", "He loves Mary."] * (10 if quick else 2000)
    for name, work, job in (
        ("threads", "JSON, two threads", partial(our_threads, sample(quick)[0], 16)),
        ("many-short", "Short sentences, `jobs=2`", partial(many, "pp-attachment", short)),
        ("many-features", "Feature grammar, `jobs=2`", partial(many, "english", english)),
    ):
        contenders = {"lrgen": partial(job, 2), "one": partial(job, 1)}
        yield Row(name, "options", contenders, [Claim(work, "one")], rounds=3)
    job = partial(command, short, folder)
    contenders = {"lrgen": partial(job, 2), "`--jobs=1`": partial(job, 1)}
    claim = Claim("`lrgen parse --jobs=2`", "`--jobs=1`")
    yield Row("jobs", "options", contenders, [claim], rounds=3, note="`lrgen parse` includes it.")
