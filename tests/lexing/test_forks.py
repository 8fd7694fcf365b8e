"""Stacks of GLR that read different tokens. The trees are written out from the grammars."""

import pytest
from support.grammars import lrg

import lrgen
from lrgen import Grammar, Parser
from lrgen.parsing.tracing import trace_of

SHIFTS = 's : one "b" ">" ">" "!"? | two "b" ">>" "?"? ; one : "a" ; two : "a" ;'
FORKS = {  # a grammar, a text, and the tokens of each tree, the preferred one first
    "in-the-middle": (SHIFTS, " a b>> ", ["a b >>", "a b > >"]),
    "at-the-first-token": (
        "s : x | y ; x : | x A | x B | x C ; y : | y C ; A = /a+b/ ; B = /./ ; C = /[^-]+/ ;",
        "aab",
        ["aab", "aab", "aab", "a ab", "a ab"],
    ),
    "at-the-end": ('s : x | y ; x : | "a" EOF ; y : z "a" ; z : ;', "a", ["a", "a "]),
    "into-modes": (
        """%mode main { "<" -> push(angle) ; }
        %mode angle { "<" ; TEXT -> pop ; }
        s : one "b" "<" "<" TEXT | two "b" "<<" NAME ; one : "a" ; two : "a" ;
        TEXT = /[x ]+/ ; NAME = /x/ ;""",
        "ab<< x",
        ["a b << x", "a b < <  x"],
    ),
    "into-brackets": (
        """%indent NL IN OUT "(" ")"
        s : one "b" "(" "*" "x" ")" NL | two "b" "(*" NL IN "x" ")" NL OUT ;
        one : "a" ; two : "a" ; NL = /\\n/ ;
        %skip " " """,
        "ab(*\n x)",
        ["a b (* \n  x )  ", "a b ( * x ) "],
    ),
}


def spelt(tree):
    return " ".join(token.text for token in tree.tokens())


@pytest.mark.parametrize("case", FORKS)
def test_the_forest_has_the_trees_of_each_stack(backend, case):
    source, text, expected = FORKS[case]
    grammar = Grammar.from_string(source) if "%skip" in source else lrg(source)
    forest = Parser(grammar, "glr", backend).forest(text)
    assert (forest.count(), sorted(map(spelt, forest))) == (len(expected), sorted(expected))
    assert spelt(forest.best()) == expected[0]
    assert all(tree in forest for tree in forest)


def test_a_filter_can_choose_a_tokenisation(backend):
    forest = Parser(lrg(SHIFTS), "glr", backend).forest("ab>>")
    kept = forest.filter(lambda reading: all(c.words != [">>"] for c in reading.children))
    assert [tree.sexpr() for tree in kept] == ["(s (one a) b > >)"]
    assert forest.best() not in kept


@pytest.mark.parametrize("text", ["ab>>!!", "ab>>?!"])
@pytest.mark.parametrize("name", ["glr", "shift-first"])
def test_an_error_follows_the_stack_that_got_furthest(backend, name, text):
    parser = Parser(lrg(SHIFTS), name, backend)
    for error in parser.run(text).error, trace_of(parser, text).error:
        assert (error.offset, error.expected) == (5, ("$",))


@pytest.mark.parametrize("name", ["glr", "earley"])
def test_every_tokenisation_of_an_empty_text_needs_no_eof(backend, name):
    parser = Parser(lrg('s : | "a" EOF ;'), name, backend, every_tokenisation=True)
    assert [parser.parse(text).sexpr() for text in (" ", "a")] == ["(s)", "(s a (EOF))"]


@pytest.mark.parametrize("strategy", ["glr", "chart", "earley", "shift-first"])
def test_lrs_defaults_do_not_keep_a_sentence_from_its_best_matches(strategy, backend):
    grammar = lrgen.Grammar.from_string('s : x "b" "c" | "a" "b" T ; x : "a" ; T = /./ ;')
    tree = lrgen.Parser(grammar, strategy, backend).parse("abc")
    assert [token.symbol for token in tree.tokens()] == ['"a"', '"b"', '"c"']
