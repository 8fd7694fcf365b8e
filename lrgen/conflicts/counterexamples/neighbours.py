"""Guessing a cell's ambiguous sentence from those of cells like it.

Conflicts come in rows and columns: `a + b • * c` is `a + b • + c` with another token, and
`a - b • + c` is the same with another phrase to reduce. A guess counts only once it is parsed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from lrgen.conflicts.model import MARK, Example, ExampleParse
from lrgen.grammar.model import END, Grammar
from lrgen.lr.table import Cell

Sentence = tuple[str, ...]

_MOST_NEIGHBOURS = 3  # of each kind, the latest first


class _Parts(NamedTuple):
    """A sentence, cut at the conflict and at the start of the phrase that is reduced there."""

    context: Sentence
    phrase: Sentence
    rest: Sentence


class Neighbours:
    """The unifying counterexamples found so far, by state, by token, and by token and rules."""

    def __init__(self, grammar: Grammar) -> None:
        self._end = grammar.names[END]
        self._found: defaultdict[object, list[ExampleParse]] = defaultdict(list)

    def add(self, cell: Cell, example: Example) -> None:
        for key in (cell.state, cell.terminal, _token_and_rules(cell)):
            self._found[key].append(example.parses[-1])

    def by_state(self, cell: Cell) -> Iterator[Sentence]:
        """The sentences of the cell's state, with its own token or what followed that elsewhere."""
        for parse in self._latest(cell.state):
            before, after = parse.sentence[: parse.position], parse.sentence[parse.position :]
            yield before if cell.terminal == self._end else (*before, cell.terminal, *after[1:])
            yield from (before + p.sentence[p.position :] for p in self._latest(cell.terminal))

    def by_example(self, cell: Cell, example: Example) -> Iterator[Sentence]:
        """The cell's own sentences, with a part from a neighbour's."""
        alike = self._latest(_token_and_rules(cell)) + self._latest(cell.terminal)
        for own in map(_parts, example.parses):
            for other in map(_parts, alike):
                yield own.context + own.phrase + other.rest
                yield other.context + own.phrase + other.rest
            for other in map(_parts, self._latest(cell.state)):
                yield other.context + other.phrase + own.rest

    def _latest(self, key: object) -> list[ExampleParse]:
        return self._found[key][: -_MOST_NEIGHBOURS - 1 : -1]


def _token_and_rules(cell: Cell) -> tuple[object, ...]:
    return cell.terminal, *(action.number for action in cell.actions if action.kind == "reduce")


def _parts(parse: ExampleParse) -> _Parts:
    start, todo = parse.position, [parse.derivation]
    for node in todo:  # the list grows during the loop
        if node.children[-1:] == (MARK,):
            start -= sum(len(leaf.words) for leaf in node.leaves())
        todo += node.children
    words = parse.sentence
    return _Parts(words[:start], words[start : parse.position], words[parse.position :])
