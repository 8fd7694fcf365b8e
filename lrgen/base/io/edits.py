"""Edits to a text, and their unified diff."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher
from itertools import accumulate
from typing import NamedTuple

_LINE = re.compile(r"[^\n]*\n|[^\n]+")


class Edit(NamedTuple):
    """The text between two offsets becomes `text`."""

    start: int
    end: int
    text: str


def merged(edits: Iterable[Edit]) -> tuple[Edit, ...]:
    """In the order of the text, with those that touch joined. Insertions keep their order."""
    found: list[Edit] = []
    for edit in sorted(dict.fromkeys(edits), key=lambda edit: edit[:2]):
        if found and found[-1].end >= edit.start:
            last = found.pop()
            edit = Edit(last.start, max(last.end, edit.end), last.text + edit.text)
        found.append(edit)
    return tuple(found)


def edited(text: str, edits: Iterable[Edit]) -> str:
    pieces, at = list[str](), 0
    for start, end, new in edits:
        pieces += text[at:start], new
        at = end
    return "".join(pieces) + text[at:]


def edits_between(old: str, new: str) -> tuple[Edit, ...]:
    """Edits of whole lines that turn one text into another."""
    before, after = _LINE.findall(old), _LINE.findall(new)
    starts = [0, *accumulate(map(len, before))]
    return tuple(
        Edit(starts[first], starts[last], "".join(after[low:high]))
        for kind, first, last, low, high in SequenceMatcher(None, before, after).get_opcodes()
        if kind != "equal"
    )


class LinedText:
    """A text cut at each line feed, as `patch` and Git cut it."""

    def __init__(self, text: str) -> None:
        self._text, self._lines = text, _LINE.findall(text)
        self._starts = [0, *accumulate(map(len, self._lines))]

    def hunks(self, edits: Iterable[Edit], context: int) -> Iterator[str]:
        """The lines of a unified diff after its header, each with its line end."""
        runs: list[list[tuple[int, int, list[str]]]] = []
        for change in self._changed_lines(edits):
            if not runs or change[0] - runs[-1][-1][1] > 2 * context:
                runs.append([])
            runs[-1].append(change)
        grown = 0
        for run in runs:
            low, high = max(0, run[0][0] - context), min(len(self._lines), run[-1][1] + context)
            body, at, size = list[str](), low, high - low
            for first, last, new in run:
                body += (f" {line}" for line in self._lines[at:first])
                body += (f"-{line}" for line in self._lines[first:last])
                body += (f"+{line}" for line in new)
                at, size = last, size + len(new) - (last - first)
            body += (f" {line}" for line in self._lines[at:high])
            yield f"@@ -{_range(low, high - low)} +{_range(low + grown, size)} @@\n"
            grown += size - (high - low)
            for line in body:
                yield line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n"

    def _changed_lines(self, edits: Iterable[Edit]) -> Iterator[tuple[int, int, list[str]]]:
        """The first line that goes, the line after the last, and those that come in their place."""
        blocks: list[tuple[int, int, list[Edit]]] = []
        for edit in edits:
            first, last = self._line_at(edit.start), self._line_at(edit.end) + 1
            if blocks and first < blocks[-1][1]:
                blocks[-1] = blocks[-1][0], last, [*blocks[-1][2], edit]
            else:
                blocks.append((first, last, [edit]))
        for first, last, inner in blocks:
            old, offset = self._lines[first:last], self._starts[first]
            moved = (Edit(start - offset, end - offset, text) for start, end, text in inner)
            new = _LINE.findall(edited("".join(old), moved))
            for kind, a, b, low, high in SequenceMatcher(None, old, new, False).get_opcodes():
                if kind != "equal":
                    yield first + a, first + b, new[low:high]

    def _line_at(self, offset: int) -> int:
        return max(0, min(bisect_right(self._starts, offset), len(self._lines)) - 1)


def _range(first: int, count: int) -> str:
    return f"{first + bool(count)},{count}"
