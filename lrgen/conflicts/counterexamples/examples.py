"""From the moves that a search found to sentences and their derivations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from lrgen import native
from lrgen.base.diagnostics import Source
from lrgen.conflicts.counterexamples.completion import Move, beginning, ending
from lrgen.conflicts.counterexamples.expansions import Filler
from lrgen.conflicts.counterexamples.index import Atlas
from lrgen.conflicts.counterexamples.search import SHIFT, Pair
from lrgen.conflicts.model import MARK, Derivation, Example, Reading
from lrgen.grammar.model import END, RuleId, SymbolId
from lrgen.lexing.engine import fixed_tokens
from lrgen.lr.automaton import StateId
from lrgen.lr.table import Cell, Table
from lrgen.runtime import engine
from lrgen.runtime.glr import parse_glr
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tokens import TokenList
from lrgen.trees.tree import Arena


def forest_of(table: Table, sentence: Iterable[str]) -> Forest | None:
    """What GLR makes of a string of terminal names."""
    tokens = TokenList(Source("<example>", ""))
    for name in sentence:
        tokens.add(0, 0, (table.grammar.ids[name],))
    tokens.finish()
    outcome = (
        parse_glr(table, tokens)
        if native.MISSING
        else engine.parse_glr(table, fixed_tokens(tokens))
    )
    arena = Arena(table.grammar, tokens, outcome.records)
    return Forest(arena, outcome.root, outcome.packed) if outcome.accepted else None


class Examples:
    """Makes the examples of one conflicting cell."""

    def __init__(self, atlas: Atlas, cell: Cell) -> None:
        self._atlas, self._cell, self._names = atlas, cell, atlas.grammar.names
        self._terminal = atlas.grammar.ids[cell.terminal]
        self._nodes: dict[object, Derivation] = {}  # so that equal subtrees are one object

    def ambiguous(self, pair: Pair) -> Example | None:
        """The sentence with two trees, if the pair completes to one and GLR confirms it."""
        prefix = beginning(self._atlas, self._cell.state, self._terminal, pair.layers)
        if prefix is None:
            return None
        stack = self._stack(pair, 0, prefix)
        unmoved = not _moves_of(pair, 0)  # the other side has come back to it round a cycle
        rest = self._from_token(stack) if unmoved else ending(self._atlas, stack, pair.lookahead)
        if rest is None:
            return None
        trees = [self._tree(pair, side, prefix, rest) for side in (0, 1)]
        parts = _parting(*trees)
        readings = [self._reading(*found) for found in zip(pair.actions, trees, parts, strict=True)]
        forest = forest_of(self._atlas.table, readings[0].sentence)
        return self.of(readings, ambiguous=True) if forest and forest.ambiguous else None

    def readings(self, pair: Pair, sides: Iterable[int] = (0, 1)) -> list[Reading] | None:
        """A sentence for each side of a pair that has just met, all with one prefix."""
        prefix = beginning(self._atlas, self._cell.state, self._terminal, pair.layers)
        readings = []
        for side in sides:
            if (
                prefix is None
                or (rest := self._from_token(self._stack(pair, side, prefix))) is None
            ):
                return None
            tree = self._tree(pair, side, prefix, rest)
            readings.append(self._reading(pair.actions[side], tree, _around_mark(tree)))
        return readings

    def of(self, readings: Sequence[Reading], ambiguous: bool = False) -> Example:
        if readings:
            return Example(ambiguous, readings[0].sentence, readings[0].position, tuple(readings))
        atlas, state = self._atlas, self._cell.state
        words: list[str] = []
        while state:
            symbol = atlas.automaton.access[state]
            filler = atlas.fillers.cheapest(symbol)
            words[:0] = map(self._names.__getitem__, filler.words if filler else [symbol])
            state = atlas.predecessors[state][0]
        token = [self._cell.terminal] if self._terminal else []
        return Example(False, (*words, *token), len(words), ())

    def _stack(self, pair: Pair, side: int, prefix: list[Filler]) -> tuple[StateId, ...]:
        stack: list[StateId] = [0]
        for filler in prefix[: len(prefix) - pair.sides[side].depth]:
            stack.append(self._atlas.transitions(stack[-1])[filler.symbol])
        return (*stack, *pair.sides[side].pushed)

    def _from_token(self, stack: tuple[StateId, ...]) -> list[Move] | None:
        """Shift the conflict's token, and go on to the end."""
        if self._terminal == END:
            return []
        atlas, token = self._atlas, self._atlas.fillers.cheapest(self._terminal)
        shifted = (*stack, atlas.transitions(stack[-1])[self._terminal])
        rest = ending(atlas, shifted, atlas.fillers.anything)
        return None if rest is None or token is None else [token, *rest]

    def _tree(self, pair: Pair, side: int, prefix: list[Filler], rest: list[Move]) -> Derivation:
        cells: list[tuple[Derivation, ...]] = [(self._leaf(filler),) for filler in prefix]
        mark: tuple[Derivation, ...] = (MARK,)  # it goes into the first move's cell
        for move in [*_moves_of(pair, side), *rest]:
            if isinstance(move, Filler):
                cells.append((*mark, self._leaf(move)))
            else:
                first = len(cells) - len(self._atlas.grammar.rules[move].rhs)
                children = (*(node for cell in cells[first:] for node in cell), *mark)
                cells[first:] = [(self._node(move, children),)]
            mark = ()
        return self._node(0, (*cells[0], *mark))

    def _leaf(self, filler: Filler) -> Derivation:
        words = tuple(map(self._names.__getitem__, filler.words))
        return self._nodes.setdefault(filler, Derivation(self._names[filler.symbol], words=words))

    def _node(self, rule: RuleId, children: tuple[Derivation, ...]) -> Derivation:
        lhs: SymbolId = self._atlas.grammar.rules[rule].lhs
        return self._nodes.setdefault(
            (rule, children), Derivation(self._names[lhs], rule, children)
        )

    def _reading(self, choice: RuleId, tree: Derivation, shown: Derivation) -> Reading:
        action = next(
            action
            for action in self._cell.actions
            if choice == (action.number if action.kind == "reduce" else SHIFT)
        )
        leaves = list(tree.leaves())
        position = sum(len(leaf.words) for leaf in leaves[: leaves.index(MARK)])
        return Reading(action, tuple(w for leaf in leaves for w in leaf.words), position, shown)


