"""The results that a random grammar must give: derivations, after features, weights and shapes."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import lark

from conformance.cases import FEATURE_FORMATS, Derived, Input, Refused
from conformance.derivations import Analysis, ByRules, ByTable, Leaf, Node, Undecided, may_loop
from conformance.model import Bnf
from conformance.outcomes import Outcome, spans_text

Word = tuple[str, int, int]
"""A text with its offsets."""


class Shaped(NamedTuple):
    """A node of the tree that the user sees. A None has no S-expression."""

    sexpr: str
    leaves: tuple[tuple[int, int] | None, ...]

    def outcome(self) -> Outcome:
        return Outcome(self.sexpr, spans_text(self.leaves))


_NONE = Shaped("", (None,))


def _phrase(symbol: str, children: Sequence[Shaped]) -> Shaped:
    parts = [symbol, *(child.sexpr for child in children if child.sexpr)]
    return Shaped(f"({' '.join(parts)})", sum((child.leaves for child in children), ()))


def _shape(bnf: Bnf, node: Node | Leaf, words: Sequence[Word]) -> list[Shaped]:
    """What takes the place of a node among its parent's children."""
    if isinstance(node, Leaf):
        symbol, (text, start, end) = bnf.symbols[node.terminal], words[node.position]
        sexpr = text if symbol.anonymous else f"({f'{symbol.name} {text}'.strip()})"
        return [Shaped(sexpr, ((start, end),))]
    children, below = [], iter(node.children)
    for use in node.rule.form:
        shown = _shape(bnf, next(below), words) if use else [_NONE]
        children += [] if use and use.dropped else shown
    name, label = bnf.symbols[node.rule.lhs].name, node.rule.written.label
    if not label and (name in bnf.inline or (name in bnf.spec.collapse and len(children) == 1)):
        return children
    return [_phrase(label or name, children)]


def _shape_of_lark(node: Any) -> Shaped:
    if node is None:
        return _NONE
    if isinstance(node, lark.Token):
        return Shaped(f"({node.type} {node})", ((node.start_pos, node.end_pos),))
    return _phrase(str(node.data), list(map(_shape_of_lark, node.children)))


def _probability(node: Node | Leaf) -> float:
    if isinstance(node, Leaf):
        return 1.0
    return node.rule.written.weight * math.prod(map(_probability, node.children))


def _feature(bnf: Bnf, node: Node | Leaf, words: Sequence[Word]) -> str | None:
    """The value of a node's feature, "" if it has none, or None if two values clash in it."""
    if isinstance(node, Leaf):
        return bnf.spec.word_features.get(words[node.position][0], "")
    variable = set()
    for use, child in zip(filter(None, node.rule.form), node.children, strict=True):
        value = _feature(bnf, child, words)
        if value is None or {use.feature, value} == {"x", "y"}:
            return None
        if use.feature == "?v" and value:
            variable.add(value)
    if len(variable) > 1:
        return None
    written = node.rule.written.feature
    return "".join(variable) if written == "?v" else written


class Oracle:
    """Raises `Undecided` for a grammar that it cannot judge."""

    def __init__(self, bnf: Bnf, syntax: str, source: str) -> None:
        self._bnf, self._peer = bnf, None
        self._search = ByTable(bnf) if bnf.spec.levels else ByRules(bnf)
        # Round a cycle a feature can change, and Lark's parser can reduce for ever.
        if syntax in (*FEATURE_FORMATS, "lark") and may_loop(bnf):
            raise Undecided
        if syntax == "lark":
            try:
                self._peer = lark.Lark(source, parser="lalr")
            except lark.GrammarError as error:
                raise Undecided from error

    def judge(self, text: str) -> Input:
        bnf = self._bnf
        words = [(word[0], *word.span()) for word in re.finditer(r"\S+", text)]
        names = {word: symbol.name for symbol in bnf.symbols for word in symbol.literals}
        is_known = all(word in names for word, _, _ in words)
        terminals = " ".join(names[word] for word, _, _ in words) if is_known else None
        end = words[-1][2] if words else 0
        analysis, words = self._analyse(words, end)
        if not analysis.trees:
            assert self._lark_tree(text) is None, text
            offset = [*(start for _, start, _ in words), end][analysis.position]
            expected = tuple(bnf.symbols[terminal].name for terminal in analysis.expected)
            return Refused(text, offset, expected, terminals=terminals)
        trees = [tree for tree in analysis.trees if _feature(bnf, tree, words) is not None]
        if not trees:  # which constraint is blamed is lrgen's choice
            return Refused(text, terminals=terminals)
        shaped = [_shape(bnf, tree, words)[0].outcome() for tree in trees]
        allowed, weights = frozenset(shaped), list(map(_probability, trees))
        is_ambiguous = len(allowed) > 1
        if by_lark := self._lark_tree(text):
            assert by_lark in allowed, text
            preferred = allowed = frozenset([by_lark])
        else:
            pairs = zip(shaped, weights, strict=True)
            preferred = frozenset(tree for tree, p in pairs if math.isclose(p, max(weights)))
        return Derived(text, preferred, allowed, is_ambiguous, terminals=terminals)

    def _analyse(self, words: list[Word], end: int) -> tuple[Analysis, list[Word]]:
        """Yacc's token 0 is supplied, or left out, if the input fails as it stands."""
        texts, end_token = [word for word, _, _ in words], self._bnf.spec.end_token
        analysis = self._search.analyse(texts)
        if end_token and not analysis.trees:
            is_written = texts[-1:] == [end_token]
            mended = self._search.analyse(texts[:-1] if is_written else [*texts, end_token])
            if mended.trees:
                return mended, [*words, ("", end, end)]
        return analysis, words

    def _lark_tree(self, text: str) -> Outcome | None:
        try:
            return _shape_of_lark(self._peer.parse(text)).outcome() if self._peer else None
        except lark.UnexpectedInput:
            return None
