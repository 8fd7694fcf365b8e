"""From the moves that a search found to sentences and their derivations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from lrgen import native
from lrgen.base.diagnostics import Source
from lrgen.base.limits import in_force
from lrgen.conflicts.counterexamples.completion import Move, cheapest_prefix, cheapest_suffix
from lrgen.conflicts.counterexamples.expansions import Expansion
from lrgen.conflicts.counterexamples.forks import Fork, fold
from lrgen.conflicts.counterexamples.index import AutomatonIndex
from lrgen.conflicts.counterexamples.search import SHIFT, StackPair
from lrgen.conflicts.model import MARK, Example, ExampleParse, PartialDerivation
from lrgen.grammar.model import END, Grammar, RuleId
from lrgen.lexing.engine import fixed_tokens
from lrgen.lr.automaton import StateId
from lrgen.lr.table import Cell, Table
from lrgen.runtime import engine
from lrgen.runtime.glr import parse_glr
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tokens import TokenList
from lrgen.trees.tree import Arena


def tokens_of(grammar: Grammar, sentence: Iterable[str]) -> TokenList:
    tokens = TokenList(Source("<example>", ""))
    for name in sentence:
        tokens.add(0, 0, (grammar.ids[name],))
    return tokens.finish()


def forest_of(table: Table, sentence: Iterable[str]) -> Forest | None:
    """The GLR forest of a sequence of terminal names, or None if it is rejected."""
    tokens = tokens_of(table.grammar, sentence)
    outcome = (
        parse_glr(table, tokens)
        if native.MISSING
        else engine.outcome_of(
            native.engine.parse_glr(
                table.compiled, fixed_tokens(tokens), False, False, in_force().forest_nodes
            )
        )
    )
    arena = Arena(table.grammar, tokens, outcome.records)
    return Forest(arena, outcome.root, outcome.packed) if outcome.accepted else None


def is_ambiguous(table: Table, sentence: Iterable[str]) -> bool:
    forest = forest_of(table, sentence)
    return forest is not None and forest.ambiguous


class ExampleBuilder:
    """Makes the examples of one conflicting cell."""

    def __init__(self, index: AutomatonIndex, cell: Cell) -> None:
        self._index, self._cell, self._names = index, cell, index.grammar.names
        self._terminal = index.grammar.ids[cell.terminal]
        self._nodes: dict[object, PartialDerivation] = {}  # so that equal subtrees are one object

    def ambiguous(self, pair: StackPair) -> Example | None:
        """A unifying counterexample, if the pair completes to one and GLR confirms it."""
        prefix = cheapest_prefix(self._index, self._cell.state, self._terminal, pair.layers)
        if prefix is None:
            return None
        stack = self._stack(pair, 0, prefix)
        if _moves_of(pair, 0):
            rest = cheapest_suffix(self._index, stack, pair.lookahead)
        else:  # the other parser has gone round a cycle, back to this one's stack
            rest = self._from_token(stack)
        if rest is None:
            return None
        example = self._unifying(pair.actions, prefix, [_moves_of(pair, s) + rest for s in (0, 1)])
        return example if is_ambiguous(self._index.table, example.sentence) else None

    def of_fork(self, fork: Fork) -> Example:
        return self._unifying(fork.actions, *fold(self._index.grammar, fork))

    def parses(self, pair: StackPair, sides: Iterable[int] = (0, 1)) -> list[ExampleParse] | None:
        """A sentence for each parser of a pair that can shift the token, with a common prefix."""
        prefix = cheapest_prefix(self._index, self._cell.state, self._terminal, pair.layers)
        if prefix is None:
            return None
        parses = []
        for side in sides:
            if (rest := self._from_token(self._stack(pair, side, prefix))) is None:
                return None
            tree = self._tree(prefix, _moves_of(pair, side) + rest)
            parses.append(self._parse(pair.actions[side], tree, _around_mark(tree)))
        return parses

    def of(self, parses: Sequence[ExampleParse], ambiguous: bool = False) -> Example:
        if parses:
            return Example(ambiguous, parses[0].sentence, parses[0].position, tuple(parses))
        index, state = self._index, self._cell.state
        words: list[str] = []
        while state:
            symbol = index.automaton.access[state]
            expansion = index.expansions.cheapest(symbol)
            words[:0] = map(self._names.__getitem__, expansion.words if expansion else [symbol])
            state = index.predecessors[state][0]
        token = [self._cell.terminal] if self._terminal else []
        return Example(False, (*words, *token), len(words), ())

    def _stack(self, pair: StackPair, side: int, prefix: list[Expansion]) -> tuple[StateId, ...]:
        stack: list[StateId] = [0]
        for expansion in prefix[: len(prefix) - pair.sides[side].depth]:
            stack.append(self._index.transitions(stack[-1])[expansion.symbol])
        return (*stack, *pair.sides[side].pushed)

    def _from_token(self, stack: tuple[StateId, ...]) -> list[Move] | None:
        """Shift the conflict's token, and go on to the end."""
        if self._terminal == END:
            return []
        index, token = self._index, self._index.expansions.cheapest(self._terminal)
        shifted = (*stack, index.transitions(stack[-1])[self._terminal])
        rest = cheapest_suffix(index, shifted, index.expansions.anything)
        return None if rest is None or token is None else [token, *rest]

    def _unifying(
        self, actions: tuple[RuleId, RuleId], prefix: list[Expansion], sides: list[list[Move]]
    ) -> Example:
        trees = [self._tree(prefix, moves) for moves in sides]
        parts = _differing_subtrees(*trees)
        parses = [self._parse(*found) for found in zip(actions, trees, parts, strict=True)]
        return self.of(parses, ambiguous=True)

    def _tree(self, prefix: list[Expansion], moves: list[Move]) -> PartialDerivation:
        cells: list[tuple[PartialDerivation, ...]] = [
            (self._leaf(expansion),) for expansion in prefix
        ]
        mark: tuple[PartialDerivation, ...] = (MARK,)  # it goes into the first move's cell
        for move in moves:
            if isinstance(move, Expansion):
                cells.append((*mark, self._leaf(move)))
            else:
                first = len(cells) - len(self._index.grammar.rules[move].rhs)
                children = (*(node for cell in cells[first:] for node in cell), *mark)
                cells[first:] = [(self._node(move, children),)]
            mark = ()
        return self._node(0, (*cells[0], *mark))

    def _leaf(self, expansion: Expansion) -> PartialDerivation:
        words = tuple(map(self._names.__getitem__, expansion.words))
        leaf = PartialDerivation(self._names[expansion.symbol], words=words)
        return self._nodes.setdefault(expansion, leaf)

    def _node(self, rule: RuleId, children: tuple[PartialDerivation, ...]) -> PartialDerivation:
        node = PartialDerivation(self._names[self._index.grammar.rules[rule].lhs], rule, children)
        return self._nodes.setdefault((rule, children), node)

    def _parse(
        self, choice: RuleId, tree: PartialDerivation, shown: PartialDerivation
    ) -> ExampleParse:
        action = next(
            action
            for action in self._cell.actions
            if choice == (action.number if action.kind == "reduce" else SHIFT)
        )
        leaves = list(tree.leaves())
        position = sum(len(leaf.words) for leaf in leaves[: leaves.index(MARK)])
        sentence = tuple(word for leaf in leaves for word in leaf.words)
        return ExampleParse(action, sentence, position, shown)


