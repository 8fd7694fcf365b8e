"""The constraints that one tree breaks, each with the values that clash."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, cast

from lrgen.base.diagnostics import Span
from lrgen.grammar.features.gramme import LEFT, RIGHT, Check, Gramme, GrammeRule, Holds
from lrgen.grammar.features.terms import SLASH, TYPE, Bindings, Frozen, Term, thaw
from lrgen.grammar.model import Rule
from lrgen.nlp.features.checking import Checker
from lrgen.nlp.features.constraints import Elements, Interpreter, follow
from lrgen.nlp.features.decoration import (
    StructureView,
    bare_nodes,
    phrases_of,
    positions_of,
    structures_of,
)
from lrgen.nlp.features.productions import start_of
from lrgen.nlp.features.relevance import uses_in
from lrgen.nlp.features.sentence import AnalysedSentence
from lrgen.nlp.features.term_view import TermView
from lrgen.nlp.features.unification import FeatureClash, unify
from lrgen.trees.arena import Node
from lrgen.trees.features import value_text
from lrgen.trees.tree import Arena

_LONGEST_VALUE = 80


class Block(NamedTuple):
    """A constraint of a rule that rejects a word or a phrase."""

    rule: str
    refused: str
    span: Span
    """Where the rejected word or phrase is in the input."""
    constraint: str
    written: Span | None
    """Where the constraint is in the grammar."""
    values: str


def blocks_in(arena: Arena, root: Node, is_sentence: bool) -> list[Block]:
    if isinstance(arena.grammar.features, Gramme):
        return list(_GrammeBlocks(arena, root, arena.grammar.features).all())
    return list(_unification_blocks(arena, root, is_sentence))


def _span_of(arena: Arena, node: Node) -> Span:
    words = positions_of(arena, node)
    return cast(AnalysedSentence, arena.tokens).span_between(words.start, words.stop)


def _short(value: object) -> str:
    text = value_text(value)
    return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 3] + "..."


class _GrammeBlocks:
    def __init__(self, arena: Arena, root: Node, gramme: Gramme) -> None:
        self._arena, self._root, self._gramme = arena, root, gramme
        self._interpreter = Interpreter(gramme)
        self._checker = Checker(gramme, {}, cast(AnalysedSentence, arena.tokens))
        self._structures = structures_of(arena, root)
        self._view = StructureView(gramme, bare_nodes(arena, root))
        for daughter in self._structures.values():
            self._view.features(daughter.structure)

    def all(self) -> Iterator[Block]:
        for node, rule, children in phrases_of(self._arena, self._root):
            augmented = cast(GrammeRule, rule.features)
            daughters = [self._structures[child] for child in children]
            for check in (check for check in augmented.checks if check.step < len(children)):
                if not self._interpreter.holds(check.constraint, daughters):
                    yield self._block(node, rule, children, check, daughters)
            words = positions_of(self._arena, node)
            contexts = self._checker.contexts(augmented, daughters, words.start, words.stop)
            if best := min(contexts, key=lambda context: len(context[1]), default=None):
                yield from (self._block(node, rule, children, c, best[0]) for c in best[1])
            else:
                yield self._without_context(node, rule)

    def _block(
        self, node: Node, rule: Rule, children: list[Node], check: Check, elements: Elements
    ) -> Block:
        on_daughter = check.element >= 0
        symbol = rule.rhs[check.element] if on_daughter else rule.lhs
        span = _span_of(self._arena, children[check.element] if on_daughter else node)
        values = "; ".join(dict.fromkeys(self._values(rule, check, elements)))
        refused = self._arena.grammar.names[symbol]
        return Block(_label(rule), refused, span, check.text, check.span, values)

    def _values(self, rule: Rule, check: Check, elements: Elements) -> Iterator[str]:
        names = [self._arena.grammar.names[symbol] for symbol in rule.rhs]
        owners = {LEFT: "the word before", RIGHT: "the word after"} | {
            at: f"{name}#{names[: at + 1].count(name)}" if names.count(name) > 1 else name
            for at, name in enumerate(names)
        }
        for use, path in uses_in(check.constraint):
            steps = [self._gramme.valued[feature] for feature in reversed(path.features)]
            subject = " of ".join([*steps, owners[path.element]])
            if isinstance(use, Holds) and use.bit is not None:
                sign = "-+"[self._interpreter.holds(use, elements)]
                yield f"{subject} is {sign}{self._gramme.binary[use.bit]}"
            elif (value := follow(path, elements)) is None:
                yield f"{subject} is not set"
            elif path.features:
                yield f"{subject} is {_short(self._view.value(value))}"

    def _without_context(self, node: Node, rule: Rule) -> Block:
        augmented, words = cast(GrammeRule, rule.features), positions_of(self._arena, node)
        has_left = self._checker.neighbours(augmented.left, words.start - 1)
        side, wanted = ("after", augmented.right) if has_left else ("before", augmented.left)
        names, refused = " or ".join(wanted), self._arena.grammar.names[rule.lhs]
        values = f"no {names} stands {side} it"
        return Block(
            _label(rule), refused, _span_of(self._arena, node), f"@{names}", rule.span, values
        )


def _label(rule: Rule) -> str:
    name = rule.features.name if isinstance(rule.features, GrammeRule) else ""
    return f"rule {name or rule.number}"


def _unification_blocks(arena: Arena, root: Node, is_sentence: bool) -> Iterator[Block]:
    grammar = arena.grammar
    bindings: Bindings = {}
    terms: dict[Node, Term] = {}

    def clashes(wanted: Term, node: Node, label: str, written: Span | None) -> Iterator[Block]:
        refused = wanted[TYPE]
        for clash in unify(wanted, terms[node], bindings, slack=len(arena.records)):
            constraint, values = _describe(clash, refused, TermView(bindings))
            yield Block(label, refused, _span_of(arena, node), constraint, written, values)

    for node, rule, children in phrases_of(arena, root):
        terms[node], *wanted = thaw(cast(Frozen, rule.features))[0]
        label = f"{_label(rule)} ({grammar.rule_text(rule.number)})"
        for child, category in zip(children, wanted, strict=True):
            yield from clashes(category, child, label, rule.span) if child >= 0 else ()
    if is_sentence:
        yield from clashes(start_of(grammar), root, "the start symbol", None)


def _describe(clash: FeatureClash, category: str, view: TermView) -> tuple[str, str]:
    names = {SLASH: "slash", TYPE: "category"}
    path = ".".join(names.get(name, name) for name in clash.path)
    is_slash = clash.path[-1:] == (SLASH,)
    wanted, found = (
        "absent" if is_slash and term is False else _short(view.value(term))
        for term in (clash.wanted, clash.found)
    )
    return f"{path} must be {wanted}", f"{path} of {category} is {found}"
