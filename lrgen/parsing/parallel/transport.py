"""The protocol between a process and its workers.

The work, which holds a parser, is identified by a key. A task has only the key and some inputs. If
a worker does not know the key, the task is sent again with the pickled work. Answers refer to the
grammar by the same key. So any executor will do, and its workers may come and go.
"""

from __future__ import annotations

import copyreg
import io
import os
import pickle
import sys
import time
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from lrgen.base.errors import Error, LimitError, ParseError, UsageError
from lrgen.grammar.model import Grammar
from lrgen.trees.forest.forest import Forest

Given = TypeVar("Given")
Answer = TypeVar("Answer")

LONGEST_TASK = 0.5
"""After so many seconds a worker hands back the rest of its inputs, for others to share."""
MOST_KEPT = 4
"""How many of the works that it was sent a worker keeps."""


@dataclass(frozen=True)
class WorkSpec(Generic[Given, Answer]):
    do: Callable[[Given], Answer]
    """Returns an answer even for a bad input, and never raises."""
    failed: Callable[[Given, Error], Answer]
    """Makes the answer for an input whose worker failed to return one."""
    grammar: Grammar


class Reply(NamedTuple):
    answers: list[Any] | bytes
    done: int
    """How many of the task's inputs were answered: at least one."""
    seconds: float
    working: float
    """The seconds without the packing."""


_OWN: dict[str, WorkSpec[Any, Any]] = {}
"""The works that this process has under way. Its threads and its forks find them here."""
_RECEIVED: dict[str, WorkSpec[Any, Any]] = {}


def register_work(work: WorkSpec[Any, Any]) -> str:
    key = os.urandom(16).hex()
    _OWN[key] = work
    return key


def forget_work(key: str) -> None:
    del _OWN[key]


def packed_work(work: WorkSpec[Any, Any], by_value: bool) -> bytes:
    """`by_value` is for Dask, whose workers cannot import what a script or a notebook defines."""
    dumps = (sys.modules.get("cloudpickle", pickle) if by_value else pickle).dumps
    try:
        return zlib.compress(dumps(work), 1)
    except Exception as error:
        message = f"the parser cannot be sent to another process: {described(error)}"
        hint = "define its resolvers and morphology at the top of a module, or use threads"
        raise UsageError.of("cannot-pickle", message, hint=hint) from error


def serve(key: str, serial: int, inputs: list[Any] | bytes, packed: bytes | None) -> Reply | None:
    """Run one task in a worker. `serial` stops an executor from merging two equal tasks."""
    work = _OWN.get(key) or _RECEIVED.get(key)
    if work is None:
        if packed is None:
            return None
        work = _RECEIVED[key] = pickle.loads(zlib.decompress(packed))
        for old in list(_RECEIVED)[:-MOST_KEPT]:
            _RECEIVED.pop(old, None)
    try:
        batch = pickle.loads(inputs) if isinstance(inputs, bytes) else inputs
    except Exception as error:
        raise Unreadable(described(error)) from None
    answers, began = [], time.perf_counter()
    for given in batch:
        answers.append(work.do(given))
        if key not in _OWN and isinstance(inputs, list):  # in a thread, and the caller has gone
            break
        if time.perf_counter() - began > LONGEST_TASK:
            break
    working = time.perf_counter() - began
    sent = _packed_answers(key, work, batch, answers) if isinstance(inputs, bytes) else answers
    return Reply(sent, len(answers), time.perf_counter() - began, working)


class Unreadable(Exception):
    """An input of the task pickles, but the worker cannot unpickle it."""


def described(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")


def _packed_answers(
    key: str, work: WorkSpec[Any, Any], batch: Sequence[Any], answers: list[Any]
) -> bytes:
    def refer(grammar: Grammar) -> Any:
        return (_grammar_of, (key,)) if grammar is work.grammar else grammar.__reduce_ex__(4)

    def dumps(value: object) -> bytes:
        pickler = pickle.Pickler(file := io.BytesIO())
        pickler.dispatch_table = {**copyreg.dispatch_table, **_AS_THEY_ARE, Grammar: refer}
        pickler.dump(value)
        return file.getvalue()

    def sendable(given: object, answer: object) -> object:
        try:
            dumps(answer)
        except Exception as error:
            message = f"the result cannot be sent from the worker: {described(error)}"
            return work.failed(given, Error.of("cannot-pickle", message))
        return answer

    try:
        return dumps(answers)
    except Exception:
        return dumps(list(map(sendable, batch, answers)))


def _grammar_of(key: str) -> Grammar:
    return _OWN[key].grammar


def _integers(data: bytes) -> memoryview:
    return memoryview(data).cast("i")


def _whole_error(error: Error) -> Any:
    return type(error), error.args[:1], vars(error) | {"args": error.args}


_AS_THEY_ARE: dict[type, Callable[[Any], Any]] = {
    memoryview: lambda view: (_integers, (view.tobytes(),)),
    Forest: lambda forest: (object.__new__, (Forest,), vars(forest)),
    **dict.fromkeys((Error, LimitError, ParseError), _whole_error),
}
"""A forest goes in the engine's own layout, which is quicker than its portable form. An error keeps
its whole input, as it would without workers."""
