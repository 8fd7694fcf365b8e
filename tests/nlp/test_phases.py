"""Three-phase parsing, its two-phase baseline, and the acquisition of class 3 rules."""

import itertools
import random
import warnings

import pytest
from support.grammars import lrg, random_grammars, sentences

import lrgen
from lrgen.nlp.phases.acquisition import bounded
from lrgen.nlp.phases.classes import classify

STRATEGIES = ("three-phase", "two-phase")
ENGLISH = """
    top : s ;
    s : np vp | sub "," s ;
    sub : "if" np vp ;
    np : det noun | noun | np "that" s ;
    vp : "sleeps" | "sees" np ;
    det : "the" | "a" ;
    noun : "dog" | "cat" ;
"""


def classes(grammar):
    return {grammar.rule_text(rule): number for rule, number in classify(grammar).items()}


def phases_accept(grammar, words, merged):
    """The definition, by brute force: close the known spans under each phase's rules in turn."""
    names = grammar.names
    known = {
        (t, i, i + 1)
        for i, word in enumerate(words)
        for t in grammar.terminals
        if word in grammar.symbols[t].literals
    }

    def close(rules, spans):
        def ends(rhs, start):
            places = {start}
            for symbol in rhs:
                places = {j for s, i, j in spans if s == symbol and i in places}
            return places

        starts = range(len(words) + 1)
        while new := {(r.lhs, i, j) for r in rules for i in starts for j in ends(r.rhs, i)} - spans:
            spans |= new
        return spans

    known |= close(grammar.rules, set())  # empty phrases belong to no phase
    rules, number = grammar.rules[1:], classify(grammar)
    first, second, third = ([r for r in rules if number[r.number] == c] for c in (1, 2, 3))
    assert all(r in third for r in rules if '","' in [names[s] for s in r.rhs])
    third += [r for r in second if len(r.rhs) == 1]
    for some in [first + second, third] if merged else [first, second, third]:
        close(some, known)
    return (grammar.start, 0, len(words)) in known


def test_rules_are_classed_as_in_the_papers_table_2():
    found = classes(
        lrg("""
        SENT : NP VP | SUBCL SENT | SUBCL COMMA SENT ;
        NP : DET NP | AJP NP | "n" ;  PP : "prep" NP ;
        VP : "v" PP ;  SUBCL : "if" SENT ;  AJP : "very"? "adj" ;
        DET : "the" | "a" ;  COMMA : "," ;
        """)
    )
    assert [found[rule] for rule in ("NP → DET NP", 'PP → "prep" NP')] == [1, 1]
    assert [found[r] for r in ("NP → AJP NP", "SENT → NP VP", "SENT → SUBCL SENT")] == [2, 2, 2]
    assert found["SENT → SUBCL COMMA SENT"] == 3


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_segments_are_joined_with_their_commas_as_leaves(backend, strategy):
    text = "if the dog sleeps , a cat sees the dog"
    result = lrgen.Parser(lrg(ENGLISH), strategy, backend).run(text)
    assert (result.warnings, result.stats.handovers) == ((), 0)
    assert list(result.forest) == list(lrgen.Parser(lrg(ENGLISH), "glr").forest(text))
    assert [token.text for token in result.forest.best().tokens()] == text.split()


def test_a_lost_parse_is_found_the_ordinary_way_with_a_note(backend):
    text = "the dog that a cat sleeps sleeps"  # a class 1 rule over a class 2 phrase
    three, two = (lrgen.Parser(lrg(ENGLISH), strategy, backend) for strategy in STRATEGIES)
    result = three.run(text)
    assert [(note.severity, note.code) for note in result.warnings] == [("note", "phases-lost")]
    assert (result.stats.handovers, two.run(text).warnings) == (1, ())
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert three.parse(text) == two.parse(text)


def test_ebnf_runs_in_the_phase_of_the_rule_that_holds_it(backend):
    grammar = lrg('s : item ("," item)* ; item : "<" (x x)+ ">" ; x : "a" "b" ;')
    text = "< a b a b > , < a b a b a b a b > , < a b a b >"
    result = lrgen.Parser(grammar, "three-phase", backend).run(text)
    assert (result.warnings, result.forest.best()) == ((), lrgen.Parser(grammar).parse(text))


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_trees_are_plain_ones_and_are_lost_only_by_the_definition(backend, strategy):
    rng, kept, lost = random.Random(3), 0, 0
    for text, grammar in random_grammars(rng, 120, terminals="a,b"):
        plain, phased = lrgen.Parser(grammar, "glr"), lrgen.Parser(grammar, strategy, backend)
        for words in sentences(rng, grammar, 8):
            expected, result = plain.run(words), phased.run(words)
            assert str(result.error) == str(expected.error), (text, words)
            if result.forest:
                alone = phases_accept(grammar, words, merged=strategy == "two-phase")
                assert bool(result.warnings) != alone, (text, words)
                kept, lost = kept + alone, lost + (not alone)
                trees = list(itertools.islice(result.forest, 10))
                assert all(tree in expected.forest for tree in trees), (text, words)
                assert result.forest.count() <= expected.forest.count(), (text, words)
    assert kept > 200
    assert lost > 10


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_backends_do_the_same_work(engine, strategy):
    rng = random.Random(4)
    for text, grammar in random_grammars(rng, 60, terminals="a,b"):
        parsers = [lrgen.Parser(grammar, strategy, backend) for backend in ("native", "python")]
        for words in sentences(rng, grammar, 8):
            native, python = (parser.run(words) for parser in parsers)
            assert native.stats == python.stats, (text, words)
            if native.forest:
                assert native.forest.count() == python.forest.count(), (text, words)
                assert native.forest.best() == python.forest.best(), (text, words)


def test_a_product_is_cut_evenly_to_its_bound():
    assert bounded([[1, 2, 3], [4], [5, 6]], 6) == [[1, 2, 3], [4], [5, 6]]
    assert bounded([[1, 2, 3], [4], [5, 6]], 5) == [[1, 2], [4], [5, 6]]
    assert bounded([[1, 2]] * 500, 4) == [[1, 2]] * 2 + [[1]] * 498
