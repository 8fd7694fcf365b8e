"""One pass over a rejected input, which repairs each error as it comes to it.

The search follows all of GLR's stacks. Where they read different tokens, the one after which the
parse gets furthest is taken. Text after a repair is scanned in its new context: an inserted token
changes the lexer's mode as if it had been read, and a deleted one does not.
"""

from __future__ import annotations

from functools import cached_property
from itertools import pairwise

from lrgen.base import parts
from lrgen.parsing.recovery.completion import Completer
from lrgen.parsing.recovery.draft import RepairedInput
from lrgen.parsing.recovery.search import (
    SHIFTS,
    WORD_DOUBT,
    PartialRepair,
    RepairEdit,
    RepairSearch,
)
from lrgen.parsing.recovery.streams import Bookmark, Stream, StreamToken
from lrgen.parsing.recovery.wording import Incident
from lrgen.parsing.recovery.yacc import ErrorRules

STEPS_PER_ERROR = 30_000
STEPS_PER_INPUT = 100_000
STEPS_PER_TOKEN_READ = 10
"""What each token that is read adds to the input's budget."""


class Repairer:
    def __init__(self, stream: Stream) -> None:
        recogniser = stream.recogniser
        self.draft = RepairedInput(stream.tokens.source)
        self.incidents: list[Incident] = []
        self.recogniser, self._stream = recogniser, stream
        self._heads, self._bookmark = recogniser.start, stream.start
        self._search = RepairSearch(recogniser, stream)
        if parts.ERROR_RULES:
            error = recogniser.table.grammar.error_token
            self._rules = None if error is None else ErrorRules(recogniser, self.draft, error)
        if parts.AMBIGUITY:
            self.has_forks = False
            """Whether two stacks ever read different tokens."""
        self._spent = 0
        self._quiet = 0  # the tokens to shift before an error is reported again
        self._discarding = False  # whether the last thing shifted is `error`

    def repair(self) -> bool:
        """Whether the draft's tokens are a sentence. Either way, it holds all the words."""
        recogniser, stream = self.recogniser, self._stream
        while True:
            heads, token = stream.offer(self._heads, self._bookmark)
            if heads and token.is_end:
                break
            if parts.AMBIGUITY and heads and len(self._heads) > 1:
                best = heads, token
                chosen = self._search.fork(self._heads, self._bookmark, best, STEPS_PER_ERROR)
                heads, token = chosen or best
                self.has_forks |= chosen is not None
            if heads:
                self.draft.shift(token)
                self._heads, self._bookmark = heads, token.after
                self._quiet, self._discarding = max(0, self._quiet - 1), False
                continue
            if not self._quiet:
                expected = recogniser.expected(self._heads)
                self.incidents.append(Incident(token, expected, len(self.draft.kept)))
            if parts.ERROR_RULES and self._by_rule(token):
                continue
            repair = self._find_repair()
            if repair is None:
                self._give_up()
                return False
            self._apply(repair)
            if all(edit.kind != "shift" for edit in repair.edits):
                break  # only the end of input proves a repair without a shift
        if parts.END_TOKEN:
            for terminal in stream.ending(self._heads) or ():
                self.draft.insert(terminal, missing=False)
        return True

    if parts.ERROR_RULES:

        def _by_rule(self, token: StreamToken) -> bool:
            """As in Yacc, a token that cannot follow `error` is discarded, and popping repeats."""
            if self._rules is None or (self._discarding and token.is_end):
                return False
            heads = self._rules.shift_error(token.categories)
            if not heads:
                return False
            self._heads = heads
            for incident in reversed(self.incidents):
                if incident.position < len(self.draft.kept):
                    break
                incident.position = len(self.draft.kept) - 1
            self.incidents[-1].by_rule, self.incidents[-1].searched = True, False
            if self._discarding:
                self.draft.delete(token)
                self._rules.discarded()
                self._bookmark = self._stream.deleted(self._bookmark, token)
                self.incidents[-1].edits.append(RepairEdit("delete", token))
            self._quiet, self._discarding = SHIFTS, True
            return True

    def _find_repair(self) -> PartialRepair | None:
        recogniser, before = self.recogniser, self.recogniser.steps
        left = STEPS_PER_INPUT + STEPS_PER_TOKEN_READ * self._read() - self._spent
        repair = self._search.repair(self._heads, self._bookmark, min(left, STEPS_PER_ERROR))
        self._spent += recogniser.steps - before
        self._quiet, self._discarding = 0, False
        if repair is None:
            self.incidents[-1].searched, self._quiet = False, SHIFTS - 1
            return self._completer.resume(self._heads, self._bookmark)
        if parts.NEAR_MISSES and self._search.has_keywords:
            repair = self._up_to_next_mistake(repair)
        return repair

    if parts.NEAR_MISSES:

        def _up_to_next_mistake(self, repair: PartialRepair) -> PartialRepair:
            """A repair is cut short at a second mistake that the first did not cause, to give it
            its own message: text that is no token, or a misplaced word after only punctuation."""
            stream, heads, doubts = self._stream, self._heads, self._search.doubts
            is_punctuation = True
            for count, ((kind, token), following) in enumerate(pairwise(repair.edits), 1):
                if not token.categories:
                    break
                is_punctuation &= doubts[token.categories[0]] != WORD_DOUBT
                if kind != "delete":
                    heads = self.recogniser.feed_any(heads, token.categories)
                if kind == "shift" and following.kind != "shift":
                    after, met = stream.offer(heads, token.after)
                    is_word = met.categories and doubts[met.categories[0]] == WORD_DOUBT
                    is_separate = (is_word and is_punctuation) or not met.categories
                    if is_separate and not after and met.start < met.end:
                        return PartialRepair(heads, token.after, repair.edits[:count])
            return repair

    def _read(self) -> int:
        return min(self.draft.size, len(self._stream.tokens))

    def _apply(self, repair: PartialRepair) -> None:
        for kind, token in repair.edits:
            if kind == "insert":
                self.draft.insert(token.categories[0])
            else:
                (self.draft.shift if kind == "shift" else self.draft.delete)(token)
        self.incidents[-1].edits += repair.edits
        self._heads, self._bookmark = repair.heads, repair.bookmark

    def _give_up(self) -> None:
        bookmark: Bookmark = self._bookmark
        while not (token := self._stream.token(bookmark)).is_end:
            self.draft.delete(token)
            bookmark = self._stream.deleted(bookmark, token)

    @cached_property
    def _completer(self) -> Completer:
        return Completer(self.recogniser, self._stream)
