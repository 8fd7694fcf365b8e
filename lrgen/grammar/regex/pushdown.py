"""A pattern that calls itself, such as a nested comment. No finite automaton can match it.

It runs as a list of threads, each with a stack of the places to return to (Thompson, "Regular
expression search algorithm"). `ordered.py` builds it, and says what the order of the threads means.
`native/engine/lexing/pushdown.hpp` is the twin.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

CONSUME, SPLIT, LAZY_SPLIT, CALL, RETURN, AT_TEXT_END, ASK = range(7)
MOST_THREADS = 1024
"""A position keeps at most `MOST_THREADS + len(code)` threads. The later ones are dropped."""
_MANY_THREADS = 16

_Thread = tuple[int, int, bool]
"""An offset in the code, the number of a stack, and whether it has entered a lazy repeat."""


class Pushdown(NamedTuple):
    pattern: str
    code: tuple[int, ...]
    """An instruction is its operation, the number of its arguments, and those. They are offsets,
    but after the first of `CONSUME` come the code points at which membership in its set flips."""
    holds: Callable[[int, int], bool] | None = None
    """Whether a predicate, by the number after an `ASK`'s target, holds at an offset of the text.
    Such a pattern runs only in Python."""

    def scan(self, text: str, start: int, stop: int, is_flat: bool = False) -> tuple[int, bool]:
        """The end of the longest match, or `start`; and whether a thread gets as far as `stop`.

        A flat scan has no stacks, and so few threads. It ends at the first return, or gives -1.
        That saves the cost of a full scan where many comments are opened and none is closed.
        """
        code, stacks, end, at = self.code, None if is_flat else _ReturnStacks(), start, start
        may_return = is_flat
        threads, accepts = self._closure([(0, 0, False)], stacks, start, False)
        loops = set[str]()  # the characters that are known to leave the threads as they are
        while threads and at < stop and not (is_flat and accepts):
            if len(threads) > _MANY_THREADS and not may_return:
                first_return, is_alive = self.scan(text, start, stop, is_flat=True)
                if not (may_return := first_return >= 0):
                    return start, is_alive
            char = text[at]
            at += 1
            if char not in loops or at == len(text):
                moved = [
                    (code[place + 2], stack, is_lazy)
                    for place, stack, is_lazy in threads
                    if code[place] == CONSUME and self._holds(place, ord(char))
                ]
                before = threads, accepts
                threads, accepts = self._closure(moved, stacks, at, at == len(text))
                if (threads, accepts) == before and not self.holds:
                    loops.add(char)
                else:
                    loops.clear()
            if accepts:
                end = at
        return -1 if is_flat and not accepts else end, bool(threads)

    def _holds(self, step: int, char: int) -> bool:
        first = step + 3
        return (
            bisect_right(self.code, char, first, first + self.code[step + 1] - 1) - first
        ) % 2 > 0

    def _closure(
        self, moved: list[_Thread], stacks: _ReturnStacks | None, at: int, is_at_end: bool
    ) -> tuple[list[_Thread], bool]:
        """The threads that wait for a character or for the end, and whether one has accepted."""
        code, todo, reached = self.code, moved[::-1], set[_Thread]()
        threads, accepts, most = [], False, MOST_THREADS + len(code)
        while todo and len(reached) < most:
            place, stack, is_lazy = thread = todo.pop()
            if thread in reached or (is_lazy and accepts):
                continue
            reached.add(thread)
            operation = code[place]
            if operation == CONSUME or (operation == AT_TEXT_END and not is_at_end):
                threads.append(thread)
            elif operation == CALL:
                deeper = stacks.pushed(stack, code[place + 3]) if stacks else 0
                todo.append((code[place + 2], deeper, is_lazy))
            elif operation == ASK:
                if not self.holds or self.holds(code[place + 3], at):
                    todo.append((code[place + 2], stack, is_lazy))
            elif operation != RETURN:
                is_lazy |= operation == LAZY_SPLIT
                for target in code[place + 1 + code[place + 1] : place + 1 : -1]:
                    todo.append((target, stack, is_lazy))
            elif stacks and stack:
                todo.append((*stacks.entries[stack], is_lazy))
            else:
                accepts = True
        return threads, accepts


class _ReturnStacks:
    """Equal stacks have one number, and the empty one has 0."""

    def __init__(self) -> None:
        self.entries = [(0, 0)]
        """For each stack, its top and the stack below."""
        self._numbers: dict[tuple[int, int], int] = {}

    def pushed(self, stack: int, place: int) -> int:
        number = self._numbers.setdefault((place, stack), len(self.entries))
        if number == len(self.entries):
            self.entries.append((place, stack))
        return number
