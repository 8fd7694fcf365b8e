"""A tree's line, column and text, however the tree was come by."""

import pickle

import pytest
from support.grammars import lrg

import lrgen
from lrgen import Parser, Token, Transformer, Tree

CALLS = r"""
%skip /\s+/
NAME = /\w+/ ;
calls : call* ;
call : mark NAME _open call* _close flag ;
mark : "@" | ;
flag : "!" | ;
_open : "(" ;
_close : ")" ;
"""
TEXT = "\n a(\n  é()  !  c(\r\n) )"
PLACES = [(2, 2, TEXT[2:]), (3, 3, "é()  !"), (3, 11, "c(\r\n)")]
COPIES = {
    "parsed": lambda tree: tree,
    "pickled": lambda tree: pickle.loads(pickle.dumps(tree)),
    "transformed": Transformer({"NAME": len}).transform,
}


def places(tree):
    return [(call.line, call.column, call.text) for call in tree.find_all("call")]


@pytest.fixture(scope="module")
def grammar():
    return lrg(CALLS)


@pytest.mark.parametrize("copy", COPIES)
def test_a_tree_knows_its_place(grammar, backend, copy):
    tree = COPIES[copy](Parser(grammar, backend=backend).parse(TEXT))
    assert places(tree) == PLACES
    assert (tree.end_line, tree.end_column) == (4, 4)
    assert {(flag.line, flag.text) for flag in tree.find_all("flag")} == {(3, "!"), (4, "")}


def test_a_recovered_tree_knows_its_place(grammar, backend):
    tree = Parser(grammar, backend=backend, recover=True).run("a()\n b(( )").forest.best()
    assert places(tree)[:2] == [(1, 1, "a()"), (2, 2, "b(( )")]


@pytest.mark.parametrize("copy", COPIES)
def test_a_tree_with_features_knows_its_place(copy):
    rules = "S -> N[n=?n] E V[n=?n]\nE ->\nN[n=1] -> 'Kim'\nV[n=1] -> 'naps'"
    tree = COPIES[copy](Parser(lrgen.Grammar.from_string(rules, "fcfg")).parse("\nKim\n naps"))
    assert [(part.line, part.column, part.text) for part in tree.children] == [
        (2, 1, "Kim"),
        (2, 4, ""),
        (3, 2, "naps"),
    ]


def test_a_tree_built_by_hand_lies_where_its_children_do(grammar):
    _, second, third = Parser(grammar).parse(TEXT).find_all("call")
    tree = Tree("both", [third, 5, Tree("inner", [second, None]), Token("new", "word")])
    assert (tree.line, tree.column, tree.text) == (3, 3, "é()  !  c(\r\n)")
    assert Tree("part", [second], start=2, end=4).text == "a("
    assert (Tree("bare").line, Tree("bare").column, Tree("bare").text) == (1, 1, "")


def test_a_subclass_keeps_its_own_line_and_text():
    class Mine(Tree):
        def __init__(self):
            super().__init__("mine")
            self.line, self.text = 7, "own"

    assert (Mine().line, Mine().text, Mine().column) == (7, "own", 1)


@pytest.mark.parametrize("copy", ["parsed", "pickled"])
def test_actions_and_transformers_see_the_same_spans(grammar, backend, strategy, copy):
    def spans(run):
        seen = []
        note = lrgen.located(lambda at, *_: seen.append((at.start, at.end, at.line, at.column)))
        run(dict.fromkeys(["calls", "call", "flag", "mark"], note))
        return seen

    for text in TEXT, "  ", " a()   b()  ":
        tree = COPIES[copy](Parser(grammar, strategy, backend).parse(text))
        during = spans(
            lambda a, text=text: Parser(grammar, strategy, backend, actions=a).parse(text)
        )
        assert during and during == spans(lambda a, tree=tree: Transformer(a).transform(tree))
