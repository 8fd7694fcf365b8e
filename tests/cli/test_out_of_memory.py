"""Writing a message takes memory, so that of the failed work must be free by then."""

import sys
import weakref
from pathlib import Path

import pytest

from lrgen import Parser, Tree
from lrgen.cli.job import Job


class Hoard:
    """It is in a cycle, as a chart or a table may be."""

    def __init__(self):
        self.itself = self
        weakref.finalize(self, lambda: print("released", file=sys.stderr, flush=True))


def exhaust(*_, **__):
    hoard = Hoard()
    raise MemoryError(id(hoard))


@pytest.mark.parametrize(
    ("call", "owner", "method"),
    [
        ("table calc", Job, "table"),
        ("parse calc --text 1", Parser, "_run"),
        ("parse calc --text 1 --format sexpr", Tree, "sexpr"),
        ("test calc sentences.txt", Parser, "run"),
        ("shell calc", Parser, "run"),
    ],
)
def test_the_memory_is_released_before_the_message(lrgen, monkeypatch, call, owner, method):
    Path("sentences.txt").write_text("1: 1\n")
    monkeypatch.setattr(owner, method, exhaust)
    run = lrgen(*call.split(), stdin="1 + 2\n")
    before, message, _ = run.output.partition("error[out-of-memory]: there is not enough memory")
    assert (run.exit_code, bool(message), "released" in before) == (2, True, True)
