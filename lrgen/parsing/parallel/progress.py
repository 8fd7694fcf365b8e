"""A line on the terminal that shows how far a long run has come.

It is drawn only between results, by the thread that writes them, so it never lands inside one.
"""

from __future__ import annotations

import os
import sys
import time
from contextlib import suppress

from lrgen.base.diagnostics import plural

FIRST_DRAWN, REDRAWN = 1.0, 0.1
"""The seconds before the line is first drawn, and between redraws."""
BAR_WIDTH = 24


class Progress:
    def __init__(self, total: int | None = None, wanted: bool = True, title: str = "") -> None:
        """`total` is in the unit of `advance`. Without it there is no bar, only figures.

        A title stands in place of the figures, for work that does not go input by input.
        """
        is_terminal = sys.stderr is not None and sys.stderr.isatty()
        self._is_shown = wanted and is_terminal and os.getenv("TERM") != "dumb"
        self._title, self._total, self._done, self._inputs = title, total, 0, 0
        self._began = time.monotonic()
        self._due, self._width = self._began + FIRST_DRAWN, 0

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def advance(self, amount: int = 1) -> None:
        """One more input is done."""
        self._inputs += 1
        self.reach(self._done + amount, self._total)

    def reach(self, done: int, total: int | None) -> None:
        self._done, self._total = done, total
        if self._is_shown and (now := time.monotonic()) >= self._due:
            self._due = now + REDRAWN
            line = self._line(now - self._began)
            with suppress(OSError, ValueError):
                line = line[: (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1]
            if sys.stdout is not None:
                sys.stdout.flush()
            self._write(line.ljust(self._width))
            self._width = len(line)

    def clear(self) -> None:
        if self._width:
            self._write(" " * self._width)
            self._width = 0

    def _write(self, line: str) -> None:
        sys.stderr.write(f"\r{line}\r")
        sys.stderr.flush()

    def _line(self, seconds: float) -> str:
        figures = f"{plural(self._inputs, 'input')}, {self._inputs / seconds:,.1f} a second"
        if not self._total or not self._done:
            return self._title or figures
        share = min(self._done / self._total, 1)
        bar = ("#" * int(share * BAR_WIDTH)).ljust(BAR_WIDTH, "-")
        if self._title:
            return f"[{bar}] {share:4.0%}  {self._title}"
        minutes, rest = divmod(round(seconds * (1 - share) / share), 60)
        return f"[{bar}] {share:4.0%}  {figures}, {minutes}:{rest:02} left"
