"""Which stacks can be completed, given the forest of the input.

A forest is itself a grammar, whose nonterminals are its nodes and whose one sentence is the input.
A stack can be completed if it is a viable prefix of that grammar, and the canonical LR(1)
automaton (Knuth, "On the Translation of Languages from Left to Right") recognises exactly those.
The guide is that automaton, with its states built as the parser reaches them. A transition is on a
symbol and the position where it ends. The lookaheads tell the categories of a word apart.

Records that lead round a cycle are left out, so a parser that follows the guide comes to an end.
`native/engine/runtime/shift_first/guide.hpp` is the twin.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from lrgen.grammar.model import END, Grammar, RuleId, SymbolId
from lrgen.trees.arena import (
    RULE,
    Node,
    Records,
    alternatives_of,
    children_of,
    end_of,
    is_intermediate,
    postorder,
    rule_of,
    start_of,
)
from lrgen.trees.tokens import TokenList

NOT_VIABLE = -1
"""The state of a stack that cannot be completed. The empty stack has state 0."""

Constituent = tuple[int, int, int]
"""A rule, or `~symbol` for a word or phrase of that symbol; then the start and the end."""

_ForestItem = tuple[Node, int, SymbolId]  # a record, the index of its next child, the lookahead


class _GuideState(NamedTuple):
    kernels: dict[tuple[SymbolId, int], list[_ForestItem]]
    """Of the successors, by symbol and end."""
    reductions: set[tuple[RuleId, SymbolId]]
    terminals: set[SymbolId]


class Guide:
    def __init__(
        self,
        grammar: Grammar,
        tokens: TokenList,
        records: Records,
        root: Node,
        banned: Collection[Constituent],
    ) -> None:
        """`root` is a record of rule 0. No tree of the guide has a `banned` constituent."""
        self._rules, self._kinds, self._records = grammar.rules, tokens.kinds, records
        self._banned = banned
        self._kept: dict[Node, list[Node]] = {}
        self._firsts: dict[Node, set[SymbolId]] = {}  # where the first word has several categories
        self._numbers: dict[frozenset[_ForestItem], int] = {}
        self._states: list[_GuideState] = []
        self._settle_all(root)
        self.has_tree = root in self._kept
        if self.has_tree:
            self._state([(root, 0, END)])

    def goto(self, state: int, symbol: SymbolId, end: int) -> int:
        kernel = state != NOT_VIABLE and self._states[state].kernels.get((symbol, end))
        return self._state(kernel) if kernel else NOT_VIABLE

    def reduces(self, state: int, rule: RuleId, terminal: SymbolId) -> bool:
        return state != NOT_VIABLE and (rule, terminal) in self._states[state].reductions

    def acts_on(self, state: int, terminal: SymbolId) -> bool:
        return state != NOT_VIABLE and terminal in self._states[state].terminals

    def has_categories(self, position: int) -> bool:
        return self._kinds[position] < 0

    def _settle_all(self, root: Node) -> None:
        order, cyclic = postorder(self._records, root)
        waiting: list[Node] = []
        for node in order:
            progress = self._settle(node)
            if cyclic and not progress:
                waiting.append(node)
            while progress and waiting:
                left = [other for other in waiting if not self._settle(other)]
                progress, waiting = len(left) < len(waiting), left

    def _settle(self, node: Node) -> bool:
        """Keep the records whose children are settled, and say whether there is one."""
        kept = [r for r in alternatives_of(self._records, node) if self._is_usable(r)]
        if kept:
            self._kept[node] = kept
            if self.has_categories(start_of(self._records, node)):
                self._firsts[node] = {t for record in kept for t in self._first(record, 0)}
        return bool(kept)

    def _is_usable(self, record: Node) -> bool:
        records, banned = self._records, self._banned
        for index, child in enumerate(children_of(records, record)):
            if child >= 0:
                if child not in self._kept:
                    return False
            elif banned and (~self._terminal(record, index), ~child, ~child + 1) in banned:
                return False
        if not banned or (rule := records[record + RULE]) < 0:
            return True
        extent = start_of(records, record), end_of(records, record)
        return (rule, *extent) not in banned and (~self._rules[rule].lhs, *extent) not in banned

    def _terminal(self, record: Node, index: int) -> SymbolId:
        """The category of a child that is a token. Its place is counted from the rule's end."""
        children = children_of(self._records, record)
        if (kind := self._kinds[~children[index]]) >= 0:
            return kind
        from_end = len(children) - index
        while is_intermediate(self._records, children[-1]):
            children = children_of(self._records, children[-1])
            from_end += len(children) - 1
        return self._rules[rule_of(self._records, record)].rhs[-from_end]

    def _first(self, record: Node, index: int) -> Collection[SymbolId]:
        """The terminals that can begin the children from `index` on; none if those are empty."""
        for at, child in enumerate(children_of(self._records, record)[index:], index):
            if child < 0:
                return (self._terminal(record, at),)
            if (start := start_of(self._records, child)) < end_of(self._records, child):
                return self._firsts.get(child) or (self._kinds[start],)
        return ()

    def _state(self, kernel: list[_ForestItem]) -> int:
        number = self._numbers.setdefault(frozenset(kernel), len(self._states))
        if number == len(self._states):
            self._states.append(self._closure(kernel))
        return number

    def _closure(self, kernel: list[_ForestItem]) -> _GuideState:
        records, state = self._records, _GuideState({}, set(), set())
        items, predicted = list(kernel), set()
        for record, index, lookahead in items:  # which grows meanwhile
            children = children_of(records, record)
            if index == len(children):
                state.reductions.add((rule_of(self._records, record), lookahead))
                state.terminals.add(lookahead)
                continue
            if (child := children[index]) < 0:
                state.terminals.add(symbol := self._terminal(record, index))
            else:
                for follower in self._first(record, index + 1) or (lookahead,):
                    if (child, follower) not in predicted:
                        predicted.add((child, follower))
                        items += [(reading, 0, follower) for reading in self._kept[child]]
                if is_intermediate(records, child):
                    continue
                symbol = self._rules[records[child + RULE]].lhs
            successor = state.kernels.setdefault((symbol, end_of(records, child)), [])
            successor.append((record, index + 1, lookahead))
        return state
