"""Timing and weighing. Each contender lives in a process of its own, and they take turns."""

from __future__ import annotations

import ctypes
import gc
import hashlib
import multiprocessing
import os
import re
import signal
import time
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

SHORTEST_ROUND = 0.05
"""Quicker work is repeated for this many seconds, and its mean is taken."""
MORE_ROUNDS, ENOUGH_SECONDS = 5, 3
"""A quick row gets up to this many times its rounds, until it has been timed for so long."""
LONGEST_WARM_UP = 0.5
"""A first run that takes longer counts as a round."""
PATIENCE = 900
"""A process that is silent for this many seconds has failed."""
REFUSED = "refused"
"""The answer for an input that a contender cannot parse."""


class Failure(Exception):
    """The contenders disagree, or one of them broke."""


class Job(NamedTuple):
    """Only `run` is timed. `answer` turns its result into what the contenders must agree on."""

    run: Callable[[Any], Any]
    inputs: Sequence[Any]
    answer: Callable[[Any], object]
    peak: Callable[[], int] | None = None
    """The peak memory of the last run, if that was in another process."""
    nodes: Callable[[Any], int] | None = None
    """How many nodes a result has. The contenders must agree on this too."""
    remark: Callable[[Any], str] | None = None
    clock: Callable[[Any], float] | None = None
    """The seconds that a result took, if another process measured them."""


Contender = Callable[[], Job]


@dataclass
class Sample:
    seconds: list[float] = field(default_factory=list)
    peak: int = 0
    nodes: int = 0
    remark: str = ""


class Answer(NamedTuple):
    value: object
    nodes: int = 0


def digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


def timed(run: Callable[..., Any], *arguments: object) -> tuple[float, Any]:
    start = time.perf_counter()
    result = run(*arguments)
    return time.perf_counter() - start, result


def _timed_job(job: Job, given: object) -> tuple[float, Any]:
    seconds, result = timed(job.run, given)
    return job.clock(result) if job.clock else seconds, result


def mean_seconds(job: Job) -> float:
    """Of a pass over the inputs."""
    total, passes, start = 0.0, 0, time.perf_counter()
    while time.perf_counter() - start < SHORTEST_ROUND:
        total += sum(_timed_job(job, given)[0] for given in job.inputs)
        passes += 1
    return total / passes


def agreed_nodes(answers: Mapping[str, Sequence[Answer]]) -> int:
    """The first contender is ours. An input that a peer refuses proves nothing, and is left out."""
    (ours, first), *others = answers.items()
    nodes = [answer.nodes for answer in first]
    for name, theirs in others:
        if len(theirs) != len(first):
            raise Failure(f"{ours} and {name} did not answer for the same inputs")
        if all(answer.value == REFUSED for answer in theirs):
            raise Failure(f"{name} refused every input")
        for at, (a, b) in enumerate(zip(first, theirs, strict=True)):
            if b.value == REFUSED:
                nodes[at] = 0
            elif a != b:
                raise Failure(f"{ours} and {name} disagree on input {at + 1}: {a} against {b}")
    return sum(nodes)


def race(
    contenders: Mapping[str, Contender], rounds: int, once: Sequence[str] = ()
) -> dict[str, Sample]:
    with ExitStack() as stack:
        asks, samples, answers = {}, {}, {}
        for name, contender in contenders.items():
            asks[name] = stack.enter_context(_worker(name, partial(_rounds, contender)))
            samples[name], answers[name] = asks[name]()
            if name not in once and samples[name].seconds[0] < LONGEST_WARM_UP:
                samples[name].seconds.clear()
        nodes = agreed_nodes(answers)
        for done in range(MORE_ROUNDS * rounds):
            spent = sum(sum(sample.seconds) for name, sample in samples.items() if name not in once)
            if done >= rounds and spent > ENOUGH_SECONDS:
                break
            for name, sample in samples.items():
                sample.nodes = nodes
                if name not in once and len(sample.seconds) <= done:
                    sample.seconds.append(asks[name]())
        return samples


def apart(name: str, function: Callable[[], Any]) -> Any:
    """Call the function in a process of its own, so that a crash ends only that."""
    with _worker(name, partial(_single, function)) as ask:
        return ask()


@contextmanager
def _worker(name: str, replies: Callable[[], Iterator[object]]) -> Iterator[Callable[[], Any]]:
    context = multiprocessing.get_context("spawn")
    near, far = context.Pipe()
    process = context.Process(target=_serve, args=(replies, far))
    process.start()
    far.close()

    def ask() -> Any:
        try:
            near.send(None)
            reply = near.recv() if near.poll(PATIENCE) else Failure("it took too long")
        except (EOFError, ConnectionError):
            reply = Failure("its process broke")
        if isinstance(reply, Failure):
            raise Failure(f"{name}: {reply}")
        return reply

    try:
        yield ask
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.join()
        near.close()


def _serve(replies: Callable[[], Iterator[object]], pipe: Connection) -> None:
    os.setpgid(0, 0)  # so that the programs which it starts end with it
    pipe.recv()
    try:
        for reply in replies():
            pipe.send(reply)
            pipe.recv()
    except Exception as error:
        traceback.print_exc()
        pipe.send(Failure(f"{type(error).__name__}: {error}"))


def _single(function: Callable[[], object]) -> Iterator[object]:
    yield function()


def _rounds(contender: Contender) -> Iterator[object]:
    job = contender()
    gc.collect()
    gc.freeze()
    yield _first_run(job)
    while True:
        gc.collect()
        yield mean_seconds(job)


def _first_run(job: Job) -> tuple[Sample, list[Answer]]:
    sample, answers = Sample([0.0]), []
    for given in job.inputs:
        baseline = _settled()
        Path("/proc/self/clear_refs").write_text("5")  # the peak starts again from here
        seconds, result = _timed_job(job, given)
        sample.peak = max(sample.peak, job.peak() if job.peak else _status("VmHWM") - baseline)
        sample.seconds[0] += seconds
        sample.remark = job.remark(result) if job.remark else ""
        answers.append(Answer(job.answer(result), job.nodes(result) if job.nodes else 0))
        del result
    return sample, answers


def _settled() -> int:
    """The resident bytes, once all that is free has gone back to the system."""
    gc.collect()
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
    return _status("VmRSS")


def _status(key: str) -> int:
    return int(re.findall(rf"{key}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024
