"""Runs queries in a worker process, of which only the newest is wanted.

Older work is interrupted, so that the worker keeps its table. A worker that does not give way, or
that runs out of time or memory, is killed, and another takes its place.
"""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from queue import Empty, SimpleQueue

from lrgen.play.problems import failure, out_of_time
from lrgen.play.requests import PlayQuery
from lrgen.play.settings import PlaySettings
from lrgen.render.text import Json

CANCELLED: Json = {"cancelled": True}
_POLL_SECONDS = 0.01
_SECONDS_TO_GIVE_WAY = 1.0
_START = (  # until it has its own handler, the worker must outlive an interrupt
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:];"
    "print(flush=True); from lrgen.play.worker import main; main()"
)


class _WorkerProcess:
    def __init__(self, settings: PlaySettings) -> None:
        command = [sys.executable, "-P", "-c", _START, *filter(None, sys.path)]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        self._queries: SimpleQueue[Json | None] = SimpleQueue()
        self.replies: SimpleQueue[Json | None] = SimpleQueue()
        """None once the process has ended."""
        self._takes_signals, self._killing = False, threading.Lock()
        self.send(asdict(settings))
        for job in self._write, self._read:
            threading.Thread(target=job, daemon=True).start()

    def send(self, message: Json) -> None:
        self._queries.put(message)

    def interrupt(self) -> None:
        if self._takes_signals and sys.platform != "win32":
            self._process.send_signal(signal.SIGINT)

    def kill(self) -> None:
        """With the Graphviz that it may have started."""
        with self._killing:
            if sys.platform != "win32" and self._process.returncode is None:
                with suppress(OSError):
                    os.killpg(self._process.pid, signal.SIGKILL)
            self._process.kill()
            self._process.wait()
        self._queries.put(None)

    def _write(self) -> None:
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as pipe:
            for message in iter(self._queries.get, None):
                pipe.write(json.dumps(message).encode() + b"\n")
                pipe.flush()

    def _read(self) -> None:
        assert self._process.stdout
        with suppress(OSError, ValueError), self._process.stdout as pipe:
            self._takes_signals = bool(pipe.readline())
            for line in pipe:
                self.replies.put(json.loads(line))
        self.replies.put(None)


class Supervisor:
    """Any number of threads may call it."""

    def __init__(self, settings: PlaySettings) -> None:
        self._settings = settings
        self._worker = _WorkerProcess(settings)
        self._newest: PlayQuery | None = None
        self._turn, self._replacing = threading.Lock(), threading.Lock()
        self._is_closed = False

    def run(self, query: PlayQuery) -> Json:
        """An edit of the input does not cancel the building of a table that it will need."""

        def has_other_grammar() -> bool:
            newest = self._newest
            return newest is None or newest.grammar_key != query.grammar_key

        self._newest = query
        with self._turn:
            if self._newest is not query:
                return CANCELLED
            checked = self._call(replace(query, view="", input=""), has_other_grammar)
            report = checked.get("grammar")
            if not (query.view and isinstance(report, dict) and report["rules"]):
                return checked
            if self._newest is not query:
                return CANCELLED
            view = self._call(query, lambda: self._newest is not query)
            return {"grammar": report} | view

    def cancel(self) -> None:
        self._newest = None

    def close(self) -> None:
        with self._replacing:
            self._is_closed = True
            self._worker.kill()

    def _call(self, query: PlayQuery, is_unwanted: Callable[[], bool]) -> Json:
        worker, is_cancelled = self._worker, False
        worker.send(asdict(query))
        deadline = time.monotonic() + self._settings.seconds
        while time.monotonic() < deadline and not self._is_closed:
            if not is_cancelled and is_unwanted():
                is_cancelled, deadline = True, time.monotonic() + _SECONDS_TO_GIVE_WAY
            if is_cancelled:  # again and again, since the worker may not have begun
                worker.interrupt()
            try:
                reply = worker.replies.get(timeout=_POLL_SECONDS)
            except Empty:
                continue
            if reply is None or reply.pop("spent", False):
                self._replace_worker()
            hint = "it may have run out of memory; the next edit is given to a new one"
            return (
                failure("worker-lost", "the worker process died", hint) if reply is None else reply
            )
        self._replace_worker()
        return CANCELLED if is_cancelled or self._is_closed else out_of_time(self._settings)

    def _replace_worker(self) -> None:
        with self._replacing:
            self._worker.kill()
            if not self._is_closed:
                self._worker = _WorkerProcess(self._settings)
