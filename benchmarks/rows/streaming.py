"""Streaming records from a pipe: the memory at two sizes, and the speed against `parse`."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Iterator
from functools import partial

import lrgen
from benchmarks.measure import (
    Job,
)
from benchmarks.model import Claim, Row
from benchmarks.rows.growth import growth

RECORD = '{"id": 12345, "name": "a record of the log", "tags": ["a", "b"], "size": 1.5e3},\n'
_WRITER = """
import sys
record, count = sys.argv[1].encode(), int(sys.argv[2])
sys.stdout.buffer.write(b"[")
for done in range(0, count, 1000):
    sys.stdout.buffer.write(record * min(1000, count - done))
sys.stdout.buffer.write(b"null]")
"""


def from_a_pipe(megabytes: int) -> Job:
    """The answer is whether every record came."""
    parser = lrgen.Parser(lrgen.load_grammar("json"))
    list(parser.stream("[1]"))

    def run(count: int) -> bool:
        command = [sys.executable, "-c", _WRITER, RECORD, str(count)]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as writer:
            assert writer.stdout
            return sum(1 for _ in parser.stream(writer.stdout)) == count + 1

    return Job(run, [megabytes * 10**6 // len(RECORD)], bool)


def streamed(text: str) -> Job:
    parser = lrgen.Parser(lrgen.load_grammar("json"))
    return Job(lambda given: [item.start for item in parser.stream(given)], [text], sum)


def parsed(text: str) -> Job:
    parser = lrgen.Parser(lrgen.load_grammar("json"))

    def run(given: str) -> list[int]:
        return [item.start for item in parser.parse(given).children[0].children[1::2]]

    return Job(run, [text], sum)


def rows(quick: bool) -> Iterator[Row]:
    sizes, once = (1, 2) if quick else (30, 300), ("lrgen", "smaller")
    yield growth("stream-memory", "Streaming from a pipe, {} MB", from_a_pipe, sizes, once=once)
    text = f"[{RECORD * (200 if quick else 120_000)}null]"
    yield Row(
        "stream-speed",
        "options",
        {"lrgen": partial(streamed, text), "`parse`": partial(parsed, text)},
        [Claim("JSON records by `stream`", "`parse`")],
    )
