"""The ways of cutting a text into tokens: all of them for a chart, or those that GLR asks for.

`native/engine/lexing/lattice.hpp` is the twin of `read_dynamic`.
"""

from __future__ import annotations

import heapq

from lrgen.base.diagnostics import Source
from lrgen.grammar.model import END
from lrgen.lexing.lexicon import SKIP_BIT
from lrgen.lexing.scanner import Cursor, Scanned, Scanner
from lrgen.trees.tokens import Lattice


def read_dynamic(scanner: Scanner, cursor: Cursor, wanted: int, every: bool) -> list[Scanned]:
    """The match of each wanted terminal, before or after any skipped text, as Lark's Earley reads.

    With `every`, also the shorter matches. Of a terminal's tokens that end together, the longest
    is kept. The last token has no terminal, and marks how far text can be skipped.
    """
    matching, matchers, size = scanner.matching, scanner.lexicon.matchers, len(scanner.text)
    found: dict[tuple[int, int], Scanned] = {}
    starts = {cursor.offset}
    while starts:
        starts.remove(start := min(starts))
        matches = matching.candidates(start, 0, wanted | SKIP_BIT, every)
        longest = {number: end for end, number in sorted(matches)}
        for end, number in sorted(matches):
            terminal = matchers[number].terminal
            if terminal == END and end == longest[number]:
                starts.add(end)
            elif terminal != END and (every or end == longest[number]):
                found.setdefault(
                    (end, terminal), Scanned(start, end, (terminal,), Cursor(end, end))
                )
    if start == size:
        found[size, END] = Scanned(size, size, (END,), Cursor(size, size))
    return [*found.values(), Scanned(start, start, (), Cursor(start, start))]


def every_tokenisation(scanner: Scanner, source: Source) -> Lattice:
    """A node is a cursor. All that reach the end of input are one, after one end token at most."""
    leaving: dict[Cursor, list[Scanned]] = {}
    todo = [(0, (0, 0), scanner.begin())]
    while todo:
        if (cursor := heapq.heappop(todo)[2]) in leaving:
            continue
        leaving[cursor] = tokens = scanner.read_every(cursor)
        for index, token in enumerate(tokens):
            if token.categories and token.categories != (END,) and not cursor.supplied:
                heapq.heappush(todo, (token.after.offset, (len(leaving), index), token.after))
    ends = {
        cursor: tokens[0] for cursor, tokens in leaving.items() if tokens[0].categories == (END,)
    }
    lattice = Lattice(source)
    positions: dict[Cursor | None, int] = {}
    targets: dict[Cursor | None, list[Cursor | None]] = {}
    for cursor, tokens in leaving.items():
        edges = [(t, t.after) for t in tokens if t.categories != (END,) and t.after in leaving]
        if cursor.supplied or (cursor in ends and not edges):
            continue
        lattice.add(cursor.end, cursor.end, ())
        positions[cursor], targets[cursor] = len(lattice.kinds), []
        for token, after in edges:
            goes_on = after not in ends or (len(leaving[after]) > 1 and not after.supplied)
            for target in [after] * goes_on + [None] * (after in ends):
                lattice.add(token.start, token.end, token.categories)
                targets[cursor].append(target)
        if not edges:
            lattice.add(tokens[0].start, tokens[0].end, ())
    if ends:
        last = min(token.end for token in ends.values())
        lattice.add(last, last, ())
        positions[None], targets[None] = len(lattice.kinds), [None]
        lattice.add(last, last, (END,))
    lattice.targets = {positions[c]: [positions[t] for t in ts] for c, ts in targets.items()}
    lattice.skipped = scanner.skipped or ()
    return lattice
