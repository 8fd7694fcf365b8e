"""The heads in a tree of any grammar, and the dependencies between words that they imply."""

from __future__ import annotations

import unicodedata
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field

from lrgen.trees.featured import FeatureToken, FeatureTree
from lrgen.trees.features import Features
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree


@dataclass(eq=False, repr=False, slots=True)
class HeadedNode:
    """A node of a tree, with what its parent's rule says of it."""

    node: Tree | Token
    parent: HeadedNode | None = None
    depth: int = 0
    link: str = ""
    is_head: bool = False
    """Whether it has its parent's head word."""
    is_starred: bool = False
    """Whether the rule marks it as head: by `*`, or by the head mark of a plain grammar."""
    words: range = range(0)
    children: list[HeadedNode] = field(default_factory=list)

    @property
    def is_category(self) -> bool:
        """Whether it is a phrase over one literal, as `Det` is in NLTK's `Det -> 'the'`."""
        only = self.children[0].node if len(self.children) == 1 else None
        return isinstance(only, Token) and only.anonymous


@dataclass(eq=False, repr=False)
class DependencyWord:
    number: int
    """From 0."""
    token: Token
    category: str
    """Empty for a literal that shares its rule with other symbols."""
    features: Features
    head: DependencyWord | None = None
    link: str = ""
    dependents: list[DependencyWord] = field(default_factory=list)
    """In the order of the words."""

    @property
    def relation(self) -> str:
        """Its link, or what Universal Dependencies calls one that has no name."""
        if self.head is None:
            return "root"
        kinds = {unicodedata.category(character)[0] for character in self.token.text}
        return self.link or ("punct" if kinds == {"P"} else "dep")


def parts_of(tree: Tree | Token) -> list[HeadedNode]:
    """All the nodes in preorder."""
    parts = list(each_part(tree))
    for part in parts:
        for child in part.children:
            child.parent = part
    return parts


def each_part(tree: Tree | Token) -> Iterator[HeadedNode]:
    """The nodes in preorder, without links to parents, so that finished ones can be freed."""
    position = tree._words.start if isinstance(tree, FeatureTree | FeatureToken) else 0
    todo = [HeadedNode(tree)]
    for count in _word_counts(tree):
        part = todo.pop()
        node, part.words = part.node, range(position, position + count)
        if isinstance(node, Tree):
            part.children = [HeadedNode(child, None, part.depth + 1) for child in node.parts]
            if part.children:
                _mark(node, part.children)
            todo += reversed(part.children)
        else:
            position += isinstance(node, Token)
        yield part


def _word_counts(tree: Tree | Token) -> array[int]:
    """The number of words under each node, parents first."""
    counts, words = array("i"), 0
    todo: list[Tree | Token | None] = [tree]  # None ends the latest open phrase
    opened = array("i")
    while todo:
        node = todo.pop()
        if node is None:
            counts[opened.pop()] += words
        elif isinstance(node, Tree):
            opened.append(len(counts))
            counts.append(-words)
            todo += (None, *reversed(node.parts))
        else:
            counts.append(isinstance(node, Token))
            words += counts[-1]
    return counts


def _mark(tree: Tree, children: list[HeadedNode]) -> None:
    if isinstance(tree, FeatureTree):
        head = children[tree._ruling]
        head.is_head, head.is_starred = True, tree._starred
        for child, link in zip(children, tree._links, strict=False):
            child.link = link
        return
    # A tree that was built by hand is headed by its first child, and `head` would walk it all.
    word = tree.head if tree._arena or tree._head else children[0].node
    for child in children:
        if word and child.node.start <= word.start and word.end <= child.node.end:
            child.is_head = child.is_starred = True
            return


def words_of(tree: Tree | Token) -> list[DependencyWord]:
    """Each word depends on the head word of the smallest phrase that it does not head itself.

    Where a phrase's head is empty or not in the tree, its first daughter with a word stands in.
    """
    parts = parts_of(tree)
    words: list[DependencyWord] = []
    heads: dict[HeadedNode, DependencyWord] = {}
    for part in parts:
        if isinstance(token := part.node, Token):
            holder = part.parent.node if part.parent and part.parent.is_category else token
            category = "" if holder is token and token.anonymous else holder.symbol
            heads[part] = DependencyWord(len(words), token, category, holder.features)
            words.append(heads[part])
    for part in reversed(parts):
        if filled := [child for child in part.children if child.words]:
            ruling = next((child for child in filled if child.is_head), filled[0])
            heads[part] = heads[ruling]
            for child in filled:
                if child is not ruling:
                    heads[child].head, heads[child].link = heads[part], child.link
    for word in words:
        if word.head:
            word.head.dependents.append(word)
    return words
