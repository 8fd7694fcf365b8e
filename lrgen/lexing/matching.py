"""The best match at a position of one text, among the terminals that are wanted there.

A higher priority wins, then the longest match, then the lowest rank. What is still tied is a token
of several terminals.

A run of the automaton stops once nothing that is wanted can still match. It is also remembered at
every `CHECKPOINT`th character, so that no run repeats the work of another. That makes lexing linear
(Reps, "'Maximal-munch' tokenization in linear time").
`native/engine/lexing/matching.hpp` is the twin.
"""

from __future__ import annotations

from lrgen.base import parts
from lrgen.lexing.lexicon import Lexicon

CHECKPOINT = 32


def is_word_character(char: str) -> bool:
    return char.isalnum() or char == "_" or not char.isascii()


class Matching:
    def __init__(self, lexicon: Lexicon, text: str) -> None:
        self.lexicon, self.text = lexicon, text
        self.examined = 0
        """How many characters the runs have read."""
        self._runs: dict[tuple[int, int, int], dict[int, int]] = {}
        self._answers: dict[tuple[int, int], bool] = {}
        self._depth = 0

    def best(self, start: int, mode: int, wanted: int) -> tuple[int, list[int]]:
        """The end of the best match, and its matchers. There are none if nothing matches."""
        matchers = self.lexicon.matchers
        best, found = (0, start, 0), list[int]()
        for end, number in self.candidates(start, mode, wanted):
            key = matchers[number].priority, end, -matchers[number].rank
            if found and key == best:
                found.append(number)
            elif not found or key > best:
                best, found = key, [number]
        return best[1], found

    def candidates(
        self, start: int, mode: int, wanted: int, every: bool = False
    ) -> list[tuple[int, int]]:
        """Pairs of an end and a matcher. They include each one's longest; with `every`, all."""
        lexicon, found, asked = self.lexicon, [], set[int]()
        all_ends: list[tuple[int, int]] | None = [] if every else None
        ends = self.run(lexicon.dfa.starts[mode], start, wanted, all_ends)
        for state, end in ends.items() if all_ends is None else all_ends:
            for number in lexicon.dfa.accepts[state]:
                matcher = lexicon.matchers[number]
                if not wanted >> matcher.terminal & 1 or number in asked:
                    continue
                stop = end
                if parts.CONTEXT and number in lexicon.irregular:
                    asked.add(number)
                    stop = lexicon.match_irregular(number, self.text, start)
                if parts.CONTEXT and matcher.guards and self._is_guarded(number, stop, mode):
                    continue
                if stop > start:
                    found.append((stop, number))
        return found

    def is_inside_word(self, at: int) -> bool:
        return at < len(self.text) and all(map(is_word_character, self.text[at - 1 : at + 1]))

    def run(
        self, state: int, at: int, wanted: int, all_ends: list[tuple[int, int]] | None = None
    ) -> dict[int, int]:
        """The last position at which the automaton is in each accepting state."""
        text, dfa, steps = self.text, self.lexicon.dfa, self.lexicon.steps
        accepts, live, questions, size = dfa.accepts, dfa.live, dfa.questions, len(text)
        ends: dict[int, int] = {}
        start, passed = at, []
        checkpoint = (at // CHECKPOINT + 2) * CHECKPOINT
        while True:
            while state in questions:
                asked, back, yes, no = questions[state]
                state = yes if back <= at and self._holds(asked, at - back) else no
            if at > start and not live[state] & wanted:
                break
            if accepts[state]:
                ends[state] = at
                if all_ends is not None:
                    all_ends.append((state, at))
            if at == checkpoint and all_ends is None:
                passed.append(key := (state, at, live[state] & wanted))
                if (known := self._runs.get(key)) is not None:
                    ends.update((later, end) for later, end in known.items() if end > at)
                    break
                checkpoint += CHECKPOINT
            if at == size:
                break
            state = steps[state][text[at]]
            at += 1
        self.examined += at - start
        for key in passed:
            self._runs[key] = ends
        return ends

    def _holds(self, assertion: int, at: int) -> bool:
        """An assertion inside another is remembered, or each level would multiply the work."""
        if (holds := self._answers.get((assertion, at))) is None:
            self._depth += 1
            holds = bool(self.run(assertion, at, -1))
            self._depth -= 1
            if self._depth:
                self._answers[assertion, at] = holds
        return holds

    def _is_guarded(self, number: int, end: int, mode: int) -> bool:
        """A keyword is not cut off the front of a word that a pattern for it goes on to match."""
        lexicon = self.lexicon
        for back, terminal in lexicon.matchers[number].guards if self.is_inside_word(end) else ():
            for state, stop in self.run(
                lexicon.dfa.starts[mode], end - back, 1 << terminal
            ).items():
                for other in lexicon.dfa.accepts[state]:
                    rival = lexicon.matchers[other]
                    if stop > end and rival.terminal == terminal and not rival.is_literal:
                        return True
        return False
