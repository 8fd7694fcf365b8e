"""Guessing a cell's ambiguous sentence from those of cells like it.

Conflicts come in rows and columns: `a + b • * c` is `a + b • + c` with another token, and
`a - b • + c` is the same with another phrase to reduce. A guess counts only once it is parsed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from lrgen.conflicts.model import MARK, Example, ExampleParse, Sentence
from lrgen.grammar.model import END, Grammar
from lrgen.lr.table import Cell

_MOST_NEIGHBOURS = 3  # of each kind, the latest first


class _Parts(NamedTuple):
    """A sentence, cut at the conflict and at both ends of the phrase that the action is about."""

    context: Sentence
    read: Sentence
    unread: Sentence
    rest: Sentence


class Neighbours:
    """The unifying counterexamples found so far, by state, by token, and by token and rules."""

    def __init__(self, grammar: Grammar) -> None:
        self._end = grammar.names[END]
        self._found: defaultdict[object, list[Example]] = defaultdict(list)

    def add(self, cell: Cell, example: Example) -> None:
        for key in (cell.state, cell.terminal, _token_and_rules(cell)):
            self._found[key].append(example)

    def by_state(self, cell: Cell) -> Iterator[Sentence]:
        """The sentences of the cell's state, with its own token or what followed that elsewhere."""
        for other in self._latest(cell.state):
            before, after = other.sentence[: other.position], other.sentence[other.position :]
            yield before if cell.terminal == self._end else (*before, cell.terminal, *after[1:])
            yield from (before + e.sentence[e.position :] for e in self._latest(cell.terminal))

    def by_example(self, cell: Cell, example: Example) -> Iterator[Sentence]:
        """The cell's own sentences, with parts from a neighbour's."""
        alike = self._latest(_token_and_rules(cell)) + self._latest(cell.terminal)
        for own in map(_parts, example.parses):
            for other in (_parts(e.parses[-1]) for e in alike):
                yield own.context + own.read + other.unread + other.rest
                yield other.context + own.read + other.unread + other.rest
            for other in (_parts(e.parses[0]) for e in self._latest(cell.state)):
                yield other.context + other.read + own.unread + own.rest
                yield other.context + other.read + own.unread + other.rest

    def _latest(self, key: object) -> list[Example]:
        return self._found[key][: -_MOST_NEIGHBOURS - 1 : -1]


def _token_and_rules(cell: Cell) -> tuple[object, ...]:
    return cell.terminal, *(action.number for action in cell.actions if action.kind == "reduce")


def _parts(parse: ExampleParse) -> _Parts:
    todo = [parse.derivation]
    while MARK not in (node := todo.pop()).children:
        todo += node.children
    leaves, words, at = list(node.leaves()), parse.sentence, parse.position
    start = at - sum(len(leaf.words) for leaf in leaves[: leaves.index(MARK)])
    end = start + sum(len(leaf.words) for leaf in leaves)
    return _Parts(words[:start], words[start:at], words[at:end], words[end:])
