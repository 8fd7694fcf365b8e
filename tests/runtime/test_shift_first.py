"""What shift-first does where the paper is silent."""

import pytest
from support.grammars import lrg

import lrgen

MINUS = lrg('e : e "-" e | X ; X = /[a-z]/ ;')


def run(grammar, text, backend, resolver="low"):
    return lrgen.Parser(grammar, backend=backend, resolver=resolver).run(text)


def bracketed(tree):
    if len(tree.children) == 1:
        return tree.children[0].text
    return f"({bracketed(tree.children[0])}-{bracketed(tree.children[2])})"


@pytest.mark.parametrize(
    ("resolver", "tree"), [("low", "(a-(b-(c-d)))"), ("high", "(((a-b)-c)-d)")]
)
def test_a_chosen_postponed_reduction_is_decided_again(backend, resolver, tree):
    assert bracketed(run(MINUS, "a - b - c - d", backend, resolver).forest.best()) == tree


def test_remembered_choices_keep_a_left_associative_chain_linear(backend):
    stats = run(MINUS, "x" + " - x" * 300, backend, "high").stats
    assert stats.steps <= 2100
    assert (stats.backups, stats.handovers) == (0, 0)


SPLIT = """
s : a "," "y" "z" | a ;
a : "x" b ;
b : "w" | b t ;
t : "," pad "y" "z" ;
pad : ;
"""


def test_a_subtree_without_a_goto_is_split_and_its_empty_parts_dropped(backend):
    result = run(lrg(SPLIT), "x w , y z", backend, "high")
    assert str(result.forest.best()) == "(s (a x (b w)) , y z)"
    assert (result.stats.splits, result.stats.backups) == (1, 0)


def test_a_strong_subtree_is_not_split(backend):
    result = run(lrg("%strong t\n" + SPLIT), "x w , y z", backend, "high")
    assert str(result.forest.best()) == "(s (a x (b (b w) (t , (pad) y z))))"
    assert (result.stats.splits, result.stats.backups) == (0, 1)


def test_reduce_reduce_prefers_the_longest_rule_and_then_the_earliest(backend):
    grammar = lrg('s : "v" np | vp | other ; np : "n" ; vp : "v" "n" ; other : "v" "n" ;')
    assert str(run(grammar, "v n", backend).forest.best()) == "(s (vp v n))"


CATEGORIES = lrg('s : verb | noun | noun "!" | verb "?" ; noun = "saw" ; verb = "saw" ;')


def test_a_word_of_several_categories_is_first_taken_as_the_first_listed(backend):
    result = run(CATEGORIES, "saw", backend)
    assert str(result.forest.best()) == "(s (noun saw))"
    assert result.stats.decisions == 1


def test_a_dead_end_backs_up_to_the_other_category(backend):
    result = run(CATEGORIES, "saw ?", backend)
    assert str(result.forest.best()) == "(s (verb saw) ?)"
    assert (result.stats.backups, result.stats.handovers) == (1, 0)


def test_a_dead_end_backs_up_to_a_postponed_reduction(backend):
    result = run(lrg('s : "x" "y" "1" | a "y" "2" ; a : "x" ;'), "x y 2", backend)
    assert str(result.forest.best()) == "(s (a x) y 2)"
    assert (result.stats.backups, result.stats.handovers) == (1, 0)


def test_an_exponential_search_is_handed_to_glr(backend):
    grammar = lrg(
        's : ps "1" | qs "2" ; ps : p | ps p ; qs : q | qs q ; p : a | b ;'
        'a : "x" ; b : "x" ; q : "x" ;'
    )
    result = run(grammar, "x " * 60 + "2", backend)
    assert result.stats.handovers == 1
    assert result.stats.steps < 10_000
    assert result.forest.best() == lrgen.Parser(grammar, "glr", backend).parse("x " * 60 + "2")
