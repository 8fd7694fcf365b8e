"""Lists of units, as people and spreadsheets write them."""

import pytest

import lrgen
from lrgen.base.diagnostics import Source
from lrgen.nlp.finisher.units import read_units
from lrgen.nlp.treebank import read_treebank


def words_of(text):
    (unit,) = read_units(Source("units", text), {"IN", "CD"})
    return " ".join([unit.label, *(part.text for part in unit.parts)])


@pytest.mark.parametrize(
    "text",
    [
        "IN\tin front of\t",
        "IN,in,front,of,,",
        'label;words\n"IN";"in front of"',
        "words,label\nin front of,IN",
        'IN "in front of"',
        "IN in front of;",
        "IN in front of # a preposition",
    ],
)
def test_a_line_gives_its_unit(text):
    assert words_of(text) == "IN in front of"


@pytest.mark.parametrize(
    "text", ["IN , and", "IN so ; then", "IN the # sign", "IN up to # CD", 'IN the " big " one']
)
def test_signs_can_be_words(text):
    assert words_of(text.replace(" CD", " <CD>")) == text


@pytest.mark.parametrize("text", ['IN the "big" one', 'IN "big" one'])
def test_quotes_round_a_part_of_a_unit_are_its_words(text):
    assert words_of(text) == text.replace('"big"', '" big "')


def test_a_list_without_units_is_refused():
    with pytest.raises(lrgen.FileError, match="has no units"):
        words_of("# none yet\n")


def test_a_printed_tree_is_read_back_with_its_control_characters():
    (tree,) = read_treebank(Source("t", r"(NN a\x1b\u202e\x41)"))
    assert tree.children[0].text == "a\x1b\u202e\\x41"