def _moves_of(pair: Pair, side: int) -> list[Move]:
    moves: list[Move] = []
    point: Pair | None = pair
    while point is not None:
        if isinstance(point.move, Filler):
            moves.append(point.move)
        elif point.move is not None and point.move[0] == side:
            moves.append(point.move[1])
        point = point.parent
    return moves[::-1]


def _parting(one: Derivation, other: Derivation) -> tuple[Derivation, Derivation]:
    """The smallest phrase outside which two trees of a sentence are the same."""
    while one.rule == other.rule and len(one.children) == len(other.children):
        differing = [
            (a, b) for a, b in zip(one.children, other.children, strict=True) if a is not b
        ]
        if len(differing) != 1:
            break
        one, other = differing[0]
    return one, other


def _around_mark(tree: Derivation) -> Derivation:
    """The smallest phrase that holds the mark, the token after it, and a symbol before it."""
    at_start = next(tree.leaves()) is MARK

    def holds_both(node: Derivation) -> bool:
        leaves = list(node.leaves())
        if MARK not in leaves or (leaves[0] is MARK and not at_start):
            return False
        return any(leaf.words for leaf in leaves[leaves.index(MARK) :])

    while inner := next(filter(holds_both, tree.children), None):
        tree = inner
    return tree.children[0] if tree.rule == 0 and len(tree.children) == 1 else tree
