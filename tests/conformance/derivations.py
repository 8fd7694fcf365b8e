"""Every derivation of some words, or else their first error, by brute force.

Without precedence the answer follows from the rules alone. Precedence is defined on a table, so
for that we merge Knuth's LR(1) states into LALR(1), settle them as Yacc does, and try every action.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from support.oracles import canonical_lr1, derivations, useful_rules

from conformance.model import Bnf, Rule

MOST_DERIVATIONS = 100


class Leaf(NamedTuple):
    terminal: int
    position: int


class Node(NamedTuple):
    rule: Rule
    children: tuple[Node | Leaf, ...]


class Analysis(NamedTuple):
    trees: list[Node]
    """Those in which no node has a descendant with its own symbol and span."""
    position: int = 0
    """If there is no tree, the index of the first word that cannot be taken."""
    expected: frozenset[int] = frozenset()


class Undecided(Exception):
    """The oracle has no answer for this grammar or input."""


def may_loop(bnf: Bnf) -> bool:
    """Whether a cycle or hidden left recursion lets an LR parser reduce for ever."""
    nullable: set[int] = set()
    for _ in bnf.symbols:
        nullable |= {rule.lhs for rule in bnf.rules if nullable.issuperset(rule.rhs)}
    corners = [
        (rule.lhs, symbol, dot > 0, nullable.issuperset(rule.rhs[dot + 1 :]))
        for rule in bnf.rules
        for dot, symbol in enumerate(rule.rhs)
        if nullable.issuperset(rule.rhs[:dot])
    ]
    paths = set(corners)
    for _ in bnf.symbols:
        paths |= {
            (top, bottom, hidden or hidden_below, alone and alone_below)
            for top, middle, hidden, alone in paths
            for parent, bottom, hidden_below, alone_below in corners
            if parent == middle
        }
    return any(top == bottom and (hidden or alone) for top, bottom, hidden, alone in paths)


class ByRules:
    def __init__(self, bnf: Bnf) -> None:
        self._bnf, self._useful = bnf, useful_rules(bnf)
        self._rules = {(rule.lhs, rule.rhs): rule for rule in bnf.rules}

    def analyse(self, words: Sequence[str]) -> Analysis:
        found = derivations(self._bnf, words)
        root = self._bnf.start, 0, len(words)
        if root in found:
            return Analysis(self._trees(found, root, frozenset()))
        position = 0
        while True:
            expected = self._after(found, position)
            if not any((t, position, position + 1) in found for t in expected):
                return Analysis([], position, expected)
            position += 1

    def _trees(self, found: dict, span: tuple[int, int, int], above: frozenset) -> list:
        if self._bnf.is_terminal(span[0]):
            return [Leaf(span[0], span[1])]
        trees = []
        for parts in [] if span in above else found[span]:
            rule = self._rules[span[0], tuple(part[0] for part in parts)]
            choices = [self._trees(found, part, above | {span}) for part in parts]
            for children in itertools.product(*choices):
                trees.append(Node(rule, children))
                if len(trees) > MOST_DERIVATIONS:
                    raise Undecided
        return trees

    def _after(self, found: dict, end: int) -> frozenset[int]:
        """The terminals that follow the first `end` words in some sentence."""
        # For a symbol that starts at a position: the terminals that it can have at `end`.
        reach = {(terminal, end): {terminal} for terminal in self._bnf.terminals}
        edges = []
        for rule, start in itertools.product(self._useful, range(end + 1)):
            positions = {start}
            for symbol in rule.rhs:
                edges += [((rule.lhs, start), (symbol, at)) for at in positions]
                positions = {
                    to for at in positions for to in range(at, end + 1) if (symbol, at, to) in found
                }
        while new := [
            (parent, child)
            for parent, child in edges
            if child in reach and not reach[child] <= reach.setdefault(parent, set())
        ]:
            for parent, child in new:
                reach[parent] |= reach[child]
        may_end = (self._bnf.start, 0, end) in found
        return frozenset([*reach.get((self._bnf.start, 0), ()), *[0] * may_end])


class ByTable:
    """A stack is a tuple of (state, tree) pairs, and a state is the number of its LR(0) items."""

    def __init__(self, bnf: Bnf) -> None:
        if may_loop(bnf):
            raise Undecided
        self._bnf = bnf
        states, transitions = canonical_lr1(bnf)
        cores = [frozenset(item[:2] for item in state) for state in states]
        merged = [cores.index(core) for core in cores]
        self._goto: dict[tuple[int, int], int] = {}
        self._reductions: dict[tuple[int, int], set[int]] = defaultdict(set)
        for state, items, moves in zip(merged, states, transitions, strict=True):
            self._goto |= {(state, symbol): merged[target] for symbol, target in moves.items()}
            for number, dot, lookahead in items:
                if dot == len(bnf.rules[number].rhs):
                    self._reductions[state, lookahead].add(number)
        for cell in self._reductions.keys() & self._goto.keys():
            self._settle(cell)

    def has_conflicts(self) -> bool:
        cells = self._reductions.items()
        return any(len(rules) + (cell in self._goto) > 1 for cell, rules in cells)

    def _settle(self, cell: tuple[int, int]) -> None:
        bnf, rules = self._bnf, self._reductions[cell]
        levels = {bnf.ids[name]: (n, kind) for n, (kind, name) in enumerate(bnf.spec.levels)}
        if cell[1] not in levels:
            return
        if len(rules) > 1:  # Yacc's result then depends on the order of its comparisons
            raise Undecided
        rule = bnf.rules[min(rules)]
        last = next(filter(bnf.is_terminal, reversed(rule.rhs)), None)
        ranked_by = bnf.ids[rule.written.prec] if rule.written.prec else last
        if ranked_by not in levels:
            return
        (rule_level, _), (level, kind) = levels[ranked_by], levels[cell[1]]
        if rule_level != level:
            kind = "left" if rule_level > level else "right"
        if kind in ("left", "nonassoc"):
            del self._goto[cell]
        if kind in ("right", "nonassoc"):
            rules.clear()

    def analyse(self, words: Sequence[str]) -> Analysis:
        bnf, stacks = self._bnf, [((0, None),)]
        column = {word: t for t in bnf.terminals for word in bnf.symbols[t].literals}
        for position, terminal in enumerate([*map(column.get, words), 0]):
            following = list(self._advance(stacks, terminal, position))
            if not following:
                expected = (t for t in bnf.terminals if any(self._advance(stacks, t, position)))
                return Analysis([], position, frozenset(expected))
            if len(following) > MOST_DERIVATIONS:
                raise Undecided
            stacks = following
        return Analysis([stack[-1][1] for stack in stacks])

    def _advance(self, stacks: list[tuple], terminal: int | None, position: int) -> Iterator[tuple]:
        """Each stack that results from some reductions and then a shift, or from accepting."""
        todo = list(stacks)
        while todo:
            stack = todo.pop()
            cell = stack[-1][0], terminal
            if cell in self._goto:
                yield (*stack, (self._goto[cell], Leaf(terminal, position)))
            for number in self._reductions.get(cell, ()):
                if number == 0:
                    yield stack
                    continue
                rule = self._bnf.rules[number]
                kept = len(stack) - len(rule.rhs)
                node = Node(rule, tuple(tree for _, tree in stack[kept:]))
                todo.append((*stack[:kept], (self._goto[stack[kept - 1][0], rule.lhs], node)))
