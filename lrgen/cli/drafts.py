"""Removing half-written files when the process is told to end."""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress


class DraftRemover:
    """Handles SIGTERM and SIGHUP while a draft exists, and then lets the signal end the process.

    A signal that is ignored, as under `nohup`, or that a command handles itself, is left alone.
    """

    def __init__(self) -> None:
        self._drafts: list[str] = []
        self._process = os.getpid()

    @contextmanager
    def __call__(self, draft: str) -> Iterator[None]:
        is_main = threading.current_thread() is threading.main_thread()
        with ExitStack() as stack:
            self._drafts.append(draft)
            stack.callback(self._drafts.remove, draft)
            for name in ("SIGTERM", "SIGHUP") if is_main else ():
                number = getattr(signal, name, None)
                if number and signal.getsignal(number) == signal.SIG_DFL:
                    stack.callback(signal.signal, number, signal.signal(number, self._end))
            yield

    def _end(self, number: int, _: object) -> None:
        if os.getpid() == self._process:  # a forked worker has the handler too
            for draft in self._drafts:
                with suppress(OSError):
                    os.unlink(draft)
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
        os._exit(128 + number)  # process 1 of a container survives the signal
