"""Values of a recovered input. An action gets the arguments that its rule promises.

Deleted tokens are left out, a missing token gets a stand-in, and Yacc's `error` is one token.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from lrgen.base.diagnostics import Diagnostic, Span
from lrgen.base.errors import ParseError
from lrgen.grammar.model import Rule
from lrgen.parsing.actions.lookup import SemanticAction, action_for, is_located, located
from lrgen.parsing.recovery import recover
from lrgen.parsing.recovery.arena import ADDED_SYMBOLS, RepairedArena
from lrgen.parsing.strategies.base import Strategy
from lrgen.runtime.backend import Prepared
from lrgen.trees.arena import (
    RULE,
    START,
    STOP,
    Node,
    add_tree_node,
    children_of,
    end_of,
    start_of,
)
from lrgen.trees.tokens import Token, TokenList
from lrgen.trees.tree import Tree

if TYPE_CHECKING:
    from lrgen.parsing.actions.evaluation import Evaluator
    from lrgen.parsing.recovery.outcome import Recovery

ON_MISSING = "on_missing"
_Places = Collection[tuple[int, str]]
"""The offsets and symbols of missing tokens."""


def evaluate_recovering(
    evaluator: Evaluator,
    strategy: Strategy,
    given: Prepared,
    on_error: Callable[[ParseError], object] | None,
    warn: Callable[[tuple[Diagnostic, ...], int], None],
) -> Any:
    """No action runs until the tree is certain, so each runs once."""
    strategy = evaluator.suited(strategy)
    run, recovery = recover(strategy, given, for_tree=True)
    warn(strategy.warnings(run), 5)
    if recovery is None:
        arena, root = strategy.forest(run, given)._best()
        return evaluator._on_tree(strategy.runtimes, arena.tokens, arena.records, root)
    parsed, names = recovery.parsed(), strategy.grammar.names
    if on_error:
        for found in recovery.errors:
            on_error(found)
    if parsed is None:
        raise recovery.errors[0]
    places = {(offset, names[terminal]) for offset, terminal in recovery.missing()}
    samples = recovery.samples()
    evaluator = evaluator.with_token_actions(stand_ins(evaluator.actions, samples, places))
    try:
        return evaluator._on_tree(strategy.runtimes, *parsed)
    except Exception as error:
        if not action_for(evaluator.actions, ON_MISSING):
            _note_stand_in(error, recovery, samples)
        raise


def _note_stand_in(error: Exception, recovery: Recovery, samples: Mapping[str, str]) -> None:
    """An action may have failed because of a text that was made up."""
    symbols = recovery.strategy.grammar.symbols
    for offset, terminal in recovery.missing():
        if not (symbol := symbols[terminal]).literals:
            place, text = Span(recovery.source, offset, offset), samples[symbol.name]
            with suppress(AttributeError):  # a frozen dataclass
                error.add_note(
                    f"the {symbol.name} that is missing at {place} was taken to be {text!r}; "
                    f"an action called {ON_MISSING} can give another value"
                )
            return


def stand_ins(
    actions: object, samples: Mapping[str, str], places: _Places
) -> dict[str, SemanticAction]:
    """By name, the actions that replace those of the terminals that are missing somewhere."""
    on_missing = action_for(actions, ON_MISSING)

    def stand_in(name: str) -> SemanticAction:
        action = action_for(actions, name)
        takes_token = action is not None and is_located(action)

        def value_of(token: Token) -> Any:
            if token.start == token.end and (token.start, name) in places:
                value = on_missing(token) if on_missing else NotImplemented
                if value is not NotImplemented:
                    return value
                token = copy(token)
                token.text = samples[name]
            return token if action is None else action(token if takes_token else token.text)

        return located(value_of)

    return {name: stand_in(name) for name in {name for _, name in places}}


def as_promised(tree: Tree, actions: object) -> tuple[Tree, dict[str, SemanticAction]]:
    """The tree that a transformer is to walk, and the token actions that replace its own.

    One with a method for `error` or `missing` nodes gets the tree as it is.
    """
    arena = tree._arena
    if not isinstance(arena, RepairedArena):
        return tree, {}
    own = {*arena.grammar.names[arena.grammar.terminal_count : -len(ADDED_SYMBOLS)]}
    own.update(rule.shape.label for rule in arena.grammar.rules)
    if any(action_for(actions, name) for name in ADDED_SYMBOLS[:2] if name not in own):
        return tree, {}
    pruner = _Pruner(arena, actions)
    root = pruner.copy(tree._node)
    pruned = replace(arena, tokens=pruner.tokens, records=pruner.records)
    whole = pruned.tree(root, tree.start, tree.end)
    if arena.keep_skipped:
        whole.start, whole.end = tree.start, tree.end
    return whole, stand_ins(actions, arena.samples, pruner.places)


class _Pruner:
    """Copies a tree without the `error` and `missing` nodes that a method would get.

    A phrase that has no method stays a tree, and keeps them.
    """

    def __init__(self, arena: RepairedArena, actions: object) -> None:
        self._arena, self._actions, grammar = arena, actions, arena.grammar
        self._first_added = len(grammar.rules) - len(arena.added)
        self._error = len(grammar.symbols) - len(ADDED_SYMBOLS)
        self._methods: dict[str, bool] = {}
        self.tokens = arena.tokens
        self.records: list[int] = []
        self.places: set[tuple[int, str]] = set()

    def copy(self, root: Node) -> Node:
        source, rules = self._arena.records, self._arena.grammar.rules
        done: list[Node] = []
        makes_values = any(map(self._has_method, rules[1 : self._first_added]))
        todo: list[tuple[Node, bool, int]] = [(root, makes_values, -1)]
        while todo:
            node, is_pruned, mark = todo.pop()
            if node < 0:
                done.append(node)
            elif mark >= 0:
                done[mark:] = [self._record(node, done[mark:], is_pruned)]
            else:
                rule = rules[source[node + RULE]]
                gives_way = rule.shape.inline or rule.shape.collapse
                is_pruned = self._has_method(rule) or (is_pruned and gives_way)
                todo.append((node, is_pruned, len(done)))
                todo += [(child, is_pruned, -1) for child in reversed(children_of(source, node))]
        return done[0]

    def _has_method(self, rule: Rule) -> bool:
        name = rule.shape.label or self._arena.grammar.names[rule.lhs]
        if name not in self._methods:
            self._methods[name] = action_for(self._actions, name) is not None
        return bool(rule.number) and self._methods[name]

    def _record(self, node: Node, children: list[Node], is_pruned: bool) -> Node:
        arena, records = self._arena, self.records
        number, first, last = (arena.records[node + field] for field in (RULE, START, STOP))
        added = arena.added[number - self._first_added] if number >= self._first_added else None
        if added and added.lhs == self._error + 1:
            name = arena.grammar.names[added.rhs[0]]
            if action_for(self._actions, name) or action_for(self._actions, ON_MISSING):
                self.places.add((arena.tokens.starts[first], name))
        elif added and added.number and is_pruned:
            number, kept = added.number, [children[index] for index in added.moved]
            spans = [(start_of(records, child), end_of(records, child)) for child in kept]
            solid = [span for span in spans if span[0] < span[1]] or [(first, first)]
            first, last = solid[0][0], solid[-1][1]
            found = (added.rhs[index] for index in added.moved)
            children = [*map(self._unwrapped, kept, found, arena.grammar.rules[number].rhs)]
        return add_tree_node(records, number, first, last, children)

    def _unwrapped(self, node: Node, found: int, promised: int) -> Node:
        """A `missing` node gives way to its token, and Yacc's `error` becomes one."""
        if found == promised:
            return node
        tokens, first, last = self.tokens, self.records[node + START], self.records[node + STOP]
        if found != self._error:
            self.places.add((tokens.starts[first], self._arena.grammar.names[promised]))
            return ~first
        if tokens is self._arena.tokens:
            tokens = self.tokens = tokens.copy_to(TokenList(tokens.source))
        end = tokens.ends[last - 1] if last else 0
        tokens.add(tokens.starts[first] if first < last else end, end, (promised,))
        return ~len(tokens)
