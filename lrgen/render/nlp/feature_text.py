"""Phrase structure and dependencies in brackets, with features.

The forms are examples 14 and 15 of Shim and Yang, "A Grammar Development Environment for
Feature-based APSG".
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, pairwise

from lrgen.base.diagnostics import display_width, printable
from lrgen.grammar.features.terms import SLASH
from lrgen.render.nlp.heads import DependencyWord, HeadedNode, each_part, words_of
from lrgen.trees.featured import FeatureToken, FeatureTree
from lrgen.trees.features import Features, value_text
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

Shown = Callable[[str, bool], bool]
"""Whether to print a feature, by its name and whether it is binary."""

WIDTH = 100
DEEPEST_INDENT = 30


def _always(name: str, is_binary: bool) -> bool:
    return True


def phrase_lines(tree: Tree | Token, shown: Shown = _always) -> Iterator[str]:
    """Words and empty phrases have their features, and heads a star."""

    def items(part: HeadedNode) -> list[str]:
        is_leaf = not part.children or part.is_category
        features = _features(part.node.features, shown) if is_leaf else []
        return [part.node.symbol, *features]

    return _bracketed(tree, items, "*")


def long_lines(tree: Tree | Token, shown: Shown = _always) -> Iterator[str]:
    """Every node has its span of words, its rule and its features."""

    def items(part: HeadedNode) -> list[str]:
        node, span = part.node, f"[{part.words.start}:{part.words.stop}]"
        rule = node._name if isinstance(node, FeatureTree) else getattr(node, "rule", None)
        return [node.symbol, span, *[str(rule)] * bool(rule), *_features(node.features, shown)]

    return _bracketed(tree, items, "")


def dependency_lines(tree: Tree | Token, shown: Shown = _always) -> Iterator[str]:
    """A word is its link, its dependents, its category and its features.

    In a GrammE tree a dependent without a link is left out. No other tree has links, so all stay.
    """
    words = words_of(tree)
    keeps_all = not any(_is_described(word.token) for word in words)
    if not words:
        yield "()"
    lead = ""  # the root's bracket, which shares a line with its first dependent
    todo = [(word, 0, False) for word in words if word.head is None]
    while todo:
        word, depth, is_open = todo.pop()
        dependents = [each for each in word.dependents if each.link or keeps_all]
        opener = "(" + word.relation * bool(depth)
        indent = lead or " " * min(max(0, 2 * depth - 1), 2 * DEEPEST_INDENT)
        if is_open or not dependents:
            first, *rest = _word_items(word, shown)
            first = (" " if is_open else opener) + " " * bool(depth) + first
            yield from _filled(indent, [first, *rest], 1)
            lead = ""
            continue
        todo += [(word, depth, True), *((each, depth + 1, False) for each in reversed(dependents))]
        if depth:
            yield printable(indent + opener)
        lead = "" if depth else "("


def _bracketed(
    tree: Tree | Token, items: Callable[[HeadedNode], list[str]], star: str
) -> Iterator[str]:
    """A node on each line. A literal stays on the line of its category."""
    for part, following in pairwise(chain(_with_lines(tree), [HeadedNode(tree)])):
        node, closers = part.node, max(0, part.depth - following.depth + 1)
        if isinstance(node, Token) and node.anonymous:
            line, closers = [value_text(node.text) + star * part.is_starred], closers - 1
        else:
            first, *rest = items(part)
            word = part.children[0].node if part.is_category else node
            line = [f"({first}{star * part.is_starred}", *rest, *_spelling(word)]
        yield from _filled("  " * min(part.depth, DEEPEST_INDENT), line, closers)


def _with_lines(tree: Tree | Token) -> Iterator[HeadedNode]:
    parts = each_part(tree)
    for part in parts:
        yield part
        if part.is_category:
            next(parts)


def _word_items(word: DependencyWord, shown: Shown) -> list[str]:
    category = [word.category] * bool(word.category)
    return [*category, *_features(word.features, shown), *_spelling(word.token)]


def _is_described(token: Token) -> bool:
    return isinstance(token, FeatureToken) and not token.anonymous


def _spelling(node: Tree | Token) -> list[str]:
    """A word's text, if it has no features. Otherwise the features identify it, as in the paper."""
    return [value_text(node.text)] if isinstance(node, Token) and not node.features else []


def _features(features: Features, shown: Shown) -> list[str]:
    return [
        "-+"[value] + name
        if isinstance(value, bool)
        else f"({'/' if name == SLASH else name} {value_text(value)})"
        for name, value in features.items()
        if shown(name, isinstance(value, bool))
    ]


def _filled(indent: str, items: Iterable[str], closers: int) -> Iterator[str]:
    """Wrap the items into lines, never breaking inside an item."""
    first, *rest = map(printable, items)
    line = indent + first
    for item in rest:
        if display_width(line) + 1 + display_width(item) > WIDTH:
            yield line
            line = " " * (len(indent) + 5)
        line += f" {item}"
    yield line + ")" * closers
