"""A lexicon for a text that has not all arrived: it tells when a token depends on what is to come.

A *sentinel* character is put after the text. Every state that could read on goes by the sentinel to
a state whose match beats all others and is kept for a next match, which never comes. So on either
backend the scanner gives a token without a category that covers the sentinel, and each token before
that one is the same whatever follows.
"""

from __future__ import annotations

from dataclasses import fields, replace
from itertools import chain
from weakref import WeakKeyDictionary

from lrgen.grammar.regex.dfa import DEAD, Dfa, Question, class_of
from lrgen.grammar.regex.pushdown import Pushdown
from lrgen.lexing.lexicon import AT_END, NO_MATCH, UNSURE, Lexicon, Matcher

_AFTER_MATCH, _AFTER_FAILURE = 1 << 10, 1 << 20
_MADE: WeakKeyDictionary[Lexicon, dict[str, Lexicon]] = WeakKeyDictionary()


def with_sentinel(lexicon: Lexicon, text: str) -> tuple[Lexicon, str]:
    """The lexicon and the text to scan. The first sentinel keeps a narrow string narrow."""
    sentinel = next(c for c in map(chr, chain([0x80], range(0xD800, 0x110000))) if c not in text)
    made = _MADE.setdefault(lexicon, {})
    if sentinel not in made:
        made[sentinel] = _CutoffBuilder(lexicon).build(ord(sentinel))
    return made[sentinel], text + sentinel


class _CutoffLexicon(Lexicon):
    def match_irregular(self, number: int, text: str, start: int) -> int:
        """`re` does not say how far it looked. So each such matcher has a second, which takes all
        the text unless there is a whole line after the match, or much text after a failure."""
        if not self._is_watcher(number):
            return super().match_irregular(number, text, start)
        if isinstance(pattern := self.irregular[number][0], Pushdown):
            return len(text) if pattern.scan(text, start, len(text) - 1)[1] else start
        if (end := super().match_irregular(number, text, start)) == start:
            return start if len(text) - start > _AFTER_FAILURE else len(text)
        return start if len(text) - end > _AFTER_MATCH or "\n" in text[end - 1 :] else len(text)

    def pushdown_code(self, number: int) -> tuple[int, ...]:
        return () if self._is_watcher(number) else super().pushdown_code(number)

    def _is_watcher(self, number: int) -> bool:
        return self.matchers[number].priority >= self.matchers[-1].priority


class _CutoffBuilder:
    def __init__(self, lexicon: Lexicon) -> None:
        dfa, self._lexicon = lexicon.dfa, lexicon
        self._rows = [[*row, DEAD] for row in dfa.rows]
        self._live = list(dfa.live)
        self._verdicts, self._questions = list(lexicon.verdicts), dict(dfa.questions)
        # The end of what has arrived is not the end of input.
        self._matchers = [m._replace(flags=m.flags & ~AT_END) for m in lexicon.matchers]
        self._irregular = dict(lexicon.irregular)
        watchers = {number: self._add_matcher() for number in lexicon.irregular}
        self._irregular |= {new: lexicon.irregular[old] for old, new in watchers.items()}
        self._accepts = [(*own, *filter(None, map(watchers.get, own))) for own in dfa.accepts]
        self._cutoff = self._add_state(UNSURE, (self._add_matcher(),))

    def build(self, sentinel: int) -> Lexicon:
        lexicon, dfa = self._lexicon, self._lexicon.dfa
        for state, row in enumerate(dfa.rows):
            is_guarded = any(lexicon.matchers[number].guards for number in dfa.accepts[state])
            if state != DEAD and (any(row) or is_guarded or state in dfa.starts):
                self._rows[state][-1] = self._cutoff
        if dfa.questions:
            self._probe_assertions()
        classes = dict(zip(dfa.bounds, dfa.classes, strict=True))
        classes[sentinel + 1] = class_of(dfa, sentinel + 1)
        classes[sentinel] = len(dfa.rows[0])
        bounds = sorted(classes)
        rest = self._rows, self._accepts, dfa.starts, self._questions, self._live
        return replace(
            _CutoffLexicon(*(getattr(lexicon, field.name) for field in fields(lexicon))),
            dfa=Dfa(bounds, [classes[bound] for bound in bounds], *rest),
            matchers=self._matchers,
            verdicts=self._verdicts,
            irregular=self._irregular,
        )

    def _add_matcher(self) -> int:
        priority = max((matcher.priority for matcher in self._lexicon.matchers), default=0) + 1
        self._matchers.append(Matcher(self._lexicon.more, priority, len(self._matchers), False))
        return len(self._matchers) - 1

    def _add_state(self, verdict: int, accepts: tuple[int, ...] = ()) -> int:
        self._rows.append([DEAD] * len(self._rows[0]))
        self._accepts.append(accepts)
        self._live.append(1 << self._lexicon.more)
        self._verdicts.append(verdict)
        return len(self._rows) - 1

    def _reached(self, states: list[int]) -> set[int]:
        dfa, reached, todo = self._lexicon.dfa, {DEAD}, list(states)
        while todo:
            if (state := todo.pop()) not in reached:
                reached.add(state)
                todo += {*dfa.rows[state], *dfa.questions.get(state, (0, 0))[2:]}
        return reached - {DEAD}

    def _probe_assertions(self) -> None:
        """Before an assertion is asked, a copy of it tells whether it would read the sentinel."""
        dfa = self._lexicon.dfa
        doomed = self._add_state(NO_MATCH)
        self._rows[doomed] = [doomed] * len(dfa.rows[0]) + [self._cutoff]
        asked = self._reached([question.start for question in dfa.questions.values()])
        copies = {DEAD: DEAD} | {state: self._add_state(NO_MATCH) for state in asked}
        for state in asked:
            self._rows[copies[state]] = [*map(copies.__getitem__, dfa.rows[state]), DEAD]
            self._rows[copies[state]][-1] = self._rows[state][-1]
            if question := dfa.questions.get(state):
                yes, no = copies[question.yes], copies[question.no]
                self._questions[copies[state]] = question._replace(yes=yes, no=no)
                self._verdicts[copies[state]] = UNSURE
        for state, question in list(self._questions.items()):
            moved = self._add_state(UNSURE)
            self._questions[moved] = question
            self._questions[state] = Question(copies[question.start], question.back, doomed, moved)
