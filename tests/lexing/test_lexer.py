"""Lexing in context, indentation, lattices and users' own tokens."""

import io
import pickle
import tokenize
from dataclasses import replace

import pytest
from conformance.lexer_cases import ASSIGNMENTS
from support.grammars import count, lrg

import lrgen
from lrgen.grammar.lexer_spec import Indentation
from lrgen.parsing.tracing import trace_of


def test_an_exploding_pattern_is_refused():
    with pytest.raises(lrgen.LimitError, match="--max-dfa-states"):
        lrgen.Parser(lrg("s : T ; T = /[ab]*a[ab]{24}/ ;"), backend="python").parse("a")


def texts(tree):
    return [token.text for token in tree.tokens()]


def test_a_longer_token_of_another_context_is_not_offered(backend, strategy):
    grammar = lrg('top : item | top item ; item : mark "o" | "o" | "z" mark "oo" ; mark : "m" ;')
    parser = lrgen.Parser(grammar, strategy, backend)
    assert [texts(tree) for tree in parser.forest("moo")] == [["m", "o", "o"]]
    assert texts(parser.parse("zmoomooo")) == ["z", "m", "oo", "m", "o", "o", "o"]
    assert trace_of(parser, "moo").forest.best() == parser.parse("moo")


def test_a_keyword_is_not_split_off_a_word_but_may_be_a_name(backend, strategy):
    parser = lrgen.Parser(lrg('top : "let" NAME ; NAME = /[a-z]+/ ;'), strategy, backend)
    assert [count(parser, text) for text in ("let x", "let let", "letx")] == [1, 1, 0]
    assert parser.run("letx").error.expected == ('"let"',)


def test_an_error_inside_a_word_that_was_split_is_reported_at_the_word(backend, strategy):
    parser = lrgen.Parser(lrgen.load_grammar("pp-attachment"), strategy, backend)
    error = parser.run("I saw at the park").error
    assert (error.column, error.expected) == (7, ("det", "n"))
    assert "unexpected 'at'" in str(error)


def test_a_token_that_matches_almost_anything_does_not_spread_a_repair(backend, strategy):
    parser = lrgen.Parser(lrgen.Grammar.from_string(ASSIGNMENTS), strategy, backend, recover=True)
    result = parser.run("a = 1;\nb = 2;\nc = ;\nd = 4;")
    assert [(error.line, error.column) for error in result.errors] == [(3, 5)]
    names = [token.text for token in result.forest.best().tokens() if token.symbol == "NAME"]
    assert names == ["a", "b", "c", "d"]


def test_a_token_that_could_be_skipped_is_taken_only_where_a_rule_wants_it(backend, strategy):
    grammar = lrgen.Grammar.from_string(
        '%skip "\\n" " "\ntop : line | top line ; line : "k" "\\n" ;'
    )
    assert texts(lrgen.Parser(grammar, strategy, backend).parse("\nk\n\nk\n")) == ["k", "\n"] * 2


@pytest.mark.parametrize("skip", ["", "%skip /k*/\n", "%skip /(?=z)/\n"])
def test_an_empty_match_is_never_taken(backend, strategy, skip):
    grammar = lrgen.Grammar.from_string(skip + "top : W ; W = /k*/ ;")
    assert lrgen.Parser(grammar, strategy, backend).run("z").error.offset == 0


def test_a_token_may_end_in_a_line_break(backend):
    grammar = lrgen.Grammar.from_string("top : T ; T = /[^;]+/ ;")
    (token,) = lrgen.Parser(grammar, backend=backend).parse("ab\ncd\n").tokens()
    assert (token.end, token.end_line, token.end_column) == (6, 3, 1)


