"""Small grammars on which other parser tools have failed."""

import copy
import itertools
import math
import pickle

import pytest
from support.grammars import count, lrg

import lrgen
from lrgen.lr.precedence import useless_precedence


def conflicts(grammar, method="lalr"):
    summary = lrgen.build_table(grammar, method, backend="python").summary
    return summary.shift_reduce, summary.reduce_reduce


def words_of(tree):
    return " ".join(token.text for token in tree.tokens())


@pytest.mark.parametrize(
    ("text", "inputs"),
    [
        ('top : "u" top pad | "v" ; pad : %empty ;', ["u u u v"]),
        ('top : run "e" ; run : run "k" | %empty ;', ["e", "k k e"]),
        ('top : run "e" ; run : %empty | run "k" ;', ["e", "k k e"]),
        ('top : ea "p" ea "q" | eb "q" eb "p" ; ea : ; eb : ;', ["p q", "q p"]),
    ],
    ids=["empty-after-right-recursion", "empty-last", "empty-first", "lalr-but-not-slr"],
)
def test_lalr_grammars_with_empty_rules_have_no_conflicts(backend, strategy, text, inputs):
    parser = lrgen.Parser(lrg(text), strategy, backend)
    assert not parser.table.has_conflicts
    for sentence in inputs:
        assert [words_of(tree) for tree in parser.forest(sentence)] == [sentence]


def test_slr_has_the_conflicts_that_lalr_avoids():
    grammar = lrg('top : ea "p" ea "q" | eb "q" eb "p" ; ea : ; eb : ;')
    assert conflicts(grammar, "slr") == (0, 2)


@pytest.mark.parametrize("strategy", ["glr", "shift-first"])
def test_hidden_left_recursion_ends(backend, strategy):
    parser = lrgen.Parser(lrg('top : pad top "u" | "v" ; pad : ;'), strategy, backend)
    assert list(map(str, parser.forest("v u u"))) == ["(top (pad) (top (pad) (top v) u) u)"]


def test_an_optional_separator_makes_no_duplicate_trees(backend):
    parser = lrgen.Parser(lrg('e : "w" | e gap e ; gap : "_" | ;'), "glr", backend)
    for text, trees in (("w w w w", 5), ("w _ w w", 2)):
        forest = parser.forest(text)
        assert forest.count() == len(list(forest)) == len(set(forest)) == trees


@pytest.mark.parametrize(
    ("text", "sentence", "smallest"),
    [
        ('top : one ; one : two ; two : one | "k" ;', "k", "(top (one (two k)))"),
        ('%start top\ntwo : one | "k" ; one : two ; top : one ;', "k", "(top (one (two k)))"),
        ("top : inner | %empty ; inner : top ;", "", "(top)"),
        ('top : items ; opt : "k" | ; items : opt | opt items ;', "k", "(top (items (opt k)))"),
    ],
)
def test_a_cycle_has_infinitely_many_trees_and_a_smallest(backend, text, sentence, smallest):
    forest = lrgen.Parser(lrg(text), "glr", backend).forest(sentence)
    assert forest.count() == math.inf
    trees = list(itertools.islice(forest, 30))
    assert str(trees[0]) == smallest
    assert len(set(trees)) == 30
    assert not any("(inner)" in str(tree) for tree in trees)
    assert str(lrgen.Parser(lrg(text), "shift-first", backend).parse(sentence)) == smallest


def test_lr_stops_a_run_of_reductions_that_would_never_end(backend):
    grammar = lrg('top : items ; opt : "k" | ; items : opt | opt items ;')
    assert conflicts(grammar) == (2, 1)
    error = lrgen.Parser(grammar, "lr", backend).run("k").error
    assert error.diagnostics[0].code == "endless-reductions"


def test_two_runs_in_a_row_are_a_conflict_with_three_trees(backend):
    grammar = lrg('top : run run ; run : | run "k" ;')
    assert conflicts(grammar) == (1, 0)
    assert count(lrgen.Parser(grammar, backend=backend), "k k") == 3


SECTIONS = """
file : sect | file sect ;  sect : gap "h" lines ;  lines : line | lines line ;
line : gap "w" ;  gap : | gap "n" ;
"""


@pytest.mark.parametrize("strategy", ["auto", "glr", "shift-first"])
@pytest.mark.parametrize("text", ["h w w w", "h w n w n h w"])
def test_a_conflict_that_needs_more_lookahead_loses_no_input(backend, strategy, text):
    assert conflicts(lrg(SECTIONS)) == (0, 1)
    forest = lrgen.Parser(lrg(SECTIONS), strategy, backend).forest(text)
    assert [words_of(tree) for tree in forest] == [text]


def test_lr_says_that_it_passed_over_the_conflict_that_made_it_fail(backend):
    result = lrgen.Parser(lrg(SECTIONS), "lr", backend).run("h w n w")
    assert result.error.column == 7
    assert "reduce/reduce" in result.warnings[0].message


def test_nonassoc_refuses_a_chain(backend, strategy):
    parser = lrgen.Parser(lrg('%nonassoc "~"\ne : e "~" e | "n" ;'), strategy, backend)
    assert not parser.table.has_conflicts
    assert count(parser, "n ~ n") == 1
    error = parser.run("n ~ n ~ n").error
    assert (error.column, error.expected) == (7, ("$",))


def test_precedence_on_rules_alone_settles_nothing_and_is_reported(backend, strategy):
    grammar = lrg('%left LO\n%left HI\ne : e "|" e %prec LO | e "&" e %prec HI | "n" ;')
    parser = lrgen.Parser(grammar, strategy, backend)
    assert conflicts(grammar) == (4, 0)
    assert [d.span.line for d in useless_precedence(grammar, parser.table.rulings)] == [2, 3]
    assert str(parser.run("n & n | n").forest.best()) == "(e (e n) & (e (e n) | (e n)))"


def test_merged_lookaheads_do_not_leak_into_the_expected_tokens(backend, strategy):
    parser = lrgen.Parser(lrg('top : v ";" ; v : "k" | "[" v "]" ;'), strategy, backend)
    assert parser.run("[ k").error.expected == ('"]"',)
    assert parser.run("[ k ;").error.expected == ('"]"',)


@pytest.mark.parametrize("text", ['c : c "k" | "k" ;', 'c : "k" c | ;'])
def test_deep_trees_print_compare_copy_and_pickle(backend, strategy, text):
    result = lrgen.Parser(lrg(text), strategy, backend).run("k " * 5000)
    tree = result.forest.best()
    assert result.stats.steps <= 10_001
    assert tree.sexpr().count("k") == 5000
    assert tree == copy.deepcopy(tree) == pickle.loads(pickle.dumps(tree))
    assert tree in result.forest
    assert hash(tree) == hash(copy.copy(tree))
