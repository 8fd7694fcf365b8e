"""The manual's lexer recipes, and a few more, hold on each backend and under each strategy."""

import re
from functools import partial

import pytest
from support.paths import ROOT

import lrgen

PAGE = (ROOT / "docs/recipes/lexing.md").read_text("utf-8")
RECIPES = dict(re.findall(r"^## (.*)\n(?s:.*?)^```python\n((?s:.*?))^```", PAGE, re.MULTILINE))


@pytest.fixture(autouse=True, params=["lr", "glr", "shift-first", "chart", "earley"])
def every_parser(request, backend, monkeypatch):
    parser = partial(lrgen.Parser, strategy=request.param, backend=backend)
    monkeypatch.setattr(lrgen, "Parser", parser)


@pytest.mark.parametrize("title", re.findall(r"^## (.*)", PAGE, re.MULTILINE))
def test_a_recipe_does_what_it_asserts(title):
    exec(RECIPES[title], {})


def test_noskip_allows_no_space_after_a_sign():
    grammar = lrgen.Grammar.from_string(r"""
        %skip /\s+/
        %noskip negative
        list     : (NAME | negative)* ;
        negative : "-" NAME ;
        NAME = /[a-z]+/ ;
    """)
    parser = lrgen.Parser(grammar)
    assert parser.parse("b -a").sexpr() == "(list (NAME b) (negative - (NAME a)))"
    assert parser.run("b - a").error.column == 4


def test_an_indented_block_can_stand_inside_brackets():
    grammar = lrgen.Grammar.from_string(r"""
        %skip " "
        %indent NEWLINE INDENT DEDENT "(" ")"
        %blocks_in_brackets
        %drop-punctuation
        %drop NEWLINE INDENT DEDENT "fn"
        %collapse expr
        block : (expr NEWLINE)+ ;
        expr  : NAME
              | NAME "(" (expr % ",")* ")"            -> call
              | "fn" ":" NEWLINE INDENT block DEDENT  -> function ;
        NAME = /[a-z]+/ ;
        NEWLINE = /\n/ ;
    """)
    tree = lrgen.Parser(grammar).parse("g(x,\n  fn:\n    a\n    b\n)\n")
    assert tree.sexpr() == "(block (call (NAME g) (NAME x) (function (block (NAME a) (NAME b)))))"


def test_reserved_words_ignore_case_with_the_grammar():
    grammar = lrgen.Grammar.from_string(r"""
        %skip /\s+/
        %ignorecase
        %reserved
        query : "select" NAME "from" NAME ;
        NAME = /[a-z]+/ ;
    """)
    parser = lrgen.Parser(grammar)
    assert parser.parse("SELECT Age From t").sexpr() == "(query SELECT (NAME Age) From (NAME t))"
    assert parser.run("select FROM from t").error.column == 8


def test_a_dialect_extends_an_imported_grammar():
    grammar = lrgen.Grammar.from_string(r"""
        %import json
        %skip /\/\/.*/
        %extend value : "undefined" ;
    """)
    tree = lrgen.Parser(grammar).parse("[1, // not known yet\n undefined]")
    assert [token.text for token in tree.tokens()] == ["[", "1", ",", "undefined", "]"]
