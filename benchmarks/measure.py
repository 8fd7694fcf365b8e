"""Timing and weighing. Each contender lives in a process of its own, and they take turns."""

from __future__ import annotations

import ctypes
import gc
import multiprocessing
import re
import statistics
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

SHORTEST_ROUND = 0.05
"""Quicker work is repeated for this many seconds, and its mean is taken."""
LONGEST_WARM_UP = 0.5
"""A first run that takes longer counts as a round."""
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


Contender = Callable[[], Job]


class Spread(NamedTuple):
    median: float
    least: float
    most: float

    @classmethod
    def of(cls, values: Sequence[float]) -> Spread:
        return cls(statistics.median(values), min(values), max(values))


@dataclass
class Sample:
    seconds: list[float] = field(default_factory=list)
    answers: list[object] = field(default_factory=list)
    peak: int = 0
    held: int = 0
    """The bytes still in use while the result is alive."""


def timed(run: Callable[..., Any], *arguments: object) -> tuple[float, Any]:
    start = time.perf_counter()
    result = run(*arguments)
    return time.perf_counter() - start, result


def cpu_each(run: Callable[[Any], Any], inputs: Sequence[object]) -> tuple[float, list[Any]]:
    """The CPU seconds for an input, and the results."""
    start = time.process_time()
    results = list(map(run, inputs))
    return (time.process_time() - start) / len(inputs), results


def mean_seconds(run: Callable[[Any], object], inputs: Sequence[object]) -> float:
    total, passes = 0.0, 0
    while total < SHORTEST_ROUND:
        total += sum(timed(run, given)[0] for given in inputs)
        passes += 1
    return total / passes


def ratios(above: Sequence[float], below: Sequence[float]) -> list[float]:
    """Round by round. A contender that ran once is set against each round of the other."""
    rounds = range(max(len(above), len(below)))
    return [above[n % len(above)] / below[n % len(below)] for n in rounds]


def check_agreement(samples: Mapping[str, Sample]) -> None:
    """The first contender is ours. An input that a peer refuses proves nothing, and is left out."""
    (ours, first), *others = samples.items()
    for name, sample in others:
        if len(sample.answers) != len(first.answers):
            raise Failure(f"{ours} and {name} did not answer for the same inputs")
        if all(answer == REFUSED for answer in sample.answers):
            raise Failure(f"{name} refused every input")
        for number, (a, b) in enumerate(zip(first.answers, sample.answers, strict=True), 1):
            if b not in (a, REFUSED):
                raise Failure(f"{ours} and {name} disagree on input {number}: {a} against {b}")


def race(
    contenders: Mapping[str, Contender], rounds: int, once: Sequence[str] = ()
) -> dict[str, Sample]:
    with ExitStack() as stack:
        asks, samples = {}, {}
        for name, contender in contenders.items():
            asks[name] = stack.enter_context(_worker(name, contender))
            samples[name] = sample = asks[name]()
            if name not in once and sample.seconds[0] < LONGEST_WARM_UP:
                sample.seconds.clear()
        check_agreement(samples)
        for done in range(rounds):
            for name, sample in samples.items():
                if name not in once and len(sample.seconds) <= done:
                    sample.seconds.append(asks[name]())
        return samples


@contextmanager
def _worker(name: str, contender: Contender) -> Iterator[Callable[[], Any]]:
    context = multiprocessing.get_context("spawn")
    near, far = context.Pipe()
    process = context.Process(target=_serve, args=(contender, far))
    process.start()
    far.close()

    def ask() -> Any:
        try:
            near.send(None)
            return near.recv()
        except (EOFError, ConnectionError):
            raise Failure(f"the process of {name} broke") from None

    try:
        yield ask
    finally:
        process.kill()
        process.join()
        near.close()


def _serve(contender: Contender, pipe: Connection) -> None:
    pipe.recv()
    job = contender()
    gc.collect()
    gc.freeze()
    pipe.send(_first_run(job))
    while True:
        pipe.recv()
        gc.collect()
        pipe.send(mean_seconds(job.run, job.inputs))


def _first_run(job: Job) -> Sample:
    sample = Sample([0.0])
    for given in job.inputs:
        baseline = _settled()
        Path("/proc/self/clear_refs").write_text("5")  # the peak starts again from here
        seconds, result = timed(job.run, given)
        sample.peak = max(sample.peak, job.peak() if job.peak else _status("VmHWM") - baseline)
        if len(job.inputs) == 1:
            sample.held = _settled() - baseline
        sample.seconds[0] += seconds
        sample.answers.append(job.answer(result))
        del result
    return sample


def _settled() -> int:
    """The resident bytes, once all that is free has gone back to the system."""
    gc.collect()
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
    return _status("VmRSS")


def _status(key: str) -> int:
    return int(re.findall(rf"{key}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024
