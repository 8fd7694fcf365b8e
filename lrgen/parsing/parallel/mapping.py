"""The answers to a stream of inputs, in order, from workers that take them in batches."""

from __future__ import annotations

import os
import pickle
import time
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from dataclasses import dataclass
from itertools import count
from typing import Any

from lrgen.base.errors import Error
from lrgen.parsing.parallel.payoff import TRIAL_INPUTS, BatchCost, Payoff
from lrgen.parsing.parallel.pool import NotStarted, WorkerLost, WorkerPool
from lrgen.parsing.parallel.transport import (
    Answer,
    Given,
    Reply,
    Unreadable,
    WorkSpec,
    described,
    forget_work,
    packed_work,
    register_work,
    serve,
)

BATCH_SECONDS = 0.1
"""The target duration of a batch, estimated from the last one. Batching never changes an answer."""
MOST_INPUTS, MOST_CHARACTERS = 1000, 2**18
TASKS_PER_WORKER, BATCHES_PER_WORKER = 2, 4
"""How many batches may be running, and how many held: finished ones wait for earlier ones."""
MOST_LOSSES = 3
"""An input is given up after this many workers have died on it alone."""

_SIZED = (str, bytes, list, tuple)

NOT_YET: Any = object()
"""An iterator may give this in place of blocking, so that finished answers are not held back."""


def core_count() -> int:
    has_affinity = hasattr(os, "sched_getaffinity")
    return len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1


def answers_to(
    work: WorkSpec[Given, Answer],
    inputs: Iterator[Given],
    jobs: int | None,
    executor: Executor | None,
    may_stay: bool = False,
) -> Generator[Answer, None, None]:
    """Answer in order, on the executor or on `jobs` new processes (by default, one a core).

    With `may_stay` and no executor, inputs for which processes do not pay are answered here.
    """
    workers = jobs or _size_of(executor)
    chosen = WorkerPool(workers) if executor is None else executor
    payoff = Payoff(min(workers, core_count())) if may_stay and executor is None else None
    dispatcher = _Dispatcher(work, inputs, workers, chosen, payoff)
    try:
        yield from dispatcher.answers()
    finally:
        dispatcher.close()
        if executor is None:
            chosen.shutdown()


def _is_dask(executor: Executor | None) -> bool:
    return type(executor).__module__.startswith("distributed.")


def _size_of(executor: Executor | None) -> int:
    """The number of workers, from private attributes. Failing that, the number of cores."""
    client = getattr(executor, "_client", None) if _is_dask(executor) else None
    size = sum(client.nthreads().values()) if client else getattr(executor, "_max_workers", 0)
    return size or core_count()


@dataclass(eq=False)
class _Batch:
    inputs: list[Any]
    answers: Iterable[Any] | None = None
    is_sent: bool = False
    needs_work: bool = False
    """Whether a worker returned it because that worker has not been sent the work yet."""
    losses: int = 0


