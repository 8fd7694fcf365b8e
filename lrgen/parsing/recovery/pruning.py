"""A recovered tree as a transformer walks it: with the children that its rules promise."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from lrgen.grammar.model import Grammar, Rule
from lrgen.grammar.naming import node_name
from lrgen.parsing.actions.lookup import SemanticAction, action_for, token_value
from lrgen.parsing.recovery.arena import ADDED_SYMBOLS, RepairedArena
from lrgen.parsing.recovery.samples import ON_MISSING, stand_in
from lrgen.trees.arena import RULE, START, STOP, Node, add_tree_node, children_of, end_of, start_of
from lrgen.trees.tokens import Token, TokenList
from lrgen.trees.tree import Tree


def as_promised(tree: Tree, actions: object) -> tuple[Tree, dict[str, SemanticAction]]:
    """The tree that a transformer is to walk, and by symbol what is to take its tokens.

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
    pruned = replace(arena, grammar=pruner.grammar(), tokens=pruner.tokens, records=pruner.records)
    whole = pruned.tree(root, tree.start, tree.end)
    if arena.keep_skipped:
        whole.start, whole.end = tree.start, tree.end
    on_missing = action_for(actions, ON_MISSING)

    def value_of(action: SemanticAction | None, token: Token) -> Any:
        if token.start == token.end and (token.start, token.symbol) in pruner.places:
            return stand_in(token, arena.samples.get(token.symbol, ""), action, on_missing)
        return token_value(action, token)

    return whole, {name: partial(value_of, action_for(actions, name)) for _, name in pruner.places}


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
        self._kept: set[int] = set()  # the widened rules that are still in use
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

    def grammar(self) -> Grammar:
        """Widened rules get another left side, so that they do not change which names are lists."""
        grammar = self._arena.grammar
        rules, unknown = list(grammar.rules), self._error + 2
        for number, added in enumerate(self._arena.added, self._first_added):
            if number in self._kept:
                rule = rules[number]
                shape = replace(rule.shape, label=node_name(grammar, rule))
                rules[number] = replace(rule, lhs=unknown, shape=shape)
            elif added.number:
                rules[number] = Rule(0, unknown, ())
        return replace(grammar, rules=tuple(rules))

    def _has_method(self, rule: Rule) -> bool:
        name = node_name(self._arena.grammar, rule)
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
        elif added and added.number:
            self._kept.add(number)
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
