"""Least-cost repairs: CPCT+ of Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for
LR Parsers".

An insertion or a deletion costs 1, and a shift nothing. A sequence succeeds when it ends in three
shifts or accepts. Of the cheapest, the one after which the parse gets furthest is taken. Only that
one is wanted, so of two configurations that merge, the less likely sequence is forgotten.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

from lrgen.base import parts
from lrgen.grammar.model import END, Grammar, SymbolId
from lrgen.grammar.wording import wording_of
from lrgen.parsing.recovery.streams import Bookmark, Stream, StreamToken
from lrgen.runtime.recogniser import Heads, Recogniser

SHIFTS = 3
WORD_DOUBT = 3
HORIZON = 250
"""Repairs after which this many tokens parse are equally good."""


class RepairEdit(NamedTuple):
    kind: Literal["insert", "delete", "shift"]
    token: StreamToken


class PartialRepair(NamedTuple):
    heads: Heads
    bookmark: Bookmark
    edits: tuple[RepairEdit, ...] = ()
    shifts: int = 0
    """How many of the last edits are shifts."""
    doubt: int = 0
    """Breaks ties: punctuation is repaired before words, and by insertion before deletion.
    Where there are keywords to misspell, one word for another counts as one edit."""


def insertion(terminal: SymbolId) -> RepairEdit:
    return RepairEdit("insert", StreamToken(0, 0, (terminal,)))


def doubts_of(grammar: Grammar) -> list[int]:
    return [
        1 if symbol.literals and not symbol.literals[0][:1].isalnum() else WORD_DOUBT
        for symbol in grammar.symbols[: grammar.terminal_count]
    ]


class RepairSearch:
    def __init__(self, recogniser: Recogniser, stream: Stream) -> None:
        self._recogniser, self._stream = recogniser, stream
        grammar = recogniser.table.grammar
        self.doubts = doubts_of(grammar)
        if parts.NEAR_MISSES:
            self.has_keywords = bool(wording_of(grammar).words)
        self._never = (END, grammar.lexer.end_token, grammar.error_token)

    def repair(self, heads: Heads, bookmark: Bookmark, budget: int) -> PartialRepair | None:
        """The best repair, with the shifts that prove it; None if the budget does not reach one."""
        recogniser = self._recogniser
        limit = recogniser.steps + budget
        seen: set[object] = set()
        level = [PartialRepair(heads, bookmark)]
        while level:
            failed, succeeded = [], []
            for reached in sorted(level, key=lambda configuration: configuration.doubt):
                while recogniser.steps <= limit:
                    deleting = bool(reached.edits) and reached.edits[-1].kind == "delete"
                    if (key := (reached.heads, reached.bookmark, reached.shifts, deleting)) in seen:
                        break
                    seen.add(key)
                    failed.append(reached)
                    if (shifted := self._shifted(reached)) is None:
                        break
                    if shifted is reached or shifted.shifts == SHIFTS:
                        succeeded.append(shifted)
                        break
                    reached = shifted
            if succeeded:
                return self._furthest(succeeded, limit)
            level = []
            for reached in failed:
                if recogniser.steps > limit:
                    break
                level += self._edited(reached)
        return None

    if parts.AMBIGUITY:

        def fork(
            self, heads: Heads, at: Bookmark, best: tuple[Heads, StreamToken], budget: int
        ) -> tuple[Heads, StreamToken] | None:
            """Where GLR's stacks read different tokens, the one after which the parse gets
            furthest. None if they agree."""
            stream, offers = self._stream, [best]
            while heads := tuple(h for h in heads if not stream.after((h,), offers[-1][1])):
                other, token = stream.offer(heads, at)
                if not other or token.is_end:
                    break
                offers.append((other, token))
            if len(offers) == 1:
                return None
            level = [PartialRepair(h, t.after, doubt=n) for n, (h, t) in enumerate(offers)]
            return offers[self._furthest(level, self._recogniser.steps + budget).doubt]

    def _shifted(self, at: PartialRepair) -> PartialRepair | None:
        """None at an error; the same configuration if it accepts."""
        heads, token = self._stream.offer(at.heads, at.bookmark)
        if not heads or token.is_end:
            return at if heads else None
        edits = (*at.edits, RepairEdit("shift", token))
        return PartialRepair(heads, token.after, edits, at.shifts + 1, at.doubt)

    def _edited(self, at: PartialRepair) -> Iterator[PartialRepair]:
        """No insertion follows a deletion, for the other order gives the same."""
        recogniser, stream = self._recogniser, self._stream
        if not at.edits or at.edits[-1].kind != "delete":
            for terminal in recogniser.candidates(at.heads):
                if terminal not in self._never and (heads := recogniser.feed(at.heads, terminal)):
                    bookmark = stream.inserted(at.bookmark, terminal)
                    edits = (*at.edits, insertion(terminal))
                    yield PartialRepair(heads, bookmark, edits, 0, at.doubt + self.doubts[terminal])
        token = stream.token(at.bookmark)
        if not token.is_end:
            recogniser.steps += 1 + len(at.edits) // 16
            doubt = at.doubt + 1 + (self.doubts[token.categories[0]] if token.categories else 0)
            if parts.NEAR_MISSES and self.has_keywords and at.edits and token.categories:
                kind, last = at.edits[-1]
                pair = *last.categories[:1], token.categories[0]
                if kind == "insert" and all(self.doubts[t] == WORD_DOUBT for t in pair):
                    doubt = at.doubt
            edits = (*at.edits, RepairEdit("delete", token))
            yield PartialRepair(at.heads, stream.deleted(at.bookmark, token), edits, 0, doubt)

    def _furthest(self, repairs: list[PartialRepair], limit: int) -> PartialRepair:
        """Rank repairs of equal cost by how far parsing continues, up to `HORIZON` tokens.

        The parse that is furthest behind moves next, so the work ends when one is left.
        """
        recogniser, stream = self._recogniser, self._stream
        repairs.sort(key=lambda repair: repair.doubt)
        queue: list[tuple[float, int, int, Heads, Bookmark]] = [
            (stream.token(r.bookmark).start, -rank, 0, r.heads, r.bookmark)
            for rank, r in enumerate(repairs)
        ]
        heapq.heapify(queue)
        best = {(r.heads, r.bookmark): rank for rank, r in reversed(list(enumerate(repairs)))}
        while len(queue) > 1 and queue[0][0] < math.inf and recogniser.steps <= limit:
            _, order, run, heads, bookmark = heapq.heappop(queue)
            if best[heads, bookmark] < -order:
                continue
            heads, token = stream.offer(heads, bookmark)
            if heads and (token.is_end or run == HORIZON):
                heapq.heappush(queue, (math.inf, order, run, heads, bookmark))
            elif heads:
                bookmark = token.after
                best[heads, bookmark] = min(-order, best.get((heads, bookmark), -order))
                heapq.heappush(
                    queue, (stream.token(bookmark).start, order, run + 1, heads, bookmark)
                )
        return repairs[min(-entry[1] for entry in queue)]
