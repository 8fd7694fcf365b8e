"""The scanner's automaton written as one regular expression, so that `re` can run it.

The automaton is unrolled into a tree. A state becomes its loops, then its ways on, and last an
empty group. The ways on begin with different characters, so the first group that `re` reaches is
where the automaton stops. If it does not accept there, or the tree cannot follow it, the group says
`UNSURE`, and the scanner runs the automaton itself. The expression matches everywhere.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable

from lrgen.grammar.regex.dfa import ASCII, DEAD, class_of
from lrgen.lexing.lexicon import NO_MATCH, UNSURE, Lexicon

MOST_BRANCHES, MOST_DEPTH = 1500, 20

_WIDE = ASCII  # stands for all the characters beyond ASCII
_UNKNOWN = -1  # where they lead, if not all to one state


def expression_of(lexicon: Lexicon) -> tuple[str, list[int]]:
    """The pattern, and for each `match.lastindex` a terminal, `SKIPPED_TEXT` or `UNSURE`."""
    writer = _ExpressionWriter(lexicon)
    return writer.pattern, writer.verdicts


class _ExpressionWriter:
    def __init__(self, lexicon: Lexicon) -> None:
        dfa, start = lexicon.dfa, lexicon.dfa.starts[0]
        self._rows, self._best = dfa.rows, lexicon.verdicts
        self._narrow = [class_of(dfa, c) for c in range(ASCII)]
        self._wide = set(dfa.classes[bisect_right(dfa.bounds, ASCII) - 1 :])
        self._branches = MOST_BRANCHES
        self.verdicts = [UNSURE]
        starts = {} if self._best[start] == UNSURE else self._moves(start)
        ways = [chars + self._tree(target, (start,)) for target, chars in starts.items()]
        self.pattern = _either([*ways, self._group(UNSURE)])

    def _tree(self, state: int, path: tuple[int, ...]) -> str:
        if not self._follows(state, path) or (best := self._best[state]) == UNSURE:
            return self._group(UNSURE)
        moves, path = self._moves(state), (*path, state)
        loops = stay = f"{moves.pop(state)}*" if state in moves else ""
        if rounds := self._rounds(moves, path, state):
            loops += f"(?:{rounds}{stay})*"
        ways = [chars + self._tree(target, path) for target, chars in moves.items()]
        ways.append(self._group(UNSURE if best == NO_MATCH else best))
        return loops + _either(ways)

    def _rounds(self, moves: dict[int, str], path: tuple[int, ...], home: int) -> str:
        """Ways back to `home` through states that accept nothing; empty if none is found."""
        ways = []
        for target, chars in moves.items():
            if target == home:
                ways.append(chars)
            elif self._best[target] == NO_MATCH and self._follows(target, path):
                rest = self._rounds(self._moves(target), (*path, target), home)
                ways += [chars + rest] if rest else []
        return _either(ways) if ways else ""

    def _follows(self, state: int, path: tuple[int, ...]) -> bool:
        self._branches -= 1
        affordable = self._branches > 0 and len(path) < MOST_DEPTH
        return affordable and state != _UNKNOWN and state not in path

    def _moves(self, state: int) -> dict[int, str]:
        """The states that follow one, each with the class of the characters that lead there."""
        row = self._rows[state]
        wide = {row[class_] for class_ in self._wide}
        targets = [row[class_] for class_ in self._narrow]
        targets.append(wide.pop() if len(wide) == 1 else _UNKNOWN)
        codes: dict[int, set[int]] = {}
        for code, target in enumerate(targets):
            if target != DEAD:
                codes.setdefault(target, set()).add(code)
        return {target: _class(members) for target, members in codes.items()}

    def _group(self, verdict: int) -> str:
        self.verdicts.append(verdict)
        return "()"


def _class(codes: set[int]) -> str:
    if _WIDE not in codes:
        return f"[{_escaped(codes)}]"
    others = set(range(ASCII)) - codes
    return f"[^{_escaped(others)}]" if others else "(?s:.)"


def _escaped(codes: Iterable[int]) -> str:
    return re.escape("".join(map(chr, sorted(codes))))


def _either(ways: list[str]) -> str:
    return f"(?:{'|'.join(ways)})" if ways else "(?!)"
