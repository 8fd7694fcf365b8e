"""A resumable recogniser: the stacks that some tokens lead to, without trees.

Its state, the `Heads`, is an immutable value. `feed` gives a new one, so to fork a parse is to keep
the old one. `push` and recovery are built on that.

Equal plain stacks are one object. So a search can tell in one step that two repairs have met, and
most calls of `feed` find their answer in a cache. At a conflict the stacks become a graph, as in
GLR, and none is dropped. `native/engine/runtime/recogniser.hpp` is the twin.
"""

from __future__ import annotations

from collections import defaultdict
from typing import Protocol, TypeAlias, TypeVar

from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import END, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.table import Options, Table
from lrgen.runtime.lr import usable_categories
from lrgen.runtime.quota import Quota
from lrgen.trees.tokens import MOST_END_TOKENS, TokenList

_State = TypeVar("_State")
_TASKS_PER_STEP = 64


class StackNode:
    __slots__ = ("below", "depth", "state")

    def __init__(self, state: StateId, below: list[StackNode]) -> None:
        self.state, self.below = state, below
        self.depth: int = below[0].depth + 1 if below else 0


Heads: TypeAlias = tuple[StackNode, ...]
"""The tops of the stacks. There are none after a token that cannot be shifted."""
_Task: TypeAlias = tuple[StackNode, SymbolId, int]
"""A reduction under way: the node that it has reached, its left side, and how many to pop yet."""
_Goto: TypeAlias = tuple[StackNode, SymbolId]
"""A node with a nonterminal pushed on it; or with `END`, the node as it is."""


class Resumable(Protocol[_State]):
    """What the recognisers of both backends offer. A state is false after a refused terminal."""

    @property
    def start(self) -> _State: ...
    def feed(self, heads: _State, terminal: SymbolId, /) -> _State: ...
    def can_shift(self, heads: _State, terminal: SymbolId, /) -> bool: ...
    def expected(self, heads: _State, /) -> list[SymbolId]: ...


def end_tokens_needed(
    recogniser: Resumable[_State], heads: _State, end_token: SymbolId | None
) -> list[SymbolId] | None:
    """None if the input cannot end here; or else the end token as often as the rules want it."""
    for count in range(MOST_END_TOKENS + 1):
        if recogniser.can_shift(heads, END):
            return [end_token] * count if end_token else []
        if end_token is None or not (heads := recogniser.feed(heads, end_token)):
            break
    return None


