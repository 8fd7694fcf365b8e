"""Giving one tree of a forest its feature structures.

A chart keeps only what decides which trees there are, so the rules are run again on the tree. In an
`.fcfg` grammar all its categories are unified at once, so a phrase also shows the features that it
gets from its ancestors.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import cast

from lrgen.base.errors import GrammarError, LimitError
from lrgen.grammar.features.gramme import Constant, CopyHead, Gramme, GrammeRule
from lrgen.grammar.features.terms import (
    TYPE,
    Bindings,
    Frozen,
    Term,
    blamed,
    thaw,
)
from lrgen.grammar.model import Rule, SymbolId
from lrgen.nlp.features.constraints import Interpreter
from lrgen.nlp.features.productions import start_of
from lrgen.nlp.features.sentence import AnalysedSentence
from lrgen.nlp.features.structures import Daughter, Structure, Value
from lrgen.nlp.features.term_view import TermView
from lrgen.nlp.features.unification import unify
from lrgen.trees.arena import RULE, START, STOP, Node, children_of, postorder
from lrgen.trees.featured import FeatureToken, FeatureTree
from lrgen.trees.features import NO_FEATURES, Choice, Features, Name
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Arena, Tree

_Nodes = dict[Node, FeatureTree | FeatureToken]


def decorate(arena: Arena, root: Node) -> Tree:
    nodes = bare_nodes(arena, root)
    gramme = arena.grammar.features
    if isinstance(gramme, Gramme):
        show = StructureView(gramme, nodes)
        for node, daughter in structures_of(arena, root).items():
            nodes[node]._features = show.features(daughter.structure)
    else:
        _unify_tree(arena, root, nodes)
    tree = cast(FeatureTree, nodes[root])
    again = partial(decorate, arena, root)
    for index, part in enumerate(tree.walk()):
        if isinstance(part, FeatureTree):
            part._origin = again, index
    return tree


def phrases_of(arena: Arena, root: Node) -> Iterator[tuple[Node, Rule, list[Node]]]:
    """The phrases of a tree, children first, each with its rule and its children."""
    for node in postorder(arena.records, root)[0]:
        rule = arena.grammar.rules[arena.records[node + RULE]]
        yield node, rule, list(children_of(arena.records, node))


def positions_of(arena: Arena, node: Node) -> range:
    """The positions of the words under a node."""
    word_at = cast(AnalysedSentence, arena.tokens).word_at
    if node < 0:
        return range(word_at(~node), word_at(~node) + 1)
    return range(word_at(arena.records[node + START]), word_at(arena.records[node + STOP]))


def structures_of(arena: Arena, root: Node) -> dict[Node, Daughter]:
    """The structure of each word and phrase in a tree of a GrammE grammar, children first."""
    interpreter = Interpreter(cast(Gramme, arena.grammar.features))
    of_tokens = cast(AnalysedSentence, arena.tokens).structures
    found: dict[Node, Daughter] = {}
    for node, rule, children in phrases_of(arena, root):
        found.update((c, Daughter(cast(Structure, of_tokens[~c]), c)) for c in children if c < 0)
        daughters, augmented = [found[child] for child in children], cast(GrammeRule, rule.features)
        if augmented.is_word:
            found[node] = daughters[0]
        else:
            found[node] = Daughter(interpreter.apply(augmented.actions, daughters), node)
    return found


def analysed_words(arena: Arena) -> list[list[Token]]:
    """For each word of the arena's sentence, a token for each of its analyses."""
    sentence, gramme = cast(AnalysedSentence, arena.tokens), arena.grammar.features
    words: list[list[Token]] = []
    for word, first in zip(sentence.words, sentence.firsts, strict=False):
        words.append([])
        for position, (terminal, structure) in enumerate(word.analyses, first):
            words[-1].append(token := _word(arena, position, terminal))
            if isinstance(gramme, Gramme) and structure:
                token.symbol = next(c for c, t in gramme.terminals.items() if t == terminal)
                token._features = StructureView(gramme, {}).features(structure)
    return words


