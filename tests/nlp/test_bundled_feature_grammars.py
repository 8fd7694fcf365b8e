"""The bundled English and Korean grammars, against the paper and their regression sentences."""

from itertools import permutations

import pytest
from click.testing import CliRunner
from support.paths import GRAMMARS

import lrgen
from lrgen.cli.commands.check import check
from lrgen.grammar.lint import lint

NAMES = ["english", "korean"]


def lines(name):
    text = (GRAMMARS / name).read_text("utf-8")
    return [line for line in text.splitlines() if line and not line.startswith("#")]


def trees(parser, text):
    try:
        return list(parser.forest(text))
    except lrgen.ParseError:
        return []


@pytest.mark.parametrize("name", NAMES)
def test_each_regression_sentence_has_its_count(name):
    parser = lrgen.Parser(lrgen.load_grammar(name))
    pairs = (line.split(": ", 1) for line in lines(f"{name}_sentences.txt"))
    expected = {text: int(count) for count, text in pairs}
    assert {text: len(trees(parser, text)) for text in expected} == expected


@pytest.mark.parametrize("name", NAMES)
def test_no_sentence_fails_for_want_of_a_word(name):
    morph = lrgen.load_grammar(name).features.morph
    words = {w.rstrip(".!") for line in lines(f"{name}_sentences.txt") for w in line.split()[1:]}
    assert not {word for word in words if word not in morph and word.lower() not in morph}


@pytest.mark.parametrize("name", NAMES)
def test_the_samples_parse_and_there_are_no_warnings(name):
    grammar = lrgen.load_grammar(name)
    assert all(trees(lrgen.Parser(grammar), text) for text in lines(f"{name}.txt"))
    assert lint(grammar) == ()


def test_check_counts_no_conflicts_in_a_feature_grammar():
    result = CliRunner().invoke(check, ["english", "--strict"])
    assert result.output == "english.gramme: a feature grammar, 17 rules; no warnings\n"


def test_he_loves_mary_has_the_structures_of_example_14():
    [tree] = trees(lrgen.Parser(lrgen.load_grammar("english")), "He loves Mary.")
    subject, predicate, stop = tree.children
    verb = 'BASE="love", AGR=P3SG, TENSE=PRES, subcat=V2'
    assert tree.sexpr() == "(S (NP (PRON He)) (VP (VERB loves) (NP (NOUN Mary))) (PUNC .))"
    assert str(tree.features) == f"[{verb}, SBJ=NP[0:1], OBJ=NP[2:3]]"
    assert str(subject.features) == '[BASE="he", AGR=P3SG, CASE=NOM, -PROPER]'
    assert str(predicate.features) == f"[{verb}, OBJ=NP[2:3]]"
    assert str(predicate.children[1].features) == (
        '[BASE="Mary", AGR=P3SG, CASE={NOM, ACC}, +PROPER]'
    )
    assert str(stop.features) == '[BASE="."]'


def test_every_order_of_korean_arguments_gives_the_same_links():
    parser = lrgen.Parser(lrgen.load_grammar("korean"))
    for order in permutations(["철수가", "영희에게", "책을"]):
        [tree] = trees(parser, " ".join(order) + " 주었다.")
        links = [tree.features[link].features["BASE"] for link in ("SBJ", "IOBJ", "OBJ")]
        assert links == ["철수", "영희", "책"]