class Recogniser:
    """Unless it is `general`, it takes Yacc's defaults at a conflict, as the LR strategy does."""

    def __init__(self, table: Table, general: bool) -> None:
        self.table, self.general = table, general
        self.start: Heads = (StackNode(0, []),)
        self.steps = 0
        """The work asked for so far, for recovery's budget. What is cached counts too."""
        self._quota = Quota()
        self._rules = [(rule.lhs, len(rule.rhs)) for rule in table.grammar.rules]
        self._nodes: dict[tuple[StateId, StackNode], StackNode] = {}
        self._fed: dict[tuple[Heads, tuple[SymbolId, ...]], tuple[Heads, int]] = {}
        self._tasks_done = 0
        self._viable: dict[tuple[_Goto, SymbolId], bool] = {}

    def feed(self, heads: Heads, terminal: SymbolId) -> Heads:
        return self.feed_any(heads, (terminal,))

    def feed_any(self, heads: Heads, terminals: tuple[SymbolId, ...]) -> Heads:
        """The stacks after a token that can be any of the terminals."""
        if len(terminals) > 1 and not self.general:
            terminals = tuple(usable_categories(self.table, heads[0].state, terminals)[:1])
        if (fed := self._fed.get((heads, terminals))) is None:
            self._tasks_done = 0
            fed = self._fed[heads, terminals] = self._shift(heads, terminals), self._tasks_done
        self.steps += 1 + fed[1] // _TASKS_PER_STEP
        return fed[0]

    def longest_sentence(self, tokens: TokenList) -> int:
        """How many tokens the longest prefix that is a sentence has; -1 if none is."""
        heads, longest = self.start, -1
        for position in range(len(tokens.kinds)):
            longest = position if self.can_shift(heads, END) else longest
            categories = tokens.categories(position)
            if categories == (END,) or not (heads := self.feed_any(heads, categories)):
                break
        return longest

    def candidates(self, heads: Heads) -> list[SymbolId]:
        """The terminals that have an action. Not all of them lead to a shift."""
        mask = 0
        for head in heads:
            mask |= self.table.acceptable(head.state)
        return list(members_of(mask))

    def expected(self, heads: Heads) -> list[SymbolId]:
        return [terminal for terminal in self.candidates(heads) if self.can_shift(heads, terminal)]

    def can_shift(self, heads: Heads, terminal: SymbolId) -> bool:
        """The answer is cached for each goto on the way down, so a deep stack is searched once."""
        self.steps += 1
        todo: list[_Goto] = [(head, END) for head in heads]
        reached_from: dict[_Goto, _Goto | None] = dict.fromkeys(todo)
        while todo:
            goto = todo.pop()
            lower: list[_Goto] = []
            viable = self._viable.get((goto, terminal))
            if viable or (viable is None and self._shifts_above(goto, terminal, lower)):
                path: _Goto | None = goto
                while path:
                    self._viable[path, terminal], path = True, reached_from[path]
                return True
            for found in lower:
                if found not in reached_from:
                    reached_from[found] = goto
                    todo.append(found)
        self._viable.update(((goto, terminal), False) for goto in reached_from)
        return False

    def _shifts_above(self, goto: _Goto, terminal: SymbolId, lower: list[_Goto]) -> bool:
        """Whether the terminal is shifted without popping the goto's node.

        The gotos that reductions lead to further down are added to `lower`.
        """
        node, lhs = goto
        tasks = [(node, lhs, 0)] if lhs else self._begin(node, terminal)
        tops = [*self._reduce(tasks, terminal, node, lower).values(), *([] if lhs else [node])]
        return any(self._options(top, terminal)[0] is not None for top in tops)

    def _shift(self, heads: Heads, terminals: tuple[SymbolId, ...]) -> Heads:
        sources: defaultdict[StateId, list[StackNode]] = defaultdict(list)
        for terminal in terminals:
            tasks = [task for head in heads for task in self._begin(head, terminal)]
            level = self._reduce(tasks, terminal, None, [])
            for node in (*heads, *level.values()):
                if (target := self._options(node, terminal)[0]) is not None:
                    sources[target].append(self._shared(node, level))
        return tuple(
            self._node(state, below[0]) if len(below) == 1 else StackNode(state, below)
            for state, below in sorted(sources.items())
        )

    def _reduce(
        self, todo: list[_Task], terminal: SymbolId, floor: StackNode | None, lower: list[_Goto]
    ) -> dict[StateId, StackNode]:
        """The nodes that reductions push. A reduction that passes one waits there for new edges.

        A reduction that ends under the `floor` is not made, but added to `lower`.
        """
        level: dict[StateId, StackNode] = {}
        waiting: defaultdict[StackNode, list[tuple[SymbolId, int]]] = defaultdict(list)
        seen, done = set(), 0
        while todo:
            node, lhs, left = task = todo.pop()
            done += 1
            if task in seen:  # GLR would pack a second derivation here
                self._quota.node()
                continue
            seen.add(task)
            if left:
                waiting[node].append((lhs, left - 1))
                todo += [(below, lhs, left - 1) for below in node.below]
            elif floor and node is not floor and level.get(node.state) is not node:
                lower.append((node, lhs))
            elif (state := self.table.goto(node.state, lhs)) in level:
                level[state].below.append(node)
                todo += [(node, *rest) for rest in waiting[level[state]]]
            elif state is not None:
                level[state] = StackNode(state, [node])
                todo += self._begin(level[state], terminal)
        self._tasks_done += done
        return level

    def _options(self, node: StackNode, terminal: SymbolId) -> Options:
        target, rules = self.table.options(node.state, terminal)
        return target, rules if self.general else rules[: target is None]

    def _begin(self, node: StackNode, terminal: SymbolId) -> list[_Task]:
        return [(node, *self._rules[rule]) for rule in self._options(node, terminal)[1]]

    def _node(self, state: StateId, below: StackNode) -> StackNode:
        if (node := self._nodes.get((state, below))) is None:
            node = self._nodes.setdefault((state, below), StackNode(state, [below]))
        return node

    def _shared(self, node: StackNode, level: dict[StateId, StackNode]) -> StackNode:
        """The one object for a stack, as far down as it is plain."""
        states = []
        while level.get(node.state) is node and len(node.below) == 1:
            states.append(node.state)
            node = node.below[0]
        for state in reversed(states):
            node = self._node(state, node)
        return node