def _word(arena: Arena, position: int, symbol: SymbolId) -> FeatureToken:
    plain = arena.token(position, symbol)
    fields = plain.symbol, plain.text, plain.start, plain.end, plain._source, plain.anonymous
    return FeatureToken(*fields, NO_FEATURES, positions_of(arena, ~position))


def bare_nodes(arena: Arena, root: Node) -> _Nodes:
    grammar, nodes = arena.grammar, cast(_Nodes, {})
    for node, rule, children in phrases_of(arena, root):
        augmented = rule.features if isinstance(rule.features, GrammeRule) else GrammeRule()
        for child, symbol in zip(children, rule.rhs, strict=True):
            if child < 0:
                nodes[child] = _word(arena, ~child, rule.lhs if augmented.is_word else symbol)
        if augmented.is_word and node != root:
            nodes[node] = nodes[children[0]]
            continue
        plain, parts = arena.tree(node), [nodes[child] for child in children]
        nodes[node] = tree = FeatureTree(
            grammar.names[rule.lhs], parts, rule=rule.number, start=plain.start, end=plain.end
        )
        tree._place(arena.tokens.source, plain._empty_at())
        tree._log, tree._words = 0.0, positions_of(arena, node)
        tree._name, tree._ruling = augmented.name or str(rule.number), rule.head
        tree._starred = any(isinstance(action, CopyHead) for action in augmented.actions)
        tree._links = augmented.links or ("",) * len(parts)
        tree._head = (parts[rule.head].head if parts else None,)
    for tree in (n for n in reversed(nodes.values()) if isinstance(n, FeatureTree)):
        for empty in (part for part in tree.children if part.start == part.end):
            empty.start = empty.end = min(max(empty.start, tree.start), tree.end)
    return nodes


class StructureView:
    """GrammE structures as users see them."""

    def __init__(self, gramme: Gramme, nodes: _Nodes) -> None:
        self._gramme, self._nodes = gramme, nodes
        self._shown: dict[Structure, Features] = {}

    def features(self, structure: Structure) -> Features:
        """Call this children first: nested structures are then cached, so recursion is shallow."""
        if structure not in self._shown:
            gramme, (plus, minus) = self._gramme, (structure.plus, structure.minus)
            values = {}
            for name, value in zip(gramme.valued, structure.values, strict=True):
                if value is not None:
                    values[name] = self.value(value)
            for bit, name in enumerate(gramme.binary):
                if (plus | minus) >> bit & 1:
                    values[name] = bool(plus >> bit & 1)
            self._shown[structure] = Features(values, caseless=True)
        return self._shown[structure]

    def value(self, value: Value) -> object:
        if isinstance(value, Daughter):
            return self._nodes[cast(Node, value.node)]
        if isinstance(value, Structure):
            return self.features(value)
        atoms = tuple(Name(atom.name) if isinstance(atom, Constant) else atom for atom in value)
        return atoms[0] if len(atoms) == 1 else Choice(atoms)


def _unify_tree(arena: Arena, root: Node, nodes: _Nodes) -> None:
    bindings: Bindings = {}
    terms: dict[Node, Term] = {}
    for node, rule, children in phrases_of(arena, root):
        terms[node], *wanted = thaw(cast(Frozen, rule.features))[0]
        for child, category in zip(children, wanted, strict=True):
            if child >= 0:
                unify(category, terms[child], bindings)
    start, trial = start_of(arena.grammar), dict(bindings)
    view = TermView(bindings if unify(start, terms[root], trial) else trial)
    for node, term in reversed(terms.items()):  # the root names the free variables of its logic
        try:
            shown = view.value(term)
        except (GrammarError, LimitError) as error:
            raise blamed(error, arena.grammar.rules[arena.records[node + RULE]].span) from None
        nodes[node]._features = Features({n: v for n, v in shown.items() if n != TYPE})
