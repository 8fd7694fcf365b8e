"""GLR on a text, where each stack reads for itself.

The stacks at one cursor try the best match that any of them wants. Those that cannot take it try
the next best, and so on. If two of these tokens are shifted, the tokens become a lattice, and the
stacks go on from each cursor in the order of the text. Stacks that reach one cursor merge again.

LR takes the next match when its own stack fails. So that GLR finds whatever LR does, stacks also
try the next match when one of their reductions leads nowhere.
`native/engine/runtime/glr_scanning.hpp` is the twin.
"""

from __future__ import annotations

import heapq
from itertools import count

from lrgen.base import parts
from lrgen.grammar.digraph import mask_of
from lrgen.lexing.feed import TokenFeed
from lrgen.lexing.lattice import read_dynamic
from lrgen.lexing.scanner import Cursor, Scanned
from lrgen.lr.table import ACCEPT, Table
from lrgen.runtime.glr import GlrRun, Shift
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.stacks import GssNode
from lrgen.trees.arena import (
    NO_NODE,
    Node,
    children_of,
    end_of,
    start_of,
)


class ScanningGlrRun(GlrRun):
    """With `every`, the stacks try the tokens of every length.

    With `dynamic`, no match beats another: they try that of each terminal that they can take.
    """

    def __init__(self, table: Table, feed: TokenFeed, every: bool, dynamic: bool = False) -> None:
        super().__init__(table, feed, None)
        self.feed, self.every, self.dynamic = feed, every, dynamic
        self.arrivals: dict[Cursor, list[Shift]] = {}
        self.queue: list[tuple[int, int, Cursor]] = []
        self.order = count()
        self.previous: dict[int, int] = {}
        """For a token that is not listed just after the token before it, that one's position."""
        self.roots: list[Node] = []
        self.last: tuple[list[Shift], int] = [], -1
        """The shifts and position of the level that accepted, or else that failed furthest on."""
        self.after_last = feed.cursor
        self.newest: tuple[int, Cursor | None] = -1, None
        """The last token that is kept; and the cursor after it, if a stack took it."""
        self.detours: list[int] = []

    def parse(self) -> Outcome:
        outcome, feed = super().parse(), self.feed
        last = self.loop.position if outcome.accepted else self.last[1]
        if self.roots:
            outcome.root = self.joined(self.roots)
        elif not outcome.accepted:
            self.reject(*self.last)
        if self.previous and outcome.accepted:
            feed.overlaps, feed.detours = True, self.detours
            feed.length = len(self.path_to(last)) - 1
        elif self.previous:
            feed.keep_only([*self.tokens_under(self.last[0]), last], self.after_last)
            outcome.position = len(feed.kinds) - 1
        return outcome

    def is_alone(self) -> bool:
        return not (self.every or self.dynamic or self.queue or self.roots)

    def level(self, before: list[Shift], position: int) -> tuple[list[Shift], int] | None:
        states = sorted({shift.target for shift in before}) or [0]
        if parts.BUILDER and self.dynamic:
            self.read_each(before, position, states)
        elif self.every:
            self.read_every(before, position)
        elif self.feed.corrects(position, states):
            return before, position
        else:
            self.read_best(before, position, states)
        if not self.queue:
            return None
        cursor = heapq.heappop(self.queue)[2]
        shifts = self.arrivals.pop(cursor)
        if self.newest == (~shifts[0].leaf, cursor):
            return shifts, self.newest[0] + 1
        return shifts, self.branch(shifts, cursor)

    def branch(self, before: list[Shift], cursor: Cursor) -> int:
        """Go on from a cursor at the end of the list, and give the position of the next token."""
        self.feed.resume(self.newest[0] + 1, cursor)
        self.feed.add(cursor.end, cursor.end, ())
        position = self.newest[0] + 2
        self.previous[position] = ~before[0].leaf if before else -1
        if not before:
            self.bottom = GssNode(
                next(self.numbers), 0, position, entry=(0, NO_NODE, position, None)
            )
            self.vertices[id(self.bottom.entry)] = self.bottom
        return position

    def read_best(self, before: list[Shift], position: int, states: list[int]) -> None:
        feed = self.feed
        assert feed.contexts
        cursor, token = feed.token_at(position)
        refused, is_taken = 0, False
        while True:
            has_gap = token.start > cursor.end
            contexts = {state: feed.contexts.of((state,)) for state in states}
            barred = {
                s for s, (_, unspaced) in contexts.items() if has_gap and token.fits(unspaced)
            }
            takers = {s for s, (wanted, _) in contexts.items() if token.fits(wanted)} - barred
            self.has_died = False
            stacks = [s for s in before if s.target in contexts and s.target not in barred]
            shifts = (
                [*self.advance(stacks, position, token.categories)] if stacks or not before else []
            )
            if shifts:
                self.detours += [position] * is_taken
                self.arrive(before, position, token, shifts)
            if takers and self.has_died:
                refused |= mask_of(token.categories)
            else:
                states = [state for state in states if state not in takers]
            wanted, unspaced = feed.contexts.of(states, refused)
            other = feed.scanner.read(cursor, wanted, unspaced) if states else token
            fits, is_taken = bool(states) and other.fits(wanted), is_taken or bool(shifts)
            if shifts and fits:
                position = self.branch(before, cursor)
            elif shifts:
                return
            elif is_taken and not fits:  # it was a branch, and nothing came of it
                del self.previous[position]
                feed.resume(position - 1, self.newest[1] or cursor)
                return
            else:
                feed.rewind(position)
            feed.append(token := other)
            if not fits:
                self.fail(before, position, token)
                return

    def read_every(self, before: list[Shift], position: int) -> None:
        tokens = self.feed.scanner.read_every(self.feed.cursor)
        if not self.try_all(before, position, tokens):
            self.fail(before, position, tokens[0])
        self.keep_through(position + len(tokens) - 1)

    def read_each(self, before: list[Shift], position: int, states: list[int]) -> None:
        """The stacks fail where skipping ends, unless they take a token from there."""
        assert self.feed.contexts
        wanted = self.feed.contexts.of(states)[0]
        tokens = read_dynamic(self.feed.scanner, self.feed.cursor, wanted, self.every)
        taken, last = self.try_all(before, position, tokens), len(tokens) - 1
        if all(token.start < tokens[last].start for token in taken):
            self.fail(before, position + last, tokens[last])
        else:
            self.feed.resume(position + last, self.newest[1] or self.feed.cursor)
            del self.previous[position + last]
        self.keep_through(len(self.feed.kinds) - 1)

    def try_all(self, before: list[Shift], position: int, tokens: list[Scanned]) -> list[Scanned]:
        """Run one level for tokens that are alternatives, and give those that a stack takes."""
        for index, token in enumerate(tokens):
            self.feed.append(token)
            if index:
                self.previous[position + index] = self.previous.get(position, position - 1)
        terminals = sorted({terminal for token in tokens for terminal in token.categories})
        shifts, taken = [*self.advance(before, position, terminals)], []
        for at, token in enumerate(tokens, position):
            if own := [s._replace(leaf=~at) for s in shifts if s.terminal in token.categories]:
                self.arrive(before, at, token, own)
                taken.append(token)
        return taken

    def keep_through(self, position: int) -> None:
        if self.newest[0] != position:
            self.newest = position, None

    def arrive(
        self, before: list[Shift], position: int, token: Scanned, shifts: list[Shift]
    ) -> None:
        self.newest = position, token.after
        if shifts[0].target == ACCEPT:
            self.last = self.last if self.roots else (before, position)
            self.roots += (edge.node for edge in shifts[0].source.edges)  # one for each bottom
            return
        if token.after not in self.arrivals:
            heapq.heappush(self.queue, (token.after.offset, next(self.order), token.after))
        self.arrivals.setdefault(token.after, []).extend(shifts)

    def fail(self, before: list[Shift], position: int, token: Scanned) -> None:
        self.newest = position, None
        is_further = self.last[1] < 0 or token.start > self.feed.starts[self.last[1]]
        if is_further and not self.roots:
            self.last, self.after_last = (before, position), token.after

    def path_to(self, position: int) -> list[int]:
        path = []
        while position >= 0:
            path.append(position)
            position = self.previous.get(position, position - 1)
        return path[::-1]

    def tokens_under(self, shifts: list[Shift]) -> list[int]:
        """Those of one stack. Where stacks have merged, `previous` may lead along a dead one."""
        if not shifts:
            return []
        nodes, vertex, records = [shifts[0].leaf], shifts[0].source, self.records
        while vertex.edges:
            nodes.append(vertex.edges[0].node)
            vertex = vertex.edges[0].below
        for node in nodes:  # which grows meanwhile
            if node >= 0 and start_of(records, node) < end_of(records, node):
                nodes += children_of(records, node)
        return sorted(~node for node in nodes if node < 0)