class _Dispatcher:
    def __init__(
        self,
        work: WorkSpec[Any, Any],
        inputs: Iterator[Any],
        workers: int,
        executor: Executor,
        payoff: Payoff | None,
    ) -> None:
        self._payoff = payoff
        self._work, self._workers, self._executor = work, workers, executor
        self._inputs: Iterator[Any] | None = inputs
        self._input_error: Exception | None = None
        self._key, self._serials = register_work(work), count()
        self._packed_work: bytes | None = None
        self._batches: list[_Batch] = []
        self._running: dict[Future[Reply | None], _Batch] = {}
        self._size = 1

    def answers(self) -> Iterator[Any]:
        while self._inputs or self._batches:
            has_read = self._has_room() and self._read()
            self._send()
            if self._running:
                # Always use a timeout, since Ctrl-C does not interrupt a wait on Windows.
                longest_wait = 0 if has_read or self._is_first_done() else 0.5
                timeout = min(longest_wait, 0.005) if self._has_room() else longest_wait
                for future in wait(self._running, timeout, FIRST_COMPLETED).done:
                    self._receive(future, self._running.pop(future))
                self._send()
            while self._is_first_done():
                yield from self._batches.pop(0).answers or ()
        if self._input_error:
            raise self._input_error

    def close(self) -> None:
        forget_work(self._key)
        for future in self._running:
            future.cancel()

    def _has_room(self) -> bool:
        return bool(self._inputs) and len(self._batches) < BATCHES_PER_WORKER * self._workers

    def _is_first_done(self) -> bool:
        return bool(self._batches) and self._batches[0].answers is not None

    def _read(self) -> bool:
        """Read one batch. If the iterator raises, the earlier inputs still get their answers."""
        inputs: list[Any] = []
        characters, deadline = 0, time.monotonic() + BATCH_SECONDS
        try:
            while self._inputs and len(inputs) < self._size and characters < MOST_CHARACTERS:
                if (given := next(self._inputs)) is NOT_YET:
                    break
                inputs.append(given)
                characters += len(given) if type(given) is str else _length_of(given)
                if time.monotonic() > deadline:
                    break
        except StopIteration:
            self._inputs = None
        except Exception as error:
            self._inputs, self._input_error = None, error
        self._batches += [_Batch(inputs)] * bool(inputs)
        return bool(inputs)

    def _send(self) -> None:
        while len(self._running) < TASKS_PER_WORKER * self._workers:
            batch = next((b for b in self._batches if b.answers is None and not b.is_sent), None)
            if batch is None:
                break
            if self._payoff and not batch.losses and self._payoff.keeps(_longest(batch.inputs)):
                batch.answers = self._answer_here(batch.inputs, self._payoff)
            else:
                self._submit(batch)
        if isinstance(self._executor, WorkerPool):
            self._executor.start_workers(len(self._running))

    def _submit(self, batch: _Batch) -> None:
        are_threads = isinstance(self._executor, ThreadPoolExecutor)
        try:
            inputs = batch.inputs if are_threads else pickle.dumps(batch.inputs)
        except Exception:
            self._run_locally(batch)
            return
        if batch.needs_work and self._packed_work is None:
            self._packed_work = packed_work(self._work, _is_dask(self._executor))
        work = self._packed_work if batch.needs_work else None
        task = (self._key, next(self._serials), inputs, work)
        try:
            self._running[self._executor.submit(serve, *task)] = batch
        except Exception as error:
            raise _broken(error) from error
        batch.is_sent = True

    def _receive(self, future: Future[Reply | None], batch: _Batch) -> None:
        batch.is_sent = False
        try:
            reply = future.result()
        except NotStarted:
            return
        except Unreadable:
            self._run_locally(batch)
        except Exception as error:
            if not (isinstance(error, WorkerLost) or type(error).__name__ == "KilledWorker"):
                raise _broken(error) from error
            self._after_loss(batch)
        else:
            batch.needs_work = reply is None
            if reply is not None:
                self._accept(batch, reply)

    def _accept(self, batch: _Batch, reply: Reply) -> None:
        done, rest = batch.inputs[: reply.done], batch.inputs[reply.done :]
        parts = self._in_parts(rest, reply.done, reply.seconds)
        self._replace(batch, _Batch(done, self._unpacked(done, reply)), *parts)

    def _unpacked(self, inputs: list[Any], reply: Reply) -> Iterator[Any]:
        began, answers = time.perf_counter(), reply.answers
        unpacked = pickle.loads(answers) if isinstance(answers, bytes) else answers
        if self._payoff:
            seconds = reply.working, reply.seconds - reply.working, time.perf_counter() - began
            cost = BatchCost(*(part / len(inputs) for part in seconds))
            self._payoff.sent(len(inputs), _longest(inputs), cost)
        yield from unpacked

    def _answer_here(self, inputs: list[Any], payoff: Payoff) -> Iterator[Any]:
        """Each when it is asked for. If they turn out slow, the rest go back to the queue."""
        seconds, done = 0.0, 0
        while done < len(inputs) and seconds < 2 * BATCH_SECONDS:
            began = time.perf_counter()
            answer = self._work.do(inputs[done])
            seconds, done = seconds + time.perf_counter() - began, done + 1
            yield answer
        payoff.kept(seconds / done)
        self._batches[:0] = self._in_parts(inputs[done:], done, seconds)

    def _in_parts(self, rest: list[Any], done: int, seconds: float) -> list[_Batch]:
        """What is left of a batch, in batches of a size that fits the time taken so far."""
        fitting = int(done * BATCH_SECONDS / max(seconds, 1e-6))
        self._size = max(1, min(fitting, 4 * self._size, MOST_INPUTS))
        if self._payoff and not self._payoff.is_measured:
            self._size = min(self._size, TRIAL_INPUTS)
        size = max(self._size, len(rest) // (BATCHES_PER_WORKER * self._workers))
        return [_Batch(rest[at : at + size]) for at in range(0, len(rest), size)]

    def _run_locally(self, batch: _Batch) -> None:
        """Isolate an input that cannot be pickled, such as a generator, and run it here."""
        if len(batch.inputs) > 1:
            self._halve(batch)
        else:
            batch.answers = [self._work.do(batch.inputs[0])]

    def _after_loss(self, batch: _Batch) -> None:
        batch.losses += 1
        if len(batch.inputs) > 1:
            self._halve(batch)
        elif batch.losses == MOST_LOSSES:
            message = "the worker died each time that it took this input"
            error = Error.of("worker-died", message, hint="it may have run out of memory")
            batch.answers = [self._work.failed(batch.inputs[0], error)]

    def _halve(self, batch: _Batch) -> None:
        half = len(batch.inputs) // 2
        self._replace(batch, _Batch(batch.inputs[:half]), _Batch(batch.inputs[half:]))

    def _replace(self, batch: _Batch, *parts: _Batch) -> None:
        at = self._batches.index(batch)
        self._batches[at : at + 1] = parts


def _length_of(given: object) -> int:
    text = getattr(given, "text", given)
    return len(text) if isinstance(text, _SIZED) else 0


def _longest(inputs: list[Any]) -> int:
    return max(map(_length_of, inputs))


def _broken(error: Exception) -> Error:
    is_cancelled = isinstance(error, CancelledError)
    cause = (
        "a task was cancelled, as when a cluster is closed" if is_cancelled else described(error)
    )
    return Error.of("workers-failed", f"the workers cannot go on: {cause}")