def test_overlapping_tokens_give_one_tree_or_on_request_every_tokenisation(backend):
    grammar = lrg("top : HEAD TAIL | TAIL ; HEAD = /[mn]/ ; TAIL = /m?n/ ;")
    assert [texts(t) for t in lrgen.Parser(grammar, "glr", backend).forest("mn")] == [["mn"]]
    every = lrgen.Parser(grammar, backend=backend, every_tokenisation=True)
    forest = every.forest(" mn ")
    assert [(texts(t), t.start, t.end) for t in forest] == [(["mn"], 1, 3), (["m", "n"], 1, 3)]
    assert all(tree in forest for tree in forest)
    assert (every.run("mm").error.offset, every.run("m").error.expected) == (1, ("TAIL",))


def test_a_word_has_as_many_tokenisations_as_its_length_has_compositions():
    parser = lrgen.Parser(lrg("s : | s W ; W = /[a-z]+/ ;"), every_tokenisation=True)
    assert [count(parser, text) for text in ("", "a", "abcdefgh", "abc de")] == [1, 1, 2**7, 4 * 2]


def test_equal_matches_split_the_stack(backend):
    grammar = lrg(
        'page : blk | page blk ; blk : HEAD | "img" | CAP "img" ; HEAD = /txt/ ; CAP = /txt/ ;'
    )
    assert count(lrgen.Parser(grammar, backend=backend), "txt img txt img") == 4


@pytest.fixture
def blocks(backend, strategy):
    grammar = lrgen.Grammar.from_string(r"""
        %skip /[ \t]+|#.*/
        %token INDENT DEDENT
        lines : line | lines line ;
        line : words NEWLINE | words NEWLINE INDENT lines DEDENT ;
        words : word | words word ;
        word : NAME | "(" words ")" ;
        NAME = /[a-z]+/ ;  NEWLINE = /\r?\n/ ;
    """)
    ids = grammar.ids
    rules = Indentation(ids["NEWLINE"], ids["INDENT"], ids["DEDENT"], (ids['"("'],), (ids['")"'],))
    return lrgen.Parser(
        replace(grammar, lexer=replace(grammar.lexer, indentation=rules)), strategy, backend
    )


@pytest.mark.parametrize(
    "text",
    [
        "a\n  b\n    c\nd\n",
        "\na\n  b\n\n # note\n  c\n    d",
        "a (b\nc\n      d)\n\te\r\n\tf\n  \n",
    ],
)
def test_indentation_gives_the_tokens_of_pythons_tokenizer(blocks, text):
    names = (
        tokenize.tok_name[t.type] for t in tokenize.generate_tokens(io.StringIO(text).readline)
    )
    expected = [name for name in names if name not in ("NL", "COMMENT", "ENDMARKER")]
    assert ["OP" if t.anonymous else t.symbol for t in blocks.parse(text).tokens()] == expected


def test_a_dedent_to_no_level_is_an_error_on_its_line(blocks):
    error = blocks.run("a\n    b\n  c\n").error
    assert (error.line, error.column, "no enclosing level" in str(error)) == (3, 3, True)


def test_users_own_tokens_keep_their_texts_and_places(backend, strategy):
    parser = lrgen.Parser(lrgen.load_grammar("calc"), strategy, backend)
    tree = parser.parse(iter([("NUMBER", "two"), ("+", "plus"), ("NUMBER", "a half")]))
    assert texts(tree) == ["two", "plus", "a half"]
    error = parser.run([("NUMBER", "1", 2, 5), ("+", "+", 2, 9), ("*", "*", 7, 3)]).error
    assert (error.line, error.column) == (7, 3)
    assert parser.parse(parser.parse("1 +\n 2").tokens()) == parser.parse("1+2")
    with pytest.raises(lrgen.UsageError, match="did you mean 'NUMBER'"):
        parser.parse([("NUMBR", "1")])


def test_a_forest_pickles_without_its_scanner(backend):
    forest = lrgen.Parser(lrgen.load_grammar("json"), backend=backend).forest('["é"]')
    assert pickle.loads(pickle.dumps(forest)).best() == forest.best()
