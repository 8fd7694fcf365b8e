"""Two jobs against one, and what crosses to and from a worker: `python -m benchmarks.corpora`."""

from __future__ import annotations

import argparse
import multiprocessing
import pickle
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import lrgen
from benchmarks.language_peers import sentences
from benchmarks.measure import Failure, timed
from benchmarks.model import CORPUS, ROOT

Run = Callable[[int], object]


def command(arguments: list[str], jobs: int) -> object:
    line = [sys.executable, str(ROOT / "cli.py"), "parse", *arguments, "--lines", f"--jobs={jobs}"]
    done = subprocess.run(line, capture_output=True, check=False)
    if done.returncode > 1:
        raise Failure(done.stderr.decode())
    return done.stdout, done.stderr, done.returncode


def library(parser: lrgen.Parser, texts: list[str], jobs: int) -> object:
    return [(result.stats, str(result.error)) for result in parser.parse_many(texts, jobs=jobs)]


def cases(folder: Path, scale: float) -> Iterator[tuple[str, Run]]:
    def phrases(count: int, fewest: int) -> list[str]:
        sizes = (fewest + number % 4 for number in range(int(count * scale)))
        return ["I saw a man" + " in the park" * size for size in sizes]

    english = ["I saw a dog on the hill.", "He loves Mary."] * int(2000 * scale)
    for title, grammar, texts, options in (
        ("short sentences, trees", "pp-attachment", phrases(30_000, 0), []),
        ("long sentences, `--count`", "pp-attachment", phrases(2000, 20), ["--count"]),
        ("feature grammar, JSON", "english", english, ["--format=json"]),
    ):
        (path := folder / "inputs.txt").write_text("\n".join(texts), "utf-8")
        yield f"`parse`, {len(texts):,} {title}", partial(command, [grammar, str(path), *options])
    for title, grammar, texts in (
        ("short sentences", "pp-attachment", phrases(30_000, 0)),
        ("feature grammar", "english", english),
    ):
        parser = lrgen.Parser(lrgen.load_grammar(grammar))
        yield f"`parse_many`, {len(texts):,} {title}", partial(library, parser, texts)


def race(run: Run, rounds: int) -> str:
    ones, twos = [], []
    for _ in range(rounds):
        (one, expected), (two, found) = timed(run, 1), timed(run, 2)
        if found != expected:
            raise Failure("one job and two disagree")
        ones.append(one)
        twos.append(two)
    one, two = statistics.median(ones), statistics.median(twos)
    return f"{one:.2f} s | {two:.2f} s | {one / two:.2f}×"


class _Weighing(ProcessPoolExecutor):
    def __init__(self) -> None:
        super().__init__(2, multiprocessing.get_context("spawn"))
        self.tasks: list[tuple[int, Future[Any]]] = []

    def submit(self, function: Any, /, *arguments: Any, **_: Any) -> Future[Any]:
        self.tasks.append((len(pickle.dumps(arguments)), super().submit(function, *arguments)))
        return self.tasks[-1][1]


def traffic() -> str:
    grammar = lrgen.load_grammar(CORPUS / "nltk" / "commandtalk.cfg", encoding="latin-1")
    parser, texts = lrgen.Parser(grammar, "chart"), [t for _, t in sentences("commandtalk")] * 20
    with _Weighing() as executor:
        results = list(parser.parse_many(texts, executor=executor))
    alone = len(pickle.dumps(next(result for result in results if result.forest)))
    large = [size for size, _ in executor.tasks if size > 200_000]
    small = sum(size for size, _ in executor.tasks) - sum(large)
    back = sum(len(pickle.dumps(future.result())) for _, future in executor.tasks)
    return (
        f"CommandTalk by chart, {len(texts):,} sentences in {len(executor.tasks)} tasks: "
        f"{len(large)} tasks carry the parser, of {min(large):,} bytes; the others take "
        f"{small // len(texts):,} bytes a sentence, and the answers {back // len(texts):,}. "
        f"A result pickled on its own takes {alone:,}."
    )


if __name__ == "__main__":
    arguments = argparse.ArgumentParser("python -m benchmarks.corpora", description=__doc__)
    arguments.add_argument("--quick", action="store_true", help="one round on small inputs")
    is_quick = arguments.parse_args().quick
    print("| Work | One job | Two jobs | Speed-up |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        for name, work in cases(Path(scratch), 0.2 if is_quick else 1):
            print(f"| {name} | {race(work, 1 if is_quick else 3)} |", flush=True)
    if (CORPUS / "nltk" / "commandtalk.cfg").exists():
        print(f"\n{traffic()}")
