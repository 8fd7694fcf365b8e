"""Transformers and visitors call their methods as a parser calls its actions."""

import pickle

import pytest
from support.grammars import lrg

import lrgen
from lrgen import ParseError, Parser, Token, Transformer, Tree, Visitor, located, named, values

RULES = r"""
%skip /\s+/
NAME = /[a-z]+/ ;
N = /[0-9]+/ ;
block : statements=statement* ;
statement : targets=(NAME % ",")+ ("=" value=number)? ";" -> assign ;
number : N ;
"""
TEXT = "a = 1;\n b, c;"
ACTIONS = {
    "block": values.list,
    "assign": named(located(lambda at, targets, value: (at.line, targets, value))),
    "number": values.int,
    "NAME": values.text,
}
EXPECTED = [(1, ["a"], 1), (2, ["b", "c"], None)]


@pytest.fixture(scope="module")
def grammar():
    return lrg(RULES)


def test_keywords_and_common_actions(grammar, backend):
    assert Parser(grammar, backend=backend, actions=ACTIONS).parse(TEXT) == EXPECTED
    assert Transformer(ACTIONS).transform(Parser(grammar, backend=backend).parse(TEXT)) == EXPECTED


def test_copies_of_a_tree_still_give_keywords(grammar):
    tree = Parser(grammar).parse(TEXT)
    transformed = Transformer({"number": values.int}).transform(tree)
    for copy in transformed, *pickle.loads(pickle.dumps([tree, transformed])):
        assert Transformer(ACTIONS).transform(copy) == EXPECTED


def test_a_tree_of_values_from_a_parser_knows_its_place(grammar, backend):
    tree = Parser(grammar, backend=backend, actions={"N": int}).parse("a;\n b = 2;")
    assert [(n.line, n.column, n.text) for n in tree.find_all("number")] == [(2, 6, "2")]


def test_a_named_class_gets_keywords(grammar):
    @named
    class Count(Transformer[int]):
        def block(self, *, statements):
            return sum(statements)

        def assign(self, *, targets, value):
            return len(targets)

    assert Count().transform(Parser(grammar).parse(TEXT)) == 3


@pytest.mark.parametrize("order", ["visit", "visit_bottom_up"])
def test_a_visitor_gets_nodes_as_keywords(grammar, order):
    seen = []
    visitor = named(Visitor({"assign": lambda value, targets: seen.append((len(targets), value))}))
    getattr(visitor, order)(Parser(grammar).parse(TEXT))
    assert seen == [(1, Tree("number", [Token("N", "1")])), (2, None)]


@pytest.mark.parametrize("symbol", ["N", "number"])
@pytest.mark.parametrize("kind", [ParseError, KeyError])
def test_an_exception_gets_the_place_of_its_node(grammar, symbol, kind):
    def fail(*_):
        raise kind("no")

    text, actions, reports = "a;\n b = 2;", {symbol: fail}, set()
    tree = Parser(grammar).parse(text)
    for run in (
        lambda: Parser(grammar, actions=actions).parse(text),
        lambda: Transformer(actions).transform(tree),
        lambda: Visitor(actions).visit(tree),
    ):
        with pytest.raises(kind) as caught:
            run()
        reports.add(f"{caught.value} {getattr(caught.value, '__notes__', '')}")
    assert len(reports) == 1 and "<input>:2:6" in reports.pop()


def test_a_tree_built_by_hand_has_no_place_to_blame():
    with pytest.raises(ValueError) as caught:
        Transformer({"N": int}).transform(Tree("a", [Token("N", "x")]))
    assert not hasattr(caught.value, "__notes__")


def test_a_misspelt_method_is_reported(grammar):
    class Slip(lrgen.Transformer):
        def asign(self, *children):
            return None

    with pytest.warns(UserWarning, match="did you mean 'assign'"):
        Slip().transform(Parser(grammar).parse(TEXT))


@pytest.mark.parametrize("text", ["a = = 1;\n b, c;", "a = 1\n b, c;"])
def test_a_recovered_tree_gives_the_promised_keywords(grammar, backend, text):
    tree = Parser(grammar, backend=backend, recover=True).run(text).forest.best()
    assert Transformer(ACTIONS).transform(tree) == EXPECTED
