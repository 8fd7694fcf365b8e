"""The nodes and counts that the engine makes, against those that Python makes."""

import gc
import math
import pickle
import random
import sys
import weakref
from dataclasses import replace

import pytest
from support.grammars import catalan, lrg, random_grammars, sentences

import lrgen
from lrgen import Token, Tree
from lrgen.grammar.model import NAMELESS, Shape

pytestmark = pytest.mark.usefixtures("engine")


def with_random_shapes(rng, grammar):
    def shape(size):
        return Shape(
            label=rng.choice(["", "", "one", "two"]),
            inline=rng.random() < 0.35,
            collapse=rng.random() < 0.4,
            dropped=tuple(index for index in range(size) if rng.random() < 0.2),
            blanks=tuple(sorted(rng.choices(range(size + 1), k=rng.choice([0, 0, 0, 1, 2])))),
            roles=tuple(rng.choices(["", "", "x", "y", NAMELESS], k=size * rng.randrange(2))),
        )

    rules = (replace(rule, shape=shape(len(rule.rhs))) for rule in grammar.rules[1:])
    return replace(grammar, rules=(grammar.rules[0], *rules))


def facts(node):
    if type(node) is Token:
        return node.symbol, node.text, node.start, node.end, node.column, node.anonymous
    named = [[(c and (c.symbol, c.start)) for c in node.children_named(name)] for name in "xy"]
    blanks = [child is None for child in node.children]
    return type(node), node.symbol, node.rule, node.start, node.end, node.head, named, blanks


@pytest.mark.parametrize("keep_skipped", [False, True])
def test_the_engine_makes_the_nodes_that_python_makes(keep_skipped):
    rng, compared = random.Random(7), 0
    for text, plain in random_grammars(rng, 100):
        grammar = with_random_shapes(rng, plain) if rng.random() < 0.9 else plain
        parser = lrgen.Parser(grammar, "glr", "native", keep_skipped=keep_skipped)
        for words in sentences(rng, grammar, 10):
            if forest := parser.run(" " + "  ".join(words) + " ").forest:
                copy = pickle.loads(pickle.dumps(forest))  # its records are a list
                made, expected = forest.best(), copy.best()
                assert list(map(facts, made.walk())) == list(map(facts, expected.walk())), text
                assert (made, hash(made), str(made)) == (expected, hash(expected), str(expected))
                assert pickle.loads(pickle.dumps(made)) == expected
                assert forest.count() == copy.count()
                assert made._arena._maker and not expected._arena._maker
                compared += 1
    assert compared > 200


def test_counts_are_exact_or_infinite():
    forest = lrgen.Parser(lrg('S : S S | "x" ;'), "glr", "native").forest("x " * 80)
    assert forest.count() == catalan(79)
    assert lrgen.Parser(lrg('S : S | "x" ;'), "glr", "native").forest("x").count() == math.inf


def test_a_deep_tree_is_walked_and_dropped():
    depth = 500_000
    tree = lrgen.Parser(lrg('S : "x" S | "y" ;'), "lr", "native").parse("x" * depth + "y")
    assert sum(1 for _ in tree.walk()) == 2 * depth + 2
    del tree


def test_dropped_trees_leave_nothing_behind():
    parser = lrgen.Parser(lrg('S : "(" inner=S* ")" ;'), "lr", "native")
    text = "(" + "(())" * 2000 + ")"
    str(parser.parse(text))
    gc.collect()
    before = sys.getallocatedblocks()
    holder = [parser.parse(text)]
    holder += (holder, str(holder[0]))
    tokens = weakref.ref(holder[0]._arena.tokens)
    del holder
    gc.collect()
    assert tokens() is None
    assert sys.getallocatedblocks() - before < 500


def test_a_subclass_has_children_and_a_spoilt_tree_raises():
    class Mine(Tree):
        pass

    assert Mine("a", [Token("b", "c")]).children == (Token("b", "c"),)
    with pytest.raises(AttributeError):
        _ = Mine.__new__(Mine).children
    tree = lrgen.Parser(lrg('S : "x" S | "y" ;'), "lr", "native").parse("x y").children[1]
    tree.start = None
    with pytest.raises(TypeError):
        _ = tree.children


def test_the_engine_s_nodes_are_assigned_and_outlive_their_tree():
    class Mine(Token):
        __slots__ = ()

    tree = lrgen.Parser(lrg('S : "one" "two" "six" ;'), "lr", "native").parse("one two six")
    one, two, six = tree.children
    one.start, two.__class__ = 2, Mine
    del tree, six.end
    two.symbol = chain = []
    assert (one.text, one.start, two.text, two.anonymous, six.text) == (
        "one",
        2,
        "two",
        True,
        "six",
    )
    assert not hasattr(six, "end")
    assert replace(one, text="1") == Token(one.symbol, "1")
    for _ in range(200_000):
        chain = Token("link", chain)
    del chain


def test_nodes_that_outlive_large_trees_keep_their_contents():
    parser, kept = lrgen.Parser(lrg("S : P* ; P : N ; N = /[0-9]+/ ;"), "lr", "native"), []
    text = " ".join(map(str, range(70_000)))
    for step in 7, 30_011, 2:
        kept += list(enumerate(parser.parse(text).find_all("P")))[::step]
        assert all(node.children[0].text == str(number) for number, node in kept)
        del kept[: len(kept) // 2]
