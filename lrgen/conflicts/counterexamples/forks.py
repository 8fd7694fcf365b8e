"""Finding the cells at which two parses of one sentence part ways.

A forest says that a sentence is ambiguous, but not at which cells. So the table is run on the
sentence with every action taken, as by GLR but on whole stacks. A *fork* is a stack from which two
actions both lead to acceptance.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lrgen.conflicts.counterexamples.expansions import Expansion
from lrgen.conflicts.counterexamples.search import SHIFT
from lrgen.grammar.model import END, Grammar, RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.table import ACCEPT, Table

Run = tuple[int, ...]
"""What a parser does: a terminal to shift, or `~rule` to reduce by."""

_Configuration = tuple[int, tuple[StateId, ...]]  # the terminals read, and the stack
_ACCEPTED: _Configuration = (-1, ())


class Fork(NamedTuple):
    """Two accepting runs that are the same up to a conflict."""

    before: Run
    actions: tuple[RuleId, RuleId]
    after: tuple[Run, Run]


class Runs:
    """All the runs of a table on a sentence. It stops at `most` configurations."""

    def __init__(self, table: Table, sentence: Sequence[SymbolId], most: int) -> None:
        token, words = table.grammar.lexer.end_token, list(sentence)
        while words and words[-1] == token:
            words.pop()
        self._next = [*((word,) for word in words), (END,) if token is None else (token, END)]
        """The terminals that can be read at each position. A token numbered 0 is the end too."""
        self._table = table
        self._moves: dict[_Configuration, dict[int, _Configuration]] = {}
        self._sources: dict[_Configuration, list[tuple[int, _Configuration]]] = {(0, (0,)): []}
        self._explore(most)
        self._onward: dict[_Configuration, tuple[int, _Configuration]] = {}
        """For each configuration that can still accept, the first move of the shortest way."""
        todo = [_ACCEPTED]
        for target in todo:  # the list grows during the loop
            for move, source in self._sources.get(target, ()):
                if source not in self._onward:
                    self._onward[source] = move, target
                    todo.append(source)

    @property
    def size(self) -> int:
        return len(self._moves)

    def fork_at(self, state: StateId, terminal: SymbolId) -> Fork | None:
        for at, moves in self._moves.items():
            if len(moves) > 1 and at[1][-1] == state and terminal in self._next[at[0]]:
                target, rules = self._table.options(state, terminal)
                own = [terminal] * (target is not None) + [~rule for rule in rules]
                live = [(m, moves[m]) for m in own if m in moves and self._accepts(moves[m])]
                if len(live) > 1:
                    one, other = (SHIFT if move >= 0 else ~move for move, _ in live[:2])
                    after = tuple(self._rest(*live[0])), tuple(self._rest(*live[1]))
                    return Fork(self._run_to(at), (one, other), after)
        return None

    def _explore(self, most: int) -> None:
        sources = self._sources
        todo = list(sources)
        for at in todo:  # the list grows during the loop
            self._moves[at] = self._moves_from(*at)
            for move, after in self._moves[at].items():
                if after not in sources and after != _ACCEPTED and len(todo) < most:
                    todo.append(after)
                sources.setdefault(after, []).append((move, at))

    def _moves_from(self, position: int, stack: tuple[StateId, ...]) -> dict[int, _Configuration]:
        table, rules = self._table, self._table.grammar.rules
        moves = {}
        for terminal in self._next[position]:
            target, numbers = table.options(stack[-1], terminal)
            if target == ACCEPT:
                moves[terminal] = _ACCEPTED
            elif target is not None and not self._piles_up(stack, target):
                moves[terminal] = min(position + 1, len(self._next) - 1), (*stack, target)
            for number in numbers:
                rest = stack[: len(stack) - len(rules[number].rhs)]
                target = table.goto(rest[-1], rules[number].lhs)
                if target is not None and not self._piles_up(rest, target):
                    moves[~number] = position, (*rest, target)
        return moves

    def _accepts(self, at: _Configuration) -> bool:
        return at == _ACCEPTED or at in self._onward

    def _piles_up(self, stack: tuple[StateId, ...], state: StateId) -> bool:
        """Whether a state is on the stack more often than the sentence can call for."""
        most = len(self._next) + 1
        return len(stack) > most and stack.count(state) > most

    def _run_to(self, at: _Configuration) -> Run:
        run = []
        while at != (0, (0,)):
            move, at = self._sources[at][0]
            run.append(move)
        return tuple(reversed(run))

    def _rest(self, move: int, at: _Configuration) -> Iterator[int]:
        while at != _ACCEPTED:
            yield move
            move, at = self._onward[at]


def fold(grammar: Grammar, fork: Fork) -> tuple[list[Expansion], list[list[Expansion | RuleId]]]:
    """The stack at a fork and each parser's moves, with what both derive alike as one symbol."""
    stack: list[tuple[SymbolId, int]] = []  # each symbol, and where in the run it starts
    for at, move in enumerate(fork.before):
        symbol, size = _symbol_and_size(grammar, move)
        stack[len(stack) - size :] = [(symbol, stack[-size][1] if size else at)]
    ends = [*(start for _, start in stack[1:]), len(fork.before)]
    prefix = [_expansion(s, fork.before[a:b]) for (s, a), b in zip(stack, ends, strict=False)]
    one, other = (_subtrees(grammar, run) for run in fork.after)
    shared = {key: _expansion(one[key][0], key[1]) for key in one if key in other}
    sides = []
    for run, subtrees in zip(fork.after, (one, other), strict=True):
        largest = {subtrees[key][1]: expansion for key, expansion in shared.items()}
        moves: list[Expansion | RuleId] = []
        at = 0
        while at < len(run):
            if at not in largest and run[at] >= 0:  # an end token that only this parser shifts
                largest[at] = _expansion(run[at], run[at : at + 1])
            moves.append(largest.get(at) or ~run[at])
            at += len(largest[at].actions) if at in largest else 1
        sides.append(moves)
    return prefix, sides


def _subtrees(grammar: Grammar, run: Run) -> dict[tuple[int, Run], tuple[SymbolId, int]]:
    """The nonempty subtrees that a run builds from nothing on the stack, smaller ones first.

    Each is known by its position in the sentence and its moves, and has its symbol and the index
    of its first move. One that starts with the reduction in conflict is left out, to be shown.
    """
    found = {}
    stack: list[tuple[int, int]] = []  # where each symbol starts: in the run, and in the sentence
    position = 0
    for at, move in enumerate(run):
        symbol, size = _symbol_and_size(grammar, move)
        if size > len(stack):
            stack.clear()
            continue
        start, first = stack[-size] if size else (at, position)
        stack[len(stack) - size :] = [(start, first)]
        position += move >= 0
        if first < position and (start or run[0] >= 0):
            found[first, run[start : at + 1]] = symbol, start
    return found


def _symbol_and_size(grammar: Grammar, move: int) -> tuple[SymbolId, int]:
    """What a move pushes, and how many symbols it pops."""
    return (move, 0) if move >= 0 else (grammar.rules[~move].lhs, len(grammar.rules[~move].rhs))


def _expansion(symbol: SymbolId, run: Run) -> Expansion:
    return Expansion(symbol, 0, run, tuple(move for move in run if move >= 0))
