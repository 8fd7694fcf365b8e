"""Streaming records from a pipe: the memory at two sizes, and the speed against `parse`."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Iterator
from functools import partial

import lrgen
from benchmarks.measure import Job
from benchmarks.model import Claim, Row

RECORD = '{"id": 12345, "name": "a record of the log", "tags": ["a", "b"], "size": 1.5e3},\n'
_WRITER = """
import sys
record, count = sys.argv[1].encode(), int(sys.argv[2])
sys.stdout.buffer.write(b"[")
for done in range(0, count, 1000):
    sys.stdout.buffer.write(record * min(1000, count - done))
sys.stdout.buffer.write(b"null]")
"""


def from_a_pipe(size: int) -> Job:
    """The answer is whether every record came."""
    parser = lrgen.Parser(lrgen.load_grammar("json"))
    list(parser.stream("[1]"))

    def run(count: int) -> bool:
        command = [sys.executable, "-c", _WRITER, RECORD, str(count)]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as writer:
            assert writer.stdout
            return sum(1 for _ in parser.stream(writer.stdout)) == count + 1

    return Job(run, [size // len(RECORD)], bool)


def streamed(text: str) -> Job:
    parser = lrgen.Parser(lrgen.load_grammar("json"))
    return Job(lambda given: [item.start for item in parser.stream(given)], [text], sum)


def parsed(text: str) -> Job:
    parser = lrgen.Parser(lrgen.load_grammar("json"))

    def run(given: str) -> list[int]:
        return [item.start for item in parser.parse(given).children[0].children[1::2]]

    return Job(run, [text], sum)


def rows(quick: bool) -> Iterator[Row]:
    size = 200_000 if quick else 100_000_000
    yield Row(
        "stream-memory",
        "The peak memory while the elements of a JSON array come from a pipe, above that before.",
        {"lrgen": partial(from_a_pipe, 10 * size), "100 MB": partial(from_a_pipe, size)},
        [Claim("Streaming 1 GB of records", "100 MB", 1.1, "memory")],
        once=("lrgen", "100 MB"),
        rounds=1,
    )
    text = f"[{RECORD * (size // 10 // len(RECORD))}null]"
    yield Row(
        "stream-speed",
        "A tree for each element of a JSON array of 10 MB, by `stream` and by `parse`.",
        {"lrgen": partial(streamed, text), "`parse`": partial(parsed, text)},
        [Claim("Streaming records", "`parse`")],
    )
