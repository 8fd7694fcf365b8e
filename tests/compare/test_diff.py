"""Conflicts are the same when their items are, wherever an edit moves them."""

import random

import lrgen
from lrgen.compare.diff import diff_conflicts

RULES = ["s : IF e s ;", "s : IF e s ELSE s ;", "s : e ';' ;", "e : e '+' e ;", "e : X ;"]
MID_RULES = ["s : A { one(); } X ;", "s : A { two(); } X X ;", "s : A X ;", "s : B { b(); } X ;"]


def table(rules, method=None):
    text = "%token IF ELSE X A B\n%start s\n%%\n" + "\n".join(rules)
    return lrgen.build_table(lrgen.Grammar.from_string(text, "yacc"), method)


def counts(old, new):
    difference = diff_conflicts(old, new, budget=2000)
    return difference.added.count, difference.removed.count, difference.kept


def test_reordering_rules_and_so_renumbering_mid_rule_actions_changes_nothing():
    rules, rng = RULES + MID_RULES, random.Random(1)
    for _ in range(20):  # ELSE, '+', and the three pairs of the ways to go on after A
        assert counts(table(rules), table(rng.sample(rules, len(rules)))) == (0, 0, 2 + 3)


def test_a_conflict_in_more_states_is_not_new():
    lalr, lr1 = table(RULES), table(RULES, "lr1")
    assert lr1.summary.shift_reduce > lalr.summary.shift_reduce
    assert counts(lalr, lr1) == counts(lr1, lalr) == (0, 0, 2)


def test_only_the_new_conflicts_get_examples():
    old, new = table(RULES), table([*RULES, "e : '-' e ;"])
    (conflict,) = diff_conflicts(old, new).report.conflicts
    sentence = conflict.example.sentence
    assert conflict.cell.terminal == "'+'" and "'-'" in sentence
    assert lrgen.Parser(new).forest(list(sentence)).count() > 1
    assert (counts(old, new), counts(new, old)) == ((1, 0, 2), (0, 1, 2))


def test_one_conflict_traded_for_another_is_seen_though_the_counts_stay():
    old, new = table(RULES), table([rule.replace("+", "*") for rule in RULES])
    assert old.summary == new.summary
    assert counts(old, new) == (1, 1, 1)


def test_a_word_that_gains_a_category_is_listed():
    text = 's : n v ; n = "I" | "saw" ; v = "met" %s ;'
    old, new = (lrgen.build_table(lrgen.Grammar.from_string(text % s)) for s in ("", '| "saw"'))
    difference = diff_conflicts(old, new)
    assert [shared.word for shared in difference.added.words] == ["saw"]
    assert difference.removed.words == diff_conflicts(new, new).added.words == ()
