"""Worker processes that fail one at a time.

When a worker of `ProcessPoolExecutor` dies, all its tasks fail, and nothing tells which was the
cause; nor can it stop a task that has begun. Here each worker has a pipe and a thread of its own.
"""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from queue import SimpleQueue
from typing import Any

from lrgen.base.errors import Error, UsageError

_STARTING = threading.Lock()
"""Held while forking. A worker that inherited another's end of a pipe would keep it open."""


class WorkerLost(Exception):
    """The worker died during this task."""


class NotStarted(Exception):
    """The worker died before it took this task."""


class WorkerPool(Executor):
    """Workers start when there are tasks for them."""

    def __init__(self, size: int) -> None:
        if multiprocessing.current_process().daemon:
            message = "a daemon process cannot start workers"
            raise UsageError.of("bad-argument", message, hint="use one job, or threads")
        method = multiprocessing.get_start_method(allow_none=True)
        self._context: Any = multiprocessing.get_context(
            method or multiprocessing.get_all_start_methods()[0]
        )
        self._size, self._false_starts, self._owner = size, 0, os.getpid()
        self._tasks: SimpleQueue[tuple[Future[Any], object] | None] = SimpleQueue()
        self._workers: dict[Any, threading.Thread] = {}
        self._lost: list[Any] = []

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        self._tasks.put((future, (fn, args, kwargs)))
        return future

    def start_workers(self, tasks: int) -> None:
        """Replace the lost workers, and start as many as this number of tasks needs."""
        while self._lost:
            self._stop_worker(self._lost.pop())
        if self._false_starts > 3 * self._size:
            hint = "a script must keep its work under: if __name__ == '__main__':"
            raise Error.of("workers-failed", "the worker processes die as they start", hint=hint)
        try:
            while len(self._workers) < min(tasks, self._size):
                self._start()
        except OSError as error:
            if not self._workers:
                message = f"cannot start a worker process: {error.strerror}"
                raise Error.of("workers-failed", message) from None
            self._size = len(self._workers)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Kill the workers at once, even in the middle of a task."""
        if os.getpid() != self._owner:  # a forked child is finalising its copy
            return
        with _uninterrupted():
            for process in self._workers:
                process.kill()
                self._tasks.put(None)
            for process in list(self._workers):
                self._stop_worker(process)

    def _start(self) -> None:
        with _STARTING, _uninterrupted():
            near, far = self._context.Pipe()
            with far:
                process = self._context.Process(target=_work, args=(far,), daemon=True)
                process.start()
            thread = threading.Thread(target=self._feed_worker, args=(process, near), daemon=True)
            self._workers[process] = thread
            thread.start()

    def _stop_worker(self, process: Any) -> None:
        process.kill()
        process.join()
        thread = self._workers.pop(process)
        if thread is not threading.current_thread():  # the collector may run in any thread
            thread.join(1)

    def _feed_worker(self, process: Any, pipe: Any) -> None:
        has_started = False
        with pipe:
            while task := self._tasks.get():
                future, call = task
                if not future.set_running_or_notify_cancel():
                    continue
                try:
                    if not has_started:
                        has_started, self._false_starts = pipe.recv(), 0
                    pipe.send(call)
                    value, error = pipe.recv()
                except Exception:
                    self._false_starts += not has_started
                    self._lost.append(process)
                    future.set_exception(WorkerLost() if has_started else NotStarted())
                    return
                future.set_exception(error) if error else future.set_result(value)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Block SIGINT. A new worker inherits the block, which protects it until it ignores SIGINT."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _work(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        pipe.send(True)
        while True:
            function, args, kwargs = pipe.recv()
            try:
                outcome: tuple[object, object] = function(*args, **kwargs), None
            except MemoryError:
                outcome = None, WorkerLost()
            except Exception as error:
                outcome = None, error
            pipe.send(outcome)
    finally:
        os._exit(1)  # without a traceback, and without flushing the parent's buffers again


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
