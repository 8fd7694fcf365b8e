"""Finding nodes by symbol, and their parents."""

import gc
import random
import sys

import pytest
from support.grammars import lrg

import lrgen
from lrgen import Parser, Token, Tree, UsageError

DOCUMENT = '[1, {"a": [2, [], {"b": 3}], "c": null}, [[4], "d"]]'


@pytest.fixture(scope="module")
def json():
    return lrgen.load_grammar("json")


def test_nodes_are_found_in_the_order_of_the_text(json, backend):
    tree = Parser(json, backend=backend).parse(DOCUMENT)
    assert [node.text for node in tree.find_all("NUMBER", "STRING")] == [
        *("1", '"a"', "2", '"b"', "3", '"c"', "4", '"d"')
    ]
    assert tree.find("object").find("array").text == '[2, [], {"b": 3}]'
    assert tree.find("value") is tree
    assert tree.find("nothing") is None
    assert tree.find() is None
    with pytest.raises(UsageError, match="must be a string"):
        tree.find(["array"])


@pytest.mark.parametrize("keep_skipped", [False, True])
def test_what_is_found_is_the_tree_s_own_node(json, backend, keep_skipped):
    """Searches, reads and renamings in any order, against a filter of the final walk."""
    rng, parser = random.Random(3), Parser(json, backend=backend, keep_skipped=keep_skipped)
    names = sorted({node.symbol for node in parser.parse(DOCUMENT).walk()})
    for _ in range(150):
        tree = parser.parse(DOCUMENT)
        trees, searches = [tree], []
        for _ in range(6):
            top, wanted = rng.choice(trees), rng.sample(names, rng.randint(1, 2))
            if rng.random() < 0.3:
                found = top.children
            else:
                searches.append((top, wanted, found := list(top.find_all(*wanted))))
            trees += (node for node in found if isinstance(node, Tree))
        assert {*map(id, trees)} <= {*map(id, tree.walk())}
        for top, wanted, found in searches:
            assert [*map(id, found)] == [id(n) for n in top.walk() if n.symbol in wanted]
        assert tree == parser.parse(DOCUMENT)


def test_a_found_node_can_be_changed(json, backend):
    tree = Parser(json, backend=backend).parse("[1, [2]]")
    for number in tree.find_all("NUMBER"):
        number.symbol, number.text = "N", number.text * 2
    assert tree.find("NUMBER") is None
    assert "".join(token.text for token in tree.tokens()) == "[11,[22]]"


def test_the_engine_makes_only_the_nodes_that_it_finds(json, engine):
    parser = Parser(json, backend="native")
    parser.parse("[]").find("array")
    tree = parser.parse("[" + "[1], " * 5000 + '"needle"]')
    before = sys.getallocatedblocks()
    assert [token.text for token in tree.find_all("STRING")] == ['"needle"']
    assert sys.getallocatedblocks() - before < 100


def test_each_node_has_its_own_parent_though_others_equal_it(json, backend):
    tree = Parser(json, backend=backend).parse("[[1], [1]]")
    first, second = tree.find_all("NUMBER")
    assert [tree.parent_of(tree.parent_of(n)).start for n in (first, second)] == [1, 6]
    for parent in tree.find_all("value", "array"):
        assert all(tree.parent_of(child) is parent for child in parent.children)
    assert tree.parent_of(tree) is None
    with pytest.raises(UsageError, match="not in this tree"):
        tree.parent_of(Token("NUMBER", "1"))


def test_parents_make_no_cycle(json, backend):
    tree = Parser(json, backend=backend).parse(DOCUMENT)
    references = sys.getrefcount(tree)
    assert all(tree.parent_of(token) for token in tree.tokens())
    assert sys.getrefcount(tree) == references


def test_a_deep_tree_is_searched_climbed_and_dropped(backend):
    depth = 20_000
    tree = Parser(lrg('N = /1/ ;\ne : e "+" | N ;'), backend=backend).parse("1" + "+" * depth)
    node, steps = tree.find("N"), 0
    while node := tree.parent_of(node):
        steps += 1
    assert steps == depth + 1
    del tree
    gc.collect()