def _moves_of(pair: StackPair, side: int) -> list[Move]:
    moves: list[Move] = []
    point: StackPair | None = pair
    while point is not None:
        if isinstance(point.move, Expansion):
            moves.append(point.move)
        elif point.move is not None and point.move[0] == side:
            moves.append(point.move[1])
        point = point.parent
    return moves[::-1]


def _differing_subtrees(
    one: PartialDerivation, other: PartialDerivation
) -> tuple[PartialDerivation, PartialDerivation]:
    """The smallest subtrees that hold all the differences between two derivations."""
    while one.rule == other.rule and len(one.children) == len(other.children):
        differing = [
            (a, b) for a, b in zip(one.children, other.children, strict=True) if a is not b
        ]
        if len(differing) != 1:
            break
        one, other = differing[0]
    return one, other


def _around_mark(tree: PartialDerivation) -> PartialDerivation:
    """The smallest subtree that holds the mark, the token after it, and a symbol before it."""
    at_start = next(tree.leaves()) is MARK

    def holds_both(node: PartialDerivation) -> bool:
        leaves = list(node.leaves())
        if MARK not in leaves or (leaves[0] is MARK and not at_start):
            return False
        return any(leaf.words for leaf in leaves[leaves.index(MARK) :])

    while inner := next(filter(holds_both, tree.children), None):
        tree = inner
    return tree.children[0] if tree.rule == 0 and len(tree.children) == 1 else tree
