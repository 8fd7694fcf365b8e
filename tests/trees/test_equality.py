"""Comparing and hashing trees, and trees that hold values."""

import json
import pickle
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from support.grammars import lrg

from lrgen import Parser, Token, Tree
from lrgen.render.tree.dot import trees_dot
from lrgen.render.tree.text import tree_as_json, tree_lines

SUMS = 'N = /[0-9]+/ ;\ne : e "+" N | N ;'
EDITS = """
def deep(word):
    tree = Tree("a", [token := Token("w", word)])
    for _ in range(50):
        tree = Tree("b", [tree])
    return tree, token

(tree, token), (other, _) = deep("x"), deep("y")
assert hash(tree) != hash(other)
token.text = "y"
assert hash(tree) == hash(other)
tree.children[0].symbol = "c"
assert hash(tree) != hash(other)
other.children[0].symbol = "c"
assert hash(tree) == hash(other)
token.symbol = "v"
assert hash(tree) != hash(other)
"""


def test_hashing_every_node_hashes_each_leaf_once():
    class Leaf:
        hashed = 0

        def __hash__(self):
            Leaf.hashed += 1
            return 1

    tree = Tree("e")
    for _ in range(2000):
        tree = Tree("e", [tree, Leaf(), Token("N", "1")])
        hash(tree)
    assert len({node for node in tree.walk() if isinstance(node, Tree)}) == 2001
    assert Leaf.hashed == 2000


def test_the_nodes_of_a_long_sum_have_different_hashes(backend):
    tree = Parser(lrg(SUMS), backend=backend).parse("+".join("1" * 5000))
    parents = {child: node for node in tree.find_all("e") for child in node.children}
    assert len({*map(hash, parents)}) == 4999 + 2


def test_a_hash_follows_assignments():
    exec(EDITS, {"Tree": Tree, "Token": Token})


def test_a_hash_follows_assignments_without_the_engine():
    start = "import sys; sys.modules['lrgen.native._engine'] = None; from lrgen import *\n"
    check = "from lrgen import native; assert native.MISSING"
    subprocess.run([sys.executable, "-c", start + EDITS + check], check=True)


def test_a_long_row_of_parts_is_made_once():
    tree = Tree("row", [None, Token("a", "b")] * 100)
    assert tree.parts is tree.parts
    assert tree.parts == (Token("a", "b"),) * 100


@pytest.mark.parametrize("value", [("b", 0), ("b", 1), "b", None, Token("b", "")])
@pytest.mark.parametrize("inner", [Tree("b"), Tree("b", [1])])
def test_a_value_is_never_a_tree(value, inner):
    assert Tree("a", [value]) != Tree("a", [inner])
    assert Tree("a", [inner]) != Tree("a", [value])
    assert Tree("a", [value, inner]) == Tree("a", [value, inner])


def test_values_are_printed_and_drawn():
    tree = Tree("a", [0, Tree("b", ["<&]}", None]), [1], Token("c", "d")])
    assert tree.sexpr() == "(a 0 (b '<&]}') [1] (c d))"
    assert list(tree_lines(tree)) == ["a", "├─ 0", "├─ b", "│  └─ '<&]}'", "├─ [1]", "└─ c d"]
    assert r"[{{[}1{]}}, tier=word" in tree.latex()
    inner = json.loads(tree_as_json(tree))["children"][1]
    assert inner["children"] == [{"value": "'<&]}'"}, None]
    assert {"0", "'<&]}'", "[1]"} <= {*ElementTree.fromstring(tree._repr_svg_()).itertext()}
    for view in "", "phrase", "long", "dependency":
        assert "[1]" in trees_dot([("", tree)], view)
    assert tree.head is None
    assert pickle.loads(pickle.dumps(tree)) == tree


def test_hashing_changes_no_class_without_the_engine():
    code = """import sys; sys.modules['lrgen.native._engine'] = None; from lrgen import *
before = dict(vars(Tree)), dict(vars(Token))
hash(Tree("a", [Token("b", "c")]))
assert before == (vars(Tree), vars(Token))"""
    subprocess.run([sys.executable, "-c", code], check=True)
